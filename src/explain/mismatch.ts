import { kinds } from '../schema/kinds.js'
import type { ValidatorError, SchemaNode } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'
import { didYouMean } from '../schema/spelling.js'
import { listed, showValue } from './words.js'

export interface Sentence {
  /** Beside a `text`, these two are for the panel. */
  expected?: string
  actual?: string
  /** The whole message, where "expected …, got …" would read badly. */
  text?: string
  advice?: string
}

/** What a sentence is written from. */
export interface Context {
  error: ValidatorError
  node: SchemaNode
  actual: string
  masked: boolean
  /** Where the keyword's value was read through `$data`: that place, in words. */
  reference?: string
}

export function adviceFor(value: unknown, expected: string): string | undefined {
  if (isRef(value)) return ' Is .value missing?'
  if (kinds.Promise(value)) return ' Is an await missing?'
  if (kinds.Date(value) && expected.includes('string')) {
    return ' Use the type "Date", or convert it with toISOString().'
  }
  return undefined
}

/** The value is none of what `words` name. `literals` are the exact values among those. */
export function mismatch(
  { error: { data }, masked }: Context,
  words: string[],
  literals: unknown[] = [],
): Sentence {
  const expected = listed(words)
  const sameType = literals.some((literal) => typeof literal === typeof data)
  const advice =
    typeof data === 'string' && !masked
      ? didYouMean(data, literals.filter(kinds.string) as string[])
      : adviceFor(data, expected)
  const actual = showValue(data, masked, !sameType)
  return expected
    ? { expected, actual, advice }
    : {
        text: `not allowed, got ${actual}`,
        expected: 'nothing',
        actual,
      }
}
