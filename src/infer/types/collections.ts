import * as ts from '../compiler/typescript.js'
import type { Conversion, SchemaPlace } from './conversion.js'
import type { Schema } from './definitions.js'
import type { Form } from './forms.js'
import type { TypeReader } from './reader.js'
import { ofKinds } from './unions.js'

/** The schema of an array, tuple, Map, Set or promise. */
export function collectionSchema(converter: Conversion, form: Form, at: SchemaPlace): Schema {
  const { reader } = converter
  function keyword(name: string, inner: ts.Type | undefined, suffix = '[]'): Schema {
    const schema = inner ? converter.schemaOf([inner], { ...at, path: at.path + suffix }) : {}
    return Object.keys(schema).length ? { [name]: schema } : {}
  }
  if (!('base' in form)) {
    const resolved = resolvedBy(reader, form.type)
    return { ...ofKinds(['Promise']), ...keyword('x-js-resolves', resolved, '') }
  }
  const { is, base, type } = form
  if (is === 'tuple') return tupleSchema(converter, base as ts.TupleTypeReference, at)

  const [first, second] = reader.typeArguments(base)
  if (is === 'Set') return { ...ofKinds([is]), ...keyword('x-js-values', first) }
  if (is === 'Map')
    return { ...ofKinds([is]), ...keyword('x-js-keys', first), ...keyword('x-js-values', second) }
  // For a generic type that extends Array, this has the type arguments filled in.
  const item = base === type ? first : type.getNumberIndexType()
  if (item && reader.is(item, 'Never')) converter.note(at, 'the items of a bare [] are not checked')
  return { type: 'array', ...keyword('items', item) }
}

export function resolvedBy(reader: TypeReader, promise: ts.Type): ts.Type | undefined {
  const awaited = reader.checker.getAwaitedType(promise)
  // For `Promise<T>` that is `Awaited<T>`, which hides the constraint of `T`.
  const isOpen = awaited?.isConditionalType() && reader.isBuiltIn(promise.getSymbol())
  return isOpen ? reader.typeArguments(promise)[0] : awaited
}

function tupleSchema(converter: Conversion, type: ts.TupleTypeReference, at: SchemaPlace): Schema {
  const { elementFlags, fixedLength } = type.getTarget()
  const elements = converter.reader.typeArguments(type)
  const schemaAt = (types: readonly ts.Type[], index: number | ''): Schema =>
    converter.schemaOf(types, { ...at, path: `${at.path}[${index}]` })

  const schema: Schema = { type: 'array' }
  if (fixedLength)
    schema.prefixItems = elements.slice(0, fixedLength).map((each, i) => schemaAt([each], i))
  const required = elementFlags.filter((flags) => flags & ts.ElementFlags.Required).length
  if (required) schema.minItems = required
  if (fixedLength === elements.length) schema.maxItems = fixedLength
  else if (elementFlags.some((flags) => flags & ts.ElementFlags.Variadic))
    converter.note(at, 'a type parameter is not checked')
  else {
    // JSON Schema cannot count from the end, so what follows a rest element is checked with it.
    schema.items = schemaAt(elements.slice(fixedLength), '')
    if (elements.length > fixedLength + 1)
      converter.note(at, 'the order of the last items is not checked')
  }
  return schema
}
