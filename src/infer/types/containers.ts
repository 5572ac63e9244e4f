import type ts from 'typescript'
import type { Kind } from '../../schema/kinds.js'
import type { Converter, Place } from './converter.js'
import type { Schema } from './documents.js'
import type { Form } from './forms.js'
import { whyMisleading } from './misleading.js'
import type { Reader } from './reader.js'
import { constrain } from './tags.js'
import { ofKinds, patternOf } from './unions.js'

const WHOLE_NUMBER = '^(0|[1-9][0-9]{0,14})$'
/** Names of properties that mark a type for the compiler, and that no value has. */
const BRAND = /^_+(brand|opaque|nominal|phantom)\w*$|^__(type|tag|kind)(__)?$/i

/** The schema of an object, array, tuple, Map, Set or promise. */
export function containerSchema(converter: Converter, { is, type }: Form, at: Place): Schema {
  if (is === 'object') return objectSchema(converter, type, at)
  if (is === 'tuple') return tupleSchema(converter, type, at)
  const { reader } = converter
  const member = (keyword: string, inner: ts.Type | undefined, suffix = '[]'): Schema => {
    const schema = inner ? converter.schemaOf([inner], { ...at, path: at.path + suffix }) : {}
    return Object.keys(schema).length ? { [keyword]: schema } : {}
  }
  const [first, second] = reader.typeArguments(type)
  if (is === 'promise')
    return { ...ofKinds(['Promise']), ...member('x-js-resolves', resolvedBy(reader, type), '') }
  if (is === 'Set') return { ...ofKinds([is]), ...member('x-js-values', first) }
  if (is === 'Map')
    return { ...ofKinds([is]), ...member('x-js-keys', first), ...member('x-js-values', second) }
  if (reader.is(first!, 'Never')) converter.note(at, 'the items of a bare [] are not checked')
  return { type: 'array', ...member('items', first) }
}

export function resolvedBy(reader: Reader, promise: ts.Type): ts.Type | undefined {
  const awaited = reader.checker.getAwaitedType(promise)
  // For `Promise<T>` that is `Awaited<T>`, which hides the constraint of `T`.
  const isOpen = awaited && reader.is(awaited, 'Conditional') && reader.isBuiltIn(promise.symbol)
  return isOpen ? reader.typeArguments(promise)[0] : awaited
}

function tupleSchema(converter: Converter, type: ts.Type, at: Place): Schema {
  const { ElementFlags } = converter.reader.compiler
  const { elementFlags, fixedLength } = (type as ts.TupleTypeReference).target
  const elements = converter.reader.typeArguments(type)
  const schemaAt = (types: readonly ts.Type[], index: number | ''): Schema =>
    converter.schemaOf(types, { ...at, path: `${at.path}[${index}]` })
  const schema: Schema = { type: 'array' }
  if (fixedLength)
    schema.prefixItems = elements.slice(0, fixedLength).map((each, i) => schemaAt([each], i))
  const required = elementFlags.filter((flags) => flags & ElementFlags.Required).length
  if (required) schema.minItems = required
  if (fixedLength === elements.length) schema.maxItems = fixedLength
  else if (elementFlags.some((flags) => flags & ElementFlags.Variadic))
    converter.note(at, 'a type parameter is not checked')
  else {
    // JSON Schema cannot count from the end, so what follows a rest element is checked with it.
    schema.items = schemaAt(elements.slice(fixedLength), '')
    if (elements.length > fixedLength + 1)
      converter.note(at, 'the order of the last items is not checked')
  }
  return schema
}

function objectSchema(converter: Converter, type: ts.Type, at: Place): Schema {
  const { reader, tags } = converter
  const { checker, compiler } = reader
  const members = reader.propertiesOf(type).filter(({ name }) => !BRAND.test(name))
  const indexes = checker.getIndexInfosOfType(type)
  const kinds = kindsOf(reader, type, members)
  if (!members.length && !indexes.length && kinds.includes('string')) return ofKinds(['nonNullish'])

  const takesAll = indexes.every((index) => reader.is(index.type, 'Any'))
  if (!members.length && takesAll && kinds.includes('function')) {
    converter.note({ ...at, path: `${at.path}[]` }, 'any is not checked')
    return ofKinds(['nonPrimitive'])
  }

  const takesTags = reader.keepsMeanings(type)
  const properties: Record<string, Schema> = Object.create(null)
  const required: string[] = []
  for (const member of members) {
    const { name, declarations: [declaration] = [] } = member
    const types = [checker.getTypeOfSymbol(member)]
    const place = { ...at, path: `${at.path}.${name}` }
    const isOptional = reader.isOptional(member)
    const isLiteral = declaration && compiler.isObjectLiteralExpression(declaration.parent)
    const excuse = whyMisleading(reader, member, types, Boolean(isLiteral) && !isOptional)
    if (excuse) {
      converter.note(place, excuse)
      properties[name] = {}
      continue
    }
    if (declaration) converter.learnNames((declaration as ts.PropertySignature).type)
    const schema = converter.schemaOf(types, place, true)
    properties[name] = takesTags ? constrain(schema, tags.ofSymbol(member)) : schema
    // What every object inherits, such as `toString`, satisfies the compiler but counts as absent.
    const mayLack = name in Object.prototype || isMark(reader, type, member)
    if (!isOptional && !mayLack && !converter.takesUndefined(types)) required.push(name)
  }

  const schema: Schema = kinds.length > 1 ? ofKinds(kinds) : { type: 'object' }
  if (members.length) schema.properties = properties
  if (required.length) schema.required = required
  for (const { keyType, type: value } of indexes) {
    const values = converter.schemaOf([value], { ...at, path: `${at.path}[]` }, true)
    if (!Object.keys(values).length) continue
    if (reader.is(keyType, 'String')) schema.additionalProperties = values
    else if (reader.is(keyType, 'Number') || isExactTemplate(reader, keyType)) {
      const pattern = reader.is(keyType, 'Number') ? WHOLE_NUMBER : patternOf(reader, keyType)
      schema.patternProperties = { ...(schema.patternProperties as Schema), [pattern]: values }
    } else if (!reader.is(keyType, 'ESSymbolLike'))
      converter.note(at, `the values under ${checker.typeToString(keyType)} are not checked`)
  }
  return schema
}

/** A pattern for keys must match no more than the type does. */
function isExactTemplate(reader: Reader, type: ts.Type): boolean {
  const holes = (type as ts.TemplateLiteralType).types
  return reader.is(type, 'TemplateLiteral') && holes.every((hole) => reader.is(hole, 'String'))
}

/** A brand under a name of the app's choosing, as in `User & { readonly _verified: true }`. */
function isMark(reader: Reader, owner: ts.Type, member: ts.Symbol): boolean {
  if (reader.is(reader.checker.getTypeOfSymbol(member), 'UniqueESSymbol', 'Never')) return true
  const isAlone = (part: ts.Type): boolean => {
    const names = reader.propertiesOf(part).map(({ name }) => name)
    return names.length === 1 && names[0] === member.name
  }
  return owner.isIntersection() && /^(_|brand$)/.test(member.name) && owner.types.some(isAlone)
}

function kindsOf(reader: Reader, type: ts.Type, members: ts.Symbol[]): Kind[] {
  const kinds = new Set<Kind>(['object', ...reader.otherKinds(type)])
  const needed = members.filter((member) => !reader.isOptional(member))
  // A tuple has its indexes and an exact length, and a class or an HTTP client has methods.
  if (members.some(({ name }) => /^(\d+|length)$/.test(name))) kinds.add('array')
  const isMethod = (member: ts.Symbol): boolean =>
    reader.isCallable(reader.checker.getTypeOfSymbol(member))
  if ((needed.length ? needed : members).some(isMethod)) kinds.add('function')
  return [...kinds]
}
