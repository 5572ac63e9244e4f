export { createGuardedPinia, expectNoViolations } from './helpers.js'
