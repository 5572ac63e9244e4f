// The Vite plugin writes TypeScript types for the schema files, and inference reads those like any
// others. Yet it is the schema file that declares such a type: that is where a person must look, and
// a lie about it is one lie, whichever of the two meets it. So each generated type has a JSDoc tag
// with its schema's address, which inference passes on in `x-declaredAt`.
import { isObjectLike } from './kinds.js'

export const SOURCE_TAG = 'fromSchema'

/** What a generated type, or one of its properties, was made from. */
export interface SchemaSource {
  /** Such as `schemas/api.yaml#/components/schemas/Book`. */
  address: string
  /** For a property, its name as a field of the schema file: `Book.shelf`. */
  field?: string
}

/** Nothing for a schema that is not of a generated type. */
export function sourceOf(schema: unknown): SchemaSource | undefined {
  const source = Object(Object(schema)['x-declaredAt']).source
  return typeof source?.address === 'string' ? source : undefined
}

/** The `x-declaredAt` of a schema, or of one of the fields inside it. */
export function declarationIn(schema: unknown, field: string | undefined): unknown {
  const values = new Set([schema])
  for (const value of values) {
    if (!isObjectLike(value)) continue
    const declaredAt = value['x-declaredAt']
    if (field === undefined || Object(declaredAt).field === field) return declaredAt
    for (const member of Object.values(value)) values.add(member)
  }
  return undefined
}
