import type * as ts from '../compiler/typescript.js'
import { formsOf, TIMER_NOTE } from './forms.js'
import type { TypeReader } from './reader.js'
import { declarationBehind, writtenType } from './written-types.js'

const TIMER = /\btypeof\s+(\w+\.)?set(Timeout|Interval)\b/

/**
 * Why a member's type says too little about its values to be checked, if it does. `isInitial` is
 * true where the type may have been taken from a first value.
 */
export function whyMisleading(
  reader: TypeReader,
  member: ts.Symbol,
  { types, isInitial }: { types: readonly ts.Type[]; isInitial: boolean },
): string | undefined {
  if (isTimer(reader, member)) return TIMER_NOTE
  const forms = isInitial ? formsOf(reader, types).filter(({ is }) => is !== 'ref') : []
  const isEmpty = forms.length > 0 && forms.every(({ type }) => reader.isNullish(type))
  return isEmpty ? 'a bare initial null or undefined is not checked' : undefined
}

export function isTimer(reader: TypeReader, member: ts.Symbol): boolean {
  const declaration = declarationBehind(reader, member)
  const text = (declaration && writtenType(declaration)?.getText()) ?? ''
  // An object type is left to the check of its own properties.
  return !text.includes('{') && TIMER.test(text)
}
