import { statSync } from 'node:fs'
import { whyNotADocument } from '../../schema/loadable.js'
import { messageOf } from '../../schema/schema-error.js'
import { parsePointer } from '../../schema/uri.js'
import { FileError, positionAt, type Position } from './file-error.js'
import { offsetInJson, parseJson, toJsonText } from './json.js'
import { addLocations, type ParsedText, type SourceFile } from './locations.js'
import { readText } from './read-text.js'
import { offsetInYaml, parseYaml } from './yaml.js'

export const SCHEMA_EXTENSION = /\.(jsonc?|ya?ml)$/i

/** The result of reading one schema file. */
export interface FileContents {
  /** Changes when the file does. */
  stamp: string
  /** The document as JSON. If the file has just broken, it is the last good one. */
  json?: string
  error?: FileError
  /** The file parses, but is no schema document. A `$ref` may lead to such a file. */
  holdsNoSchema?: boolean
  /** Such a file as JSON. It may be an operation or a response, with schemas inside. */
  fragment?: string
}

const isYaml = (path: string): boolean => /\.ya?ml$/i.test(path)

/** What pasting from a web page leaves behind, and a parser's message does not name. */
const PASTE_MISTAKES: [RegExp, string][] = [
  [/^```/m, 'Remove this Markdown code fence.'],
  [/(?<=:|^[ \t]*)\u00a0/m, 'This is a no-break space. Type a plain one in its place.'],
]

function parseText(text: string, parser: (text: string) => ParsedText): ParsedText {
  try {
    return parser(text)
  } catch (thrown) {
    const line = thrown instanceof FileError && thrown.position?.line
    for (const [pattern, reason] of PASTE_MISTAKES) {
      const offset = text.search(pattern)
      const position = positionAt(text, offset)
      if (offset >= 0 && position.line === line) throw new FileError(reason, position)
    }
    throw thrown
  }
}

function describeContents(document: unknown): string {
  if (Array.isArray(document)) return 'a list'
  return Object(document) === document ? 'an object with no JSON Schema keyword' : 'a single value'
}

function withLocations(json: string, source: SourceFile): string {
  // A fresh copy, since YAML's aliases may share one object between a schema and an example.
  const document: unknown = JSON.parse(json)
  addLocations(document, source)
  return toJsonText(document)
}

function parse(path: string, locateAs: ReadOptions['locateAs']): Omit<FileContents, 'stamp'> {
  const text = readText(path)
  if (!text.trim()) throw new FileError('The file is empty.', { line: 1, column: 1 })
  const { value: document, tree } = parseText(text, isYaml(path) ? parseYaml : parseJson)
  if (!whyNotADocument(document, true)) {
    const json = toJsonText(document)
    return { json: locateAs ? withLocations(json, { ...locateAs, text, tree: tree() }) : json }
  }
  const reason = `Expected a JSON Schema or OpenAPI document, but found ${describeContents(document)}. Mend it, or leave it out of "schemas".`
  return {
    error: new FileError(reason, { line: 1, column: 1 }),
    holdsNoSchema: true,
    fragment: toJsonText(document),
  }
}

interface ReadOptions {
  previous?: FileContents
  /** If given, the schemas get their `x-declaredAt`, or the marks of a build. */
  locateAs?: Pick<SourceFile, 'file' | 'ignoredFields'>
}

/** Gives `previous` back if the file has not changed since. It never throws. */
export function readSchemaFile(path: string, { previous, locateAs }: ReadOptions): FileContents {
  let stamp = ''
  try {
    const { ctimeMs, mtimeMs, size } = statSync(path)
    stamp = `${ctimeMs} ${mtimeMs} ${size}`
    return stamp === previous?.stamp
      ? previous
      : { stamp, json: previous?.json, ...parse(path, locateAs) }
  } catch (thrown) {
    const error = thrown instanceof FileError ? thrown : new FileError(messageOf(thrown))
    return { stamp, json: previous?.json, error }
  }
}

/** Where in the file a JSON Pointer leads, or the nearest place above that exists. */
export function positionOf(path: string, pointer: string): Position | undefined {
  try {
    const text = readText(path)
    return positionAt(
      text,
      (isYaml(path) ? offsetInYaml : offsetInJson)(text, parsePointer(pointer)),
    )
  } catch {
    return undefined
  }
}
