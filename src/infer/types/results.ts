import type * as ts from '../compiler/typescript.js'
import { resolvedBy } from './collections.js'
import type { Conversion, SchemaPlace } from './conversion.js'
import type { Schema } from './definitions.js'
import { formsOf, type Form } from './forms.js'
import { constrain } from './tags.js'
import { ofKinds } from './unions.js'

/** The schema of a function's result, which the guard awaits if it is a promise. */
export function resultSchema(
  converter: Conversion,
  { types, written }: { types: ts.Type[]; written?: ts.TypeNode },
  at: SchemaPlace,
): Schema {
  const { reader } = converter
  const forms = formsOf(reader, types)
  // A type such as `object` says nothing of what a promise resolves to.
  const hidesPromise = ({ is, type }: Form): boolean =>
    is !== 'promise' &&
    reader.is(type, 'Object', 'Intersection', 'NonPrimitive') &&
    !reader.isArray(type) &&
    reader.otherKinds(type).includes('Promise')
  if (forms.some(hidesPromise)) {
    converter.note(at, 'a type that a promise also fits is not checked')
    return {}
  }
  const resolvesToVoid = ({ is, type }: Form): boolean => {
    const resolved = is === 'promise' ? resolvedBy(reader, type) : undefined
    return Boolean(resolved && reader.is(resolved, 'Void'))
  }
  if (forms.every(resolvesToVoid)) return {}

  const schema = converter.schemaOf(types, at)
  const { 'x-js-resolves': resolved = {}, ...others } = converter.tags.ofType(written)
  const promised = mapResolved(schema, (inner) => constrain(inner, resolved as Schema))
  return constrain(promised ?? schema, others)
}

/** Lets `undefined` pass too: for a promise, as what it resolves to. */
export function orUndefined(schema: Schema): Schema {
  const widen = (inner: Schema): Schema => ({ anyOf: [inner, ofKinds(['undefined'])] })
  return mapResolved(schema, widen) ?? widen(schema)
}

/** Changes what the schema's promises resolve to. Nothing, if it has none. */
function mapResolved(schema: Schema, change: (inner: Schema) => Schema): Schema | undefined {
  const resolves = schema['x-js-resolves'] as Schema | undefined
  if (resolves) return { ...schema, 'x-js-resolves': change(resolves) }
  const branches = (schema.anyOf ?? []) as Schema[]
  const changed = branches.map((branch) => mapResolved(branch, change))
  if (!changed.some(Boolean)) return undefined
  return { ...schema, anyOf: changed.map((branch, index) => branch ?? branches[index]) }
}
