// Takes the place of '#catalog' in a precompiled build, and serves the generated validators.
export * from '../engine/helpers.js'
export { createCatalog } from './catalog.js'
