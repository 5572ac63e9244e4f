// A logged violation keeps a snapshot in place of its value. These read it for the sake of rules.
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import type { RuleValue } from './rule.js'

/** A snapshot writes `‹masked›` or `‹NaN›` for what it does not hold, and ends a cut text with `…`. */
const STAND_IN = /‹.*›|…$/s

/** False for a text or a key that was masked or cut, wholly or in part. */
export function isVerbatim(text: string): boolean {
  return !STAND_IN.test(text)
}

/** Nothing if the snapshot does not reach that far, as below a masked value. */
export function memberAt(snapshot: unknown, path: Key[]): unknown {
  let value = snapshot
  for (const key of path) {
    if (!isObjectLike(value) || !Object.hasOwn(value, key)) return undefined
    value = (value as Record<Key, unknown>)[key]
  }
  return value
}

/** The primitive at the path, if the snapshot surely holds it as it was. */
export function primitiveAt(snapshot: unknown, path: Key[]): RuleValue | undefined {
  const value = memberAt(snapshot, path)
  const isExact = typeof value === 'string' ? isVerbatim(value) : !isObjectLike(value)
  return isExact ? (value as RuleValue | undefined) : undefined
}
