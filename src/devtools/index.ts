export { mountOverlay } from './overlay/overlay.js'
export { setupVueDevtools } from './vue-devtools/setup.js'
