import { isLeftoverKey } from '../explain/raw-issues.js'
import type { ValidatorError } from '../schema/node.js'

/**
 * A copy of the errors without the user's data, by which to know their repeats. Nothing if the
 * faults depend on that data too, as they do for a union or a misspelt key.
 */
export function outline(errors: ValidatorError[]): ValidatorError[] | undefined {
  const copies: ValidatorError[] = []
  for (const error of errors) {
    const { keyword, key, schema, parentSchema, params } = error
    const inner = error.errors && outline(error.errors)
    if (inner !== error.errors && !inner) return undefined
    if (params?.count !== undefined || isLeftoverKey(error) || error.shared) return undefined
    copies.push({ keyword, key: key ?? params?.key, schema, parentSchema, errors: inner })
  }
  return copies
}

export function matchesOutline(errors: ValidatorError[], known: ValidatorError[]): boolean {
  if (errors.length !== known.length) return false
  for (let index = 0; index < errors.length; index++) {
    const error = errors[index]!
    const other = known[index]!
    const same = other.errors
      ? error.keyword === 'at' &&
        error.key === other.key &&
        matchesOutline(error.errors!, other.errors)
      : error.keyword === other.keyword &&
        error.schema === other.schema &&
        error.parentSchema === other.parentSchema &&
        error.params?.key === other.key
    if (!same) return false
  }
  return true
}
