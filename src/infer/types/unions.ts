import type ts from 'typescript'
import type { Kind } from '../../schema/kinds.js'
import type { Schema } from './documents.js'
import type { Form } from './forms.js'
import type { Reader } from './reader.js'

/** The compiler lets any number pass for a numeric enum, which is how flags are combined. */
export function widenEnums(reader: Reader, forms: Form[]): Form[] {
  const present = new Set(forms.map(({ type }) => type))
  return forms.map((form) => {
    const { type } = form
    if (!type.isNumberLiteral() || !reader.is(type, 'EnumLiteral')) return form
    const whole = reader.checker.getBaseTypeOfLiteralType(type)
    if (whole.isUnion() && !whole.types.every((member) => present.has(member))) return form
    return { is: 'kind', type, kind: 'number', note: 'a numeric enum takes any number' }
  })
}

/** One schema for several alternatives, with the plain ones gathered so that messages list them. */
export function unionOf(forms: Form[], others: Schema[]): Schema {
  // Most types have a single alternative.
  const only = forms.length === 1 ? forms[0] : undefined
  if (only?.is === 'kind' && !others.length) return ofKinds([only.kind])
  const kinds = new Set<Kind>(forms.flatMap((form) => (form.is === 'kind' ? [form.kind] : [])))
  const literals = new Set<unknown>(
    forms.flatMap((form) => (form.is === 'literal' ? [form.value] : [])),
  )
  if (literals.has(true) && literals.has(false)) kinds.add('boolean')
  // JSON has no Infinity, which `1e999` is as a literal type.
  if (literals.has(Infinity) || literals.has(-Infinity)) kinds.add('number')
  for (const value of literals) if (kinds.has(typeof value as Kind)) literals.delete(value)
  if (literals.size && kinds.delete('null')) literals.add(null)

  const isNullish = (kind: Kind): number => ['null', 'undefined'].indexOf(kind)
  const kindList = [...kinds].sort((a, b) => isNullish(a) - isNullish(b))
  if (others.length === 1 && !kinds.size && !literals.size) return others[0]!
  const members = [
    ...new Map(others.map((schema) => [JSON.stringify(schema), schema])).values(),
    ...(literals.size > 1 ? [{ enum: [...literals] }] : [...literals].map((v) => ({ const: v }))),
    ...(kinds.size ? [ofKinds(kindList)] : []),
  ]
  return members.length > 1 ? { anyOf: members } : (members[0] ?? {})
}

export function ofKinds(kinds: Kind[]): Schema {
  return { 'x-js-type': kinds.length === 1 ? kinds[0] : kinds }
}

/** A pattern that every string of a template literal type matches. */
export function patternOf(reader: Reader, type: ts.Type): string {
  const { texts, types } = type as ts.TemplateLiteralType
  // The compiler takes whatever `Number()` does, such as " 1" and "0xF".
  const numeric = String.raw`(?:[\s\d.+\-a-fA-FoOxX]+|-?Infinity)`
  const holes = types.map((hole) => (reader.is(hole, 'Number') ? numeric : String.raw`[\s\S]*`))
  const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
  return `^${texts.map((text, index) => escape(text) + (holes[index] ?? '')).join('')}$`
}
