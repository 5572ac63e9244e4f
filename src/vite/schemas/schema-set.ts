import { basename, dirname, relative, resolve } from 'node:path'
import { normalizePath, searchForWorkspaceRoot } from 'vite'
import type { LoadOptions } from '../../schema/registry.js'
import { isOpenApi } from '../../schema/dialects.js'
import { isRecord } from '../../schema/kinds.js'
import { referredFiles } from '../../schema/split-documents.js'
import { resolveUri, ROOT_URI } from '../../schema/uri.js'
import { problemIn, type FileProblem } from './file-error.js'
import { findFiles, folderOf, isFile } from './find-files.js'
import { readSchemaFile, SCHEMA_EXTENSION, type FileContents } from './schema-file.js'

/**
 * One JSON Schema or OpenAPI document as JSON text, with the options that `_t.load` gets for it.
 */
export interface DocumentToLoad {
  json: string
  options: LoadOptions & { uri: string }
  /** Its file. An inferred document has none. */
  path?: string
}

/** The schema files as they are at one moment. */
export interface SchemaSet {
  documents: DocumentToLoad[]
  /** Files that cannot be read. */
  problems: FileProblem[]
  /** The patterns that match no file. */
  unmatched: string[]
  /** By absolute path, the broken ones included. */
  files: Map<string, FileContents>
}

function uriOf(path: string, root: string): string {
  // macOS may spell an accent in a file's name as two characters, where a `$ref` has one.
  return normalizePath(relative(root, path))
    .normalize()
    .replace(/[%#?:]/g, encodeURIComponent)
}

function nameOf(path: string): string {
  return basename(path)
    .normalize()
    .replace(SCHEMA_EXTENSION, '')
    .replace(/\.schema$/i, '')
}

/** The file that a relative `$ref` points at. */
function pathFor(reference: string, from: string): string | undefined {
  const [target = ''] = reference.split('#')
  if (!SCHEMA_EXTENSION.test(target) || /^([a-z][\w+.-]*:|\/)/i.test(target)) return undefined
  const [, decoded] = resolveUri(`#${target}`, ROOT_URI)
  return normalizePath(resolve(dirname(from), decoded))
}

function referredPaths(json: string, from: string): string[] {
  return [...referredFiles(JSON.parse(json))].flatMap((file) => pathFor(file, from) ?? [])
}

/** A split document lists `Pet: { $ref: Pet.yaml }`. That is one `Pet`, not two that clash. */
function dropRepeatedNames(documents: DocumentToLoad[]): void {
  const byPath = new Map(documents.map((each) => [each.path, each]))
  for (const { json, path, options } of documents) {
    const document: unknown = JSON.parse(json)
    if (!isRecord(document) || !path) continue
    if (isOpenApi(document)) delete options.name
    const { $defs, definitions, components } = document
    const containers = [$defs, definitions, isRecord(components) && components.schemas]
    for (const [name, schema] of containers.filter(isRecord).flatMap(Object.entries)) {
      const reference = isRecord(schema) && schema.$ref
      if (typeof reference !== 'string' || /#./.test(reference)) continue
      const target = byPath.get(pathFor(reference, path))
      if (target && target.options.name === name) delete target.options.name
    }
  }
}

interface ReadOptions {
  root: string
  previous?: SchemaSet
  /** Whether schemas are told where they are declared, which only development needs. */
  withLocations?: boolean
  /** For a build: the fields that ignore rules name, which are marked. */
  ignoredFields?: string[]
}

/** Reads the files that the patterns match, and those in the project that they refer to. */
export function readSchemaSet(
  patterns: string[],
  { root, previous, withLocations, ignoredFields }: ReadOptions,
): SchemaSet {
  const found = findFiles(patterns, root)
  const matched = new Set([...found.values()].flat())
  const unmatched = [...found.keys()].filter((pattern) => !found.get(pattern)!.length)
  const set: SchemaSet = { documents: [], problems: [], unmatched, files: new Map() }
  const folders = [...found.keys()].map((pattern) => folderOf(pattern, root))
  folders.push(normalizePath(searchForWorkspaceRoot(root)))
  const isInProject = (path: string): boolean => folders.some((each) => path.startsWith(`${each}/`))
  const takenUris = new Map<string, string>()

  // The loop adds the files that `$ref`s lead to, and so comes to those too.
  const paths = new Set(matched)
  for (const path of paths) {
    const contents = readSchemaFile(path, {
      previous: previous?.files.get(path),
      locateAs:
        withLocations || ignoredFields?.length
          ? { file: normalizePath(relative(root, path)), ignoredFields }
          : undefined,
    })
    const { error, holdsNoSchema } = contents
    const fragment = matched.has(path) ? undefined : contents.fragment
    const json = fragment ?? contents.json
    set.files.set(path, contents)
    // An OpenAPI document also refers to files of paths and examples.
    if (error && (matched.has(path) || !holdsNoSchema)) {
      set.problems.push(problemIn(path, root, error.message, error.position))
    }
    if (json === undefined) continue
    const uri = uriOf(path, root)
    const [location] = resolveUri(uri, ROOT_URI)
    const takenBy = takenUris.get(location)
    if (takenBy) {
      const cause = `It would be loaded under the same URI as ${takenBy}. Rename one of them.`
      set.problems.push(problemIn(path, root, cause))
      continue
    }
    takenUris.set(location, uri)
    set.documents.push({
      path,
      json,
      options: {
        uri,
        ...(matched.has(path) && { name: nameOf(path) }),
        ...(fragment && { referenced: true }),
      },
    })
    for (const other of referredPaths(json, path)) {
      if (isInProject(other) && isFile(other)) paths.add(other)
    }
  }
  dropRepeatedNames(set.documents)
  return set
}
