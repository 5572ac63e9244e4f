import type { ValidatorError, SchemaNode, Validate } from '../schema/node.js'
import { messageOf, SchemaError } from '../schema/schema-error.js'
import { takeErrors } from './runtime.js'

/** All that the rest of the package knows of Ajv's compiler, or of precompiled validators. */
export interface Engine {
  /** Throws `SchemaError`. So may the validator, since large types compile part by part. */
  compile(node: SchemaNode): Validate
}

/** Runs a validator. A value that cannot be read is at fault; only `SchemaError` gets through. */
export function errorsOf(validate: Validate, value: unknown): ValidatorError[] | null {
  try {
    return validate(value) ? null : takeErrors(validate)
  } catch (thrown) {
    if (thrown instanceof SchemaError) throw thrown
    const message = messageOf(thrown)
    const tooDeep = /too deep|call stack size|too much recursion/.test(message)
    return [{ keyword: tooDeep ? 'depth' : 'unreadable', message }]
  }
}
