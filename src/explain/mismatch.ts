import { kinds } from '../schema/kinds.js'
import type { SchemaNode } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'
import { didYouMean } from '../schema/spelling.js'
import type { Alternatives } from './expectation.js'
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
  /** A further sentence, with a leading space, such as ` Did you mean "name"?`. */
  advice?: string
}

/** What a sentence is written from, besides the error. */
export interface SentenceContext {
  /** The node that has the broken keyword. */
  node: SchemaNode
  /** The value that failed, in words. */
  actual: string
  /** The value is secret, and nothing may give it away. */
  masked: boolean
  /** If the keyword's value was read through `$data`: where from, in words. */
  dataSource?: string
}

/** Advice for the usual slips: a ref, a promise or a Date in place of plain data. */
export function adviceFor(value: unknown, expected: string): string | undefined {
  if (isRef(value)) return ' Is .value missing?'
  if (kinds.Promise(value)) return ' Is an await missing?'
  if (kinds.Date(value) && expected.includes('string')) {
    return ' Use the type "Date", or convert it with toISOString().'
  }
  return undefined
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
  const advice =
    typeof value === 'string' && !masked
      ? didYouMean(
          value,
          literals.filter((literal) => typeof literal === 'string'),
        )
      : adviceFor(value, expected)
  return { expected, actual, advice }
}
