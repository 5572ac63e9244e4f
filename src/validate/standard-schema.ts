import type { StandardSchemaV1 } from '@standard-schema/spec'
import { isObjectLike, isThenable } from '../schema/kinds.js'
import type { ValidatorError, SchemaNode } from '../schema/node.js'
import { plainCopy } from '../schema/reactive.js'
import { SchemaError } from '../schema/schema-error.js'
import { currentValidation } from '../schema/globals.js'
import { callOut } from './runtime.js'
import { narrowUnion } from './standard-unions.js'

function toValidatorError(issue: StandardSchemaV1.Issue): ValidatorError {
  // Not part of the standard, but zod, arktype, valibot and our own `standard` all name the rule.
  const { rule, code, type } = issue as { rule?: unknown; code?: unknown; type?: unknown }
  const name = rule ?? code ?? type
  let error: ValidatorError = {
    keyword: 'standard',
    schema: typeof name === 'string' ? name : 'standard',
    message: String(issue.message),
  }
  for (const segment of Array.from(issue.path ?? []).reverse()) {
    const key: unknown = isObjectLike(segment) ? segment.key : segment
    error = { keyword: 'at', key: typeof key === 'number' ? key : String(key), errors: [error] }
  }
  return error
}

/** A node that leaves validation to a zod, valibot or arktype schema. */
export function standardSchemaNode(schema: StandardSchemaV1): SchemaNode {
  const standard = schema['~standard']
  return {
    foreign(value) {
      const result = callOut(() =>
        standard.validate(plainCopy(value, { insideProxy: currentValidation.sawProxy })),
      )
      if (isThenable(result)) {
        // Nobody waits for it, so a rejection would show as unhandled.
        result.then(undefined, () => {})
        throw new SchemaError(
          `This ${standard.vendor} schema is async, or threw while checking, and a guard must answer at once. Remove its async refinements, or run it yourself with await.`,
        )
      }
      if (!result.issues) return null
      const issues = result.issues.length ? result.issues : [{ message: 'is not valid' }]
      return Array.from(issues).flatMap(narrowUnion).map(toValidatorError)
    },
  }
}
