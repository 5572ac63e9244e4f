import { showPath } from '../../explain/words.js'
import { issuesOf } from '../../guard/answers.js'
import type { Type } from '../../guard/types.js'
import { Fail, Success, Validation } from './validation.js'

/**
 * The type as a validation, for a spec.
 *
 * @example
 * validate({ items: fromType('Item[]') }, form)
 */
export function fromType(type: Type): Validation {
  return Validation((key, value) => {
    const issues = issuesOf(type, value, key)
    return issues.length
      ? Fail(issues.map(({ path, message }) => `${showPath([key, ...path])}: ${message}`))
      : Success(value)
  })
}
