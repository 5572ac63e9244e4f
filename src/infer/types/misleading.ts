import type ts from 'typescript'
import { formsOf, TIMER_NOTE } from './forms.js'
import type { Reader } from './reader.js'
import { writtenType } from './tags.js'

const TIMER = /\btypeof\s+(\w+\.)?set(Timeout|Interval)\b/

/**
 * Why a member's type says too little about its values to be checked, if it does. `isInitial` is
 * true where the type may have been taken from a first value.
 */
export function whyMisleading(
  reader: Reader,
  member: ts.Symbol,
  types: readonly ts.Type[],
  isInitial: boolean,
): string | undefined {
  if (isTimer(reader, member)) return TIMER_NOTE
  const forms = isInitial ? formsOf(reader, types).filter(({ is }) => is !== 'ref') : []
  const isEmpty = forms.length > 0 && forms.every(({ type }) => reader.isNullish(type))
  return isEmpty ? 'a bare initial null or undefined is not checked' : undefined
}

function isTimer(reader: Reader, member: ts.Symbol | undefined): boolean {
  const { compiler, checker } = reader
  const declaration = member?.declarations?.[0]
  if (!declaration) return false
  if (compiler.isShorthandPropertyAssignment(declaration))
    return isTimer(reader, checker.getShorthandAssignmentValueSymbol(declaration))
  const written = writtenType(reader, declaration)
  // An object type is left to the check of its own properties.
  return Boolean(written && !written.getText().includes('{') && TIMER.test(written.getText()))
}
