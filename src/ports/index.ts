export { definePort, Trait } from './guarded.js'
export type { Adapter, Port } from './types.js'
