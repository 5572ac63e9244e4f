import { boundTypeOf } from '../validate/type-resolver.js'
import { isRecord } from '../schema/kinds.js'
import { didYouMean } from '../schema/spelling.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { labelOf } from './label.js'
import type { Signature, Type } from './types.js'

const KEYS = ['args', 'rest', 'returns', 'this', 'exact', 'name']
const SYNONYMS = new Map([
  ['arguments', 'args'],
  ['params', 'args'],
  ['parameters', 'args'],
  ['result', 'returns'],
])

/** Throws a `TypeError` that names the first key of `object` that is not `known`. */
export function assertKeys(object: object, known: string[], owner: string, otherwise = ''): void {
  const key = Object.keys(object).find((each) => !known.includes(each))
  if (key === undefined) return
  const synonym = known.find((each) => each === SYNONYMS.get(key))
  const advice = synonym ? ` Did you mean "${synonym}"?` : didYouMean(key, known) || otherwise
  throw new TypeError(
    `Unknown key ${JSON.stringify(key)} in ${owner}, which takes ${known.join(', ')}.${advice}`,
  )
}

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
  return contract as Signature
}

export function showSignature({ args, rest, returns }: Signature): string {
  const parameters = [
    ...(args ?? []).map(labelOf),
    ...(rest === undefined ? [] : [`...${labelOf(rest)}`]),
  ]
  const list = args || parameters.length ? parameters.join(', ') : '…'
  return `(${list})${returns === undefined ? '' : ` => ${labelOf(returns)}`}`
}
