import type ts from 'typescript'
import { resolvedBy } from './types/containers.js'
import type { Converter, Place } from './types/converter.js'
import type { Schema } from './types/documents.js'
import { formsOf, type Form } from './types/forms.js'
import { constrain } from './types/tags.js'

/** The schema of an action's result, which Pinia hands over awaited if it is a promise. */
export function resultSchema(
  converter: Converter,
  results: ts.Type[],
  at: Place,
  constraints: Schema,
): Schema {
  const { reader } = converter
  const forms = formsOf(reader, results)
  // A type such as `object` says nothing of what a promise resolves to.
  const hidesPromise = ({ is, type }: Form): boolean =>
    is !== 'promise' && is !== 'unchecked' && reader.otherKinds(type).includes('Promise')
  if (forms.some(hidesPromise)) {
    converter.note(at, 'a type that a promise also fits is not checked')
    return {}
  }
  const isSilent = forms.every(({ is, type }) => {
    const resolved = is === 'promise' && resolvedBy(reader, type)
    return resolved && reader.is(resolved, 'Void')
  })
  if (isSilent) return {}
  const schema = converter.schemaOf(results, at)
  const { 'x-js-resolves': resolved = {}, ...others } = constraints
  const promised = mapResolved(schema, (inner) => constrain(inner, resolved as Schema))
  return constrain(promised ?? schema, others)
}

/** Changes what the schema's promises resolve to. Nothing, if it has none. */
export function mapResolved(schema: Schema, change: (inner: Schema) => Schema): Schema | undefined {
  const resolves = schema['x-js-resolves'] as Schema | undefined
  if (resolves) return { ...schema, 'x-js-resolves': change(resolves) }
  const branches = (schema.anyOf ?? []) as Schema[]
  const changed = branches.map((branch) => mapResolved(branch, change))
  if (!changed.some(Boolean)) return undefined
  return { ...schema, anyOf: changed.map((branch, index) => branch ?? branches[index]) }
}
