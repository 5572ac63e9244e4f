import type { SchemaNode } from '../schema/node.js'
import { closest } from '../schema/spelling.js'
import { adviceOnValue, type Advice } from './advice.js'
import type { Alternatives } from './expectation.js'
import type { IncompleteObject } from './stray-keys.js'
import { listed, showValue } from './words.js'

/**
 * One mistake in words. It is kept in pieces because the panel shows `expected` and `actual` in
 * columns of their own, while a message joins them as "expected …, got …".
 */
export interface Sentence {
  expected?: string
  actual?: string
  /** Replaces "expected …, got …" in the message, where that would read badly. */
  text?: string
  advice?: Advice
  /** Says "got …, expected …", since a narrow row would cut the value off after a long `expected`. */
  actualFirst?: boolean
}

/** An expectation that is longer than this, in alternatives or in characters, comes after the value. */
const MAX_LEADING_ALTERNATIVES = 8
export const MAX_LEADING_LENGTH = 80

/** What is known of the place where an error is. */
export interface ErrorPlace {
  /** The value is secret, and nothing may give it away. */
  masked: boolean
  /** Masks the secrets in words that are not ours. */
  maskText(text: string): string
  /** The object that has or lacks the path's last key. Finding its types takes a walk. */
  container(): IncompleteObject
}

/** What a sentence is written from, besides the error. */
export interface SentenceContext extends ErrorPlace {
  /** The node that has the broken keyword. */
  node: SchemaNode
  /** The value that failed, in words. */
  actual: string
  /** If the keyword's value was read through `$data`: where from, in words. */
  dataSource?: string
}

/** The sentence for a value that is none of the alternatives. */
export function mismatch(
  value: unknown,
  { words, literals }: Alternatives,
  { masked }: SentenceContext,
): Sentence {
  const expected = listed(words)
  const sameType = literals.some((literal) => typeof literal === typeof value)
  const actual = showValue(value, { masked, withType: !sameType })
  if (!expected) return { text: `not allowed, got ${actual}`, expected: 'nothing', actual }
  const strings = literals.filter((literal) => typeof literal === 'string')
  const meant = typeof value === 'string' && !masked ? closest(value, strings) : undefined
  const advice: Advice | undefined =
    meant === undefined ? adviceOnValue(value, expected) : { kind: 'meant', text: meant }
  const actualFirst =
    words.length > MAX_LEADING_ALTERNATIVES || expected.length > MAX_LEADING_LENGTH
  return { expected, actual, advice, actualFirst }
}
