export type { GuardPluginOptions, StoreGuardOptions } from './options.js'
export { guardPlugin } from './plugin.js'
