// The mutable state that all guards share, with the reason why each cannot be passed as an
// argument.
//
// Three weak collections are module state too, but stay private to their topic: the caches in
// validate/node-stats.ts and validate/incremental.ts, and `requiredThemselves` in shorthand.ts.
// They hold facts about objects that no longer change, so they never need resetting.
import type { RefTarget, ValidatorError } from './node.js'

/**
 * Goes up whenever a type or a mode changes, in any guard. Guarded functions cache their validators
 * and mode, and compare this one number on each call to learn whether the cache is stale. It is
 * shared because one guard's type can contain another guard's checker.
 */
export const configRevision = { current: 0 }

/**
 * Pauses Vue's dependency tracking. The core does not import Vue, so by default this only calls the
 * function, and the Pinia plugin installs the real thing. It is shared because Vue's active effect
 * is.
 */
export const tracking = {
  /** Runs user code, such as a getter, without subscribing the active effect to what it reads. */
  pause: <T>(callback: () => T): T => callback(),
}

/**
 * Set while a store is checked, which must run no computed or custom ref. It is shared because refs
 * are met deep inside generated validators.
 */
export const lazyRefs: { readInstead?: (ref: unknown) => unknown } = {}

/** By value: its errors, or `null` if it passed or is still being validated. */
export type KnownResults = Map<unknown, ValidatorError[] | null>

/** What one validation remembers about recursive types, so that it ends on cyclic values. */
export interface RecursionState {
  results: Map<RefTarget, KnownResults>
  /** The objects that passed, in order, so that the latest results can be taken back. */
  passed: { results: KnownResults; value: unknown }[]
  /** Whether a remembered result was used. It may have been only an assumption. */
  reusedResult: boolean
  depth: number
  currentValue?: unknown
}

interface ValidationState {
  /** Whether a Vue proxy was met. From then on a ref in an object is unwrapped, as Vue would do. */
  sawProxy: boolean
  /**
   * Whether the value is an argument of a call, which like a request may lack `readOnly`
   * properties.
   */
  isArgument: boolean
  /** Set only while a type that reaches a recursive one is validated. */
  recursion?: RecursionState
}

/**
 * The state of the validation in progress. Ajv fixes the parameters of the functions that it
 * generates, so they cannot hand this to one another. Validation is synchronous, so one is enough.
 */
export const currentValidation: ValidationState = {
  sawProxy: false,
  isArgument: false,
  recursion: undefined,
}
