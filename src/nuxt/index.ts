export { storeguardModule as default, type ModuleOptions } from './module.js'
