import { currentValidation } from '../schema/globals.js'
import type { ValidatorError, SchemaNode, Validate } from '../schema/node.js'
import { messageOf, SchemaError } from '../schema/schema-error.js'
import { takeErrors } from './runtime.js'

/**
 * Turns a node into a validator. There are two: one generates code with Ajv, and one serves
 * precompiled builds, which ship no compiler.
 */
export interface Engine {
  /** Throws `SchemaError`. So may the validator, since large types compile part by part. */
  compile(node: SchemaNode): Validate
}

/**
 * Runs a validator, and returns `null` if the value passes. If reading the value throws, as a
 * getter may, that is returned as an error too. Only `SchemaError` is thrown on.
 */
export function errorsOf(validate: Validate, value: unknown): ValidatorError[] | null {
  try {
    return validate(value) ? null : takeErrors(validate)
  } catch (thrown) {
    if (thrown instanceof SchemaError) throw thrown
    const message = messageOf(thrown)
    // Our own limit, and a stack overflow in the words of each browser.
    const tooDeep = /too deep|call stack size|too much recursion/.test(message)
    return [{ keyword: tooDeep ? 'depth' : 'unreadable', message }]
  }
}

/** Runs validations in which the values count as arguments of a call. */
export function asArgument<T>(validate: () => T): T {
  const outer = currentValidation.isArgument
  currentValidation.isArgument = true
  try {
    return validate()
  } finally {
    currentValidation.isArgument = outer
  }
}
