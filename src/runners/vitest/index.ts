/**
 * A setup file that fails each test in which a guard finds a violation.
 *
 * @example
 * export default defineConfig({ test: { setupFiles: ['storeguard/vitest'] } })
 * @module
 */
import { registerHooks } from './hooks.js'

// Vitest runs this file anew for each test file, but may keep the modules that it imports.
registerHooks()
