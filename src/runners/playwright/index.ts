export { expect } from '@playwright/test'
export { test, type StoreguardFixture } from './fixtures.js'
