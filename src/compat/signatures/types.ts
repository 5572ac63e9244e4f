import type { ErrorObject } from 'ajv'
import type { AnyFunction } from '../../guard/types.js'
import type { ViolationError } from '../../report/violation.js'

export type SignatureType = 'input' | 'output' | 'context'

/** What a failed signature throws, or hands to `onError`. */
export interface SignatureError extends ViolationError {
  signatureType: SignatureType
  /** The list of arguments, the result, or `this`. */
  value: unknown
  errors: ErrorObject[]
}

export interface SignatureOptions {
  /** An Ajv instance of your own, which then gives the verdicts and `errors`. */
  ajv?: { compile(schema: never): { (value: unknown): unknown; errors?: unknown[] | null } }
  /** Gets each failure in place of its being thrown. The call then goes on. */
  onError?: (error: SignatureError) => unknown
  disabled?: boolean
}

export type Decorator = <F extends AnyFunction>(fn: F) => F
