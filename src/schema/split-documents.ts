// An OpenAPI document may be split over many files, of which only the first says what it is.
import { isOpenApi, openApiDialect, type Dialect } from './dialects.js'
import type { SchemaDocument } from './document.js'
import { isObjectLike, isRecord } from './kinds.js'

function referencesOf({ $ref, discriminator }: Record<string, unknown>): unknown[] {
  if (!isRecord(discriminator)) return [$ref]
  const { mapping, defaultMapping } = discriminator
  return [$ref, defaultMapping, ...Object.values(isRecord(mapping) ? mapping : {})]
}

/** The URIs of the other files that a document may refer to, as written and without fragments. */
export function referredFiles(source: unknown): Set<string> {
  const files = new Set<string>()
  const objects = new Set([source].filter(isObjectLike))
  for (const object of objects) {
    for (const reference of referencesOf(object)) {
      const [file] = typeof reference === 'string' ? reference.split('#') : []
      if (file) files.add(file)
    }
    for (const member of Object.values(object)) if (isObjectLike(member)) objects.add(member)
  }
  return files
}

/**
 * Gives each document that an OpenAPI document reaches that one's dialect, unless it names its own.
 */
export function inheritDialects(
  documents: SchemaDocument[],
  find: (reference: string, from: SchemaDocument) => SchemaDocument | undefined,
): void {
  const roots = documents.filter(({ source }) => isRecord(source) && isOpenApi(source))
  const dialects = new Map<SchemaDocument, Dialect>(
    roots.map((root) => [root, openApiDialect(root.source as Record<string, unknown>)]),
  )
  // Walking a large document takes time, and most are in one piece.
  if (roots.length < documents.length) {
    for (const [document, dialect] of dialects) {
      for (const file of referredFiles(document.source)) {
        const part = find(file, document)
        // Shorthand stays on, as it is for that file by itself.
        if (part && !dialects.has(part)) dialects.set(part, { ...dialect, shorthand: true })
      }
    }
  }
  for (const document of documents) {
    if (!roots.includes(document)) document.inheritDialect(dialects.get(document))
  }
}
