// Validation against recursive types, which has to end even if the value contains itself.
import { currentValidation, type KnownResults, type RecursionState } from '../schema/globals.js'
import { isObjectLike } from '../schema/kinds.js'
import type { RefTarget, Validate, ValidatorError } from '../schema/node.js'
import { takeErrors } from './runtime.js'

/** The depth of nesting that the docs say a value may have. */
export const PROMISED_DEPTH = 1000
/** Some headroom, so that the promise holds for a recursive type inside another. */
const MAX_DEPTH = PROMISED_DEPTH + 24

function resultsFor(state: RecursionState, target: RefTarget): KnownResults {
  let results = state.results.get(target)
  if (!results) {
    results = new Map()
    state.results.set(target, results)
  }
  return results
}

/**
 * Validates a value against a recursive type, inside `withRecursion`. A value that is met again
 * while it is still being validated is assumed to pass, which makes cycles end.
 */
export function validateRecursive(target: RefTarget, value: unknown): ValidatorError[] | null {
  const state = currentValidation.recursion!
  const results = resultsFor(state, target)
  const known = results.get(value)
  if (known !== undefined) {
    state.reusedResult = true
    for (const error of known ?? []) error.shared = true
    return known
  }

  const { depth, currentValue, passed } = state
  // A reference that stays on the same value goes no deeper into it.
  if (value !== currentValue) {
    state.depth++
    if (state.depth > MAX_DEPTH) throw new RangeError('too deep')
  }
  const passedBefore = passed.length
  state.currentValue = value
  results.set(value, null)
  // `target.validate` is read twice because it replaces itself on its first call.
  const errors = target.validate!(value) ? null : takeErrors(target.validate!)
  state.depth = depth
  state.currentValue = currentValue

  if (errors && state.reusedResult) {
    // Objects inside this one may have passed only on the assumption that it would.
    for (const doubtful of passed.splice(passedBefore)) doubtful.results.delete(doubtful.value)
  }
  if (!isObjectLike(value)) results.delete(value)
  else if (errors) results.set(value, errors)
  else passed.push({ results, value })
  return errors
}

/** Wraps a validator that can reach a recursive type, to give each of its calls a fresh state. */
export function withRecursion(inner: Validate): Validate {
  const validate: Validate = (value) => {
    const outer = currentValidation.recursion
    currentValidation.recursion = { results: new Map(), passed: [], reusedResult: false, depth: 0 }
    try {
      if (inner(value)) return true
      validate.errors = takeErrors(inner)
      return false
    } finally {
      currentValidation.recursion = outer
    }
  }
  return validate
}
