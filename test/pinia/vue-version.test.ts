import { createPinia } from 'pinia'
import { expect, test } from 'vitest'
import { ref, version } from 'vue'

test('the tests and Pinia run on the Vue that the mode asks for', () => {
  expect(version).toMatch(import.meta.env.MODE === 'vue36' ? /^3\.6\./ : /^3\.5\./)
  expect(createPinia().state.constructor).toBe(ref().constructor)
})
