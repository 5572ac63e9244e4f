// Walks the parts of OpenAPI documents that are not schemas: paths, operations and responses.
import { isOpenApi } from '../../schema/dialects.js'
import { isObjectLike, isRecord } from '../../schema/kinds.js'
import { escapePointer, parsePointer, resolveUri } from '../../schema/uri.js'

/** An object in a loaded document, and where it is. */
export interface DocumentPart {
  value: Record<string, unknown>
  uri: string
  pointer: string
}

/** Ends a circle of references. */
const MAX_REFERENCES = 20

/** The documents that a guard has loaded. */
export class Documents {
  /** @param sources The contents of each document, by its absolute URI. */
  constructor(private readonly sources: Map<string, unknown>) {}

  get openApiRoots(): DocumentPart[] {
    return [...this.sources].flatMap(([uri, value]) =>
      isRecord(value) && isOpenApi(value) ? { value, uri, pointer: '' } : [],
    )
  }

  /** The object under `key`, or the one that its `$ref` leads to, which may be in another file. */
  member({ value, uri, pointer }: DocumentPart, key: string): DocumentPart | undefined {
    let part = partOf(value[key], uri, `${pointer}/${escapePointer(key)}`)
    for (let count = 0; count < MAX_REFERENCES; count++) {
      if (typeof part?.value.$ref !== 'string') return part
      part = this.at(...resolveUri(part.value.$ref, part.uri))
    }
    return undefined
  }

  private at(uri: string, pointer: string): DocumentPart | undefined {
    let value = this.sources.get(uri)
    for (const key of parsePointer(pointer)) value = isObjectLike(value) ? value[key] : undefined
    return partOf(value, uri, pointer)
  }
}

function partOf(value: unknown, uri: string, pointer: string): DocumentPart | undefined {
  return isRecord(value) ? { value, uri, pointer } : undefined
}
