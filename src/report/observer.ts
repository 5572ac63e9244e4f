import type { Log } from './log.js'
import type { Violation } from './violation.js'

/**
 * How a test runner follows all guards. Unlike a listener it hears of repeats too, and of guards
 * that it could not import: a test may load the package several times over.
 */
export interface TestObserver {
  /**
   * A violation has happened, for the first time or again. True if a running test will fail with its
   * report unless it expects it, so that the console has nothing to add.
   */
  reported(violation: Violation, log: Log): boolean
  /** The user has called `clear()`. */
  cleared(log: Log): void
  /** Ties a check that will run later to the test that is asking for it now. */
  bind(check: () => void): () => void
}

/** The observer's key on the global object, where every copy of the package finds it. */
export const OBSERVER: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.observer')

export function currentObserver(): TestObserver | undefined {
  return (globalThis as { [OBSERVER]?: TestObserver })[OBSERVER]
}

/** For a check that will run later: under a test runner, it stays that of the test asking now. */
export function bindToCurrentTest(check: () => void): () => void {
  return currentObserver()?.bind(check) ?? check
}
