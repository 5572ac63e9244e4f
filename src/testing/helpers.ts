import { createPinia, setActivePinia, type Pinia } from 'pinia'
import { createApp } from 'vue'
import { _t } from '../guard/guard.js'
import type { Guard } from '../guard/types.js'
import { guardPlugin, type GuardPluginOptions } from '../pinia/index.js'
import { showViolations } from './report.js'

/**
 * An active Pinia with `guardPlugin(options)`. Its plugins run although the test has no app.
 *
 * @example
 * beforeEach(() => void createGuardedPinia())
 */
export function createGuardedPinia(options?: GuardPluginOptions): Pinia {
  const pinia = createPinia().use(guardPlugin(options))
  createApp({}).use(pinia)
  setActivePinia(pinia)
  return pinia
}

/**
 * Throws with the full report if the guard has logged anything but advisory violations, and clears its log.
 *
 * @example
 * afterEach(() => expectNoViolations())
 */
export function expectNoViolations(guard: Guard = _t): void {
  const violations = guard.violations().filter(({ advisory }) => !advisory)
  guard.clear()
  if (violations.length) throw new Error(showViolations([{ violations }]))
}
