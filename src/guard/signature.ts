import { boundTypeOf } from '../validate/type-resolver.js'
import { isRecord } from '../schema/kinds.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { assertKeys } from './assert-keys.js'
import { labelOf } from './label.js'
import type { Signature, Type } from './types.js'

const KEYS = ['args', 'rest', 'returns', 'this', 'exact', 'name']

/** Throws a `TypeError` that says what to write. `owner` is as in "the signature of cart.add". */
export function assertSignature(signature: unknown, owner: string): asserts signature is Signature {
  if (!isRecord(signature)) {
    throw new TypeError(
      `Expected an object such as { args: ['Item'], returns: 'number' } as ${owner}.`,
    )
  }
  assertKeys(signature, KEYS, owner, ' A JSON Schema for the result goes under "returns".')
  if (signature.args !== undefined && !Array.isArray(signature.args)) {
    throw new TypeError(
      `"args" in ${owner} must be a list with one type per argument, such as ['Item'].`,
    )
  }
}

/** An expression, a checker or a Standard Schema: a type that cannot be taken for a map of types. */
export function isEvidentType(value: unknown): boolean {
  return typeof value === 'string' || Boolean(boundTypeOf(value)) || isStandardSchema(value)
}

/** The contract of an action or a port's method: a signature, or just the type of the result. */
export function toSignature(contract: unknown, subject: string): Signature {
  if (isEvidentType(contract)) return { returns: contract as Type }
  assertSignature(contract, `the signature of ${subject}`)
  return contract
}

/** `(Item, ...string) => number`, for the panel. `(…)` means that the arguments are not checked. */
export function showSignature({ args, rest, returns }: Signature): string {
  const parameters = [
    ...(args ?? []).map(labelOf),
    ...(rest === undefined ? [] : [`...${labelOf(rest)}`]),
  ]
  const list = args || parameters.length ? parameters.join(', ') : '…'
  return `(${list})${returns === undefined ? '' : ` => ${labelOf(returns)}`}`
}
