// Takes the place of '#resolver' in a precompiled build, and serves the generated validators.
export * from '../helpers.js'
export { propertyTable } from './property-table.js'
export { createResolver } from './resolver.js'
