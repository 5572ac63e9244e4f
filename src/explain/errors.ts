// Questions about a single validator error.
import { isRecord } from '../schema/kinds.js'
import type {
  Key,
  MissingKeyError,
  UnexpectedKeyError,
  UnionError,
  ValidatorError,
} from '../schema/node.js'
import { closest } from '../schema/spelling.js'
import { declaresKey } from './member-nodes.js'

export const MAX_KEYS_COMPARED = 200

export function isUnion(error: ValidatorError): error is UnionError {
  return error.keyword === 'anyOf' || error.keyword === 'oneOf'
}

export function isUnexpectedKey(error: ValidatorError): error is UnexpectedKeyError {
  return error.keyword === 'additionalProperties' || error.keyword === 'unevaluatedProperties'
}

/** The key that is missing, unexpected or invalid, if the error is about one. */
export function offendingKey(error: ValidatorError): Key | undefined {
  // Not decided by keyword, since a user's own keyword may name a key too.
  return (error as { params?: { key?: Key } }).params?.key
}

/** For a missing property: the undeclared key in the same object that looks like a typo for it. */
export function misspeltKey({
  data,
  params,
  parentSchema = {},
}: MissingKeyError): string | undefined {
  if (!isRecord(data)) return undefined
  const undeclared = Object.keys(data)
    .slice(0, MAX_KEYS_COMPARED)
    .filter((key) => !declaresKey(parentSchema, key))
  return closest(String(params.key), undeclared)
}
