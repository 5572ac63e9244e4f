// What a message adds to "expected …, got …", where the likely slip can be told.
import { kinds } from '../schema/kinds.js'
import { isRef } from '../schema/reactive.js'
import { listed, oneLine, quote } from './words.js'

export type Advice =
  /** A ref, a promise or a Date stands in place of plain data. */
  | { kind: 'ref' | 'promise' | 'date' }
  /** A literal or a declared key is close to the one that came. */
  | { kind: 'meant'; text: string }
  /** The object has this key, which is close to the missing one. */
  | { kind: 'misspelt'; key: string }
  /** The object has these undeclared keys, one of which may hold the missing value. */
  | { kind: 'renamed'; keys: string[]; type?: string }
  /** The missing key is the tag of a union. `expected` lists its values. */
  | { kind: 'tag'; expected: string }

export function adviceOnValue(value: unknown, expected: string): Advice | undefined {
  if (isRef(value)) return { kind: 'ref' }
  if (kinds.Promise(value)) return { kind: 'promise' }
  return kinds.Date(value) && expected.includes('string') ? { kind: 'date' } : undefined
}

/** One sentence. */
export function showAdvice(advice: Advice): string {
  switch (advice.kind) {
    case 'ref':
      return 'Is .value missing?'
    case 'promise':
      return 'Is an await missing?'
    case 'date':
      return 'Use the type "Date", or convert it with toISOString().'
    case 'meant':
      return `Did you mean ${quote(advice.text)}?`
    case 'misspelt':
      return `It has ${quote(advice.key)} instead.`
    case 'renamed':
      return `It has ${listed(advice.keys.map(quote), 'and')}, which ${oneLine(advice.type ?? 'the type')} does not.`
    case 'tag':
      return `Expected ${advice.expected}.`
  }
}
