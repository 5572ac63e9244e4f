export type { StoreguardOptions } from './options.js'
export { storeguard, storeguard as default } from './plugin.js'
