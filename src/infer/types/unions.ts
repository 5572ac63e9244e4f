import type { Kind } from '../../schema/kinds.js'
import type { Schema } from './definitions.js'
import type { Form } from './forms.js'
import type { TypeReader } from './reader.js'

/** The form of a member of a numeric enum keeps its value and its name, such as `Status.Done`. */
type PlainForm = Form & { member?: [value: number, name: string] }

/** The compiler lets any number pass for a numeric enum, which is how flags are combined. */
export function widenEnums(reader: TypeReader, forms: Form[]): PlainForm[] {
  const present = new Set(forms.map(({ type }) => type))
  return forms.map((form) => {
    const { type } = form
    if (!type.isNumberLiteralType() || !reader.is(type, 'EnumLiteral')) return form
    const whole = reader.enumOf(type)
    if (whole.isUnionType() && !whole.getTypes().every((member) => present.has(member))) return form
    const note = 'a numeric enum takes any number'
    return { is: 'kind', type, kind: 'number', note, member: [type.value, reader.textOf(type)] }
  })
}

/** An annotation by which Drift can note a number that is no member, if only members are meant. */
function enumMembers(plain: PlainForm[]): Schema {
  const isNumeric = (form: Form): boolean =>
    form.is === 'literal'
      ? typeof form.value === 'number'
      : form.is === 'kind' && form.kind === 'number'
  const members = plain.filter(isNumeric).map(({ member }) => member)
  if (!members.length || !members.every((member) => member !== undefined)) return {}
  return { 'x-keyNames': Object.fromEntries(members) }
}

/** One schema for several alternatives, with the plain ones gathered so that messages list them. */
export function unionOf(plain: PlainForm[], others: Schema[]): Schema {
  const kinds = new Set<Kind>()
  const literals = new Set<unknown>()
  for (const form of plain) {
    if (form.is === 'kind') kinds.add(form.kind)
    if (form.is === 'literal') literals.add(form.value)
  }
  if (literals.has(true) && literals.has(false)) kinds.add('boolean')
  // JSON has no Infinity, which `1e999` is as a literal type.
  if (literals.has(Infinity) || literals.has(-Infinity)) kinds.add('number')
  for (const value of literals) if (kinds.has(typeof value as Kind)) literals.delete(value)
  if (literals.size && kinds.has('null')) {
    kinds.delete('null')
    literals.add(null)
  }

  const members = [...new Map(others.map((schema) => [JSON.stringify(schema), schema])).values()]
  if (literals.size > 1) members.push({ enum: [...literals] })
  if (literals.size === 1) members.push({ const: [...literals][0] })
  const nullishLast = (kind: Kind): number => ['null', 'undefined'].indexOf(kind)
  const sorted = [...kinds].sort((a, b) => nullishLast(a) - nullishLast(b))
  if (kinds.size) members.push({ ...ofKinds(sorted), ...enumMembers(plain) })
  return members.length > 1 ? { anyOf: members } : (members[0] ?? {})
}

export function ofKinds(kinds: Kind[]): Schema {
  return { 'x-js-type': kinds.length === 1 ? kinds[0] : kinds }
}
