// Notes that the Vite plugin adds to schemas, for better messages. They never decide whether a
// value is valid, so they count in every dialect, beside a `$ref` too, and malformed ones are
// ignored.
import type { LocatedSchema } from '../document.js'
import { declarationIn, sourceOf } from '../generated-types.js'
import { isRecord } from '../kinds.js'
import { isDataRef } from '../node-queries.js'
import type { Annotations, SourceLocation } from '../node.js'
import type { LinkContext } from './link-context.js'

/** The fields of a node that are annotations. */
export const ANNOTATIONS = ['declaredAt', 'field', 'keyNames', 'patternName'] as const

const NOWHERE: SourceLocation = { file: '', line: 0, column: 0 }

function isSourceLocation(value: unknown): value is SourceLocation & { field?: unknown } {
  if (!isRecord(value)) return false
  const { file, line, column } = value
  return typeof file === 'string' && Number.isInteger(line) && Number.isInteger(column)
}

function isKeyNames(value: unknown): value is Record<string, string> {
  // With a key named `$data`, it would be taken for a reference into the data.
  if (!isRecord(value) || isDataRef(value)) return false
  return Object.values(value).every((name) => typeof name === 'string')
}

/** For a generated type, where its schema file declares it. Nothing if that is not loaded. */
function declarationInSource(located: LocatedSchema, context: LinkContext): unknown {
  const source = sourceOf(located.schema)
  try {
    return (
      source && declarationIn(context.resolve(`/${source.address}`, located).schema, source.field)
    )
  } catch {
    return undefined
  }
}

export function annotationsOf(
  schema: Record<string, unknown>,
  located: LocatedSchema,
  context: LinkContext,
): Annotations {
  const annotations: Annotations = {}
  const declaredAt = declarationInSource(located, context) ?? schema['x-declaredAt']
  if (isSourceLocation(declaredAt)) {
    const { file, line, column, field } = declaredAt
    annotations.declaredAt = { file, line, column }
    if (typeof field === 'string')
      annotations.field = { id: `${file}#${field}`, declaredAt: annotations.declaredAt, inside: '' }
  }
  const id = schema['x-field']
  if (typeof id === 'string')
    annotations.field = { id, declaredAt: NOWHERE, inside: '', isHidden: true }
  if (isKeyNames(schema['x-keyNames'])) annotations.keyNames = schema['x-keyNames']
  if (typeof schema['x-patternName'] === 'string') annotations.patternName = schema['x-patternName']
  return annotations
}
