import { basename, dirname, relative, resolve } from 'node:path'
import { normalizePath, searchForWorkspaceRoot } from 'vite'
import type { LoadOptions } from '../../schema/registry.js'
import { isOpenApi } from '../../schema/dialects.js'
import { isRecord } from '../../schema/kinds.js'
import { resolveUri, ROOT_URI } from '../../schema/uri.js'
import { printable } from '../printable.js'
import type { Position } from './file-error.js'
import { findFiles, folderOf, isFile } from './find-files.js'
import { readSchemaFile, SCHEMA_EXTENSION, type FileContents } from './schema-file.js'

/** What `load` takes, with the document as JSON. */
export interface Source {
  json: string
  options: LoadOptions & { uri: string }
  path?: string
}

export interface Problem {
  path: string
  position?: Position
  /** Starts with the file's name and line. */
  message: string
}

/** The schema files as they are at one moment. */
export interface SchemaSet {
  sources: Source[]
  /** Files that cannot be read. */
  problems: Problem[]
  unmatched: string[]
  files: Map<string, FileContents>
}

export function problemIn(path: string, root: string, cause: string, position?: Position): Problem {
  const place = position ? `:${position.line}:${position.column}` : ''
  const message = printable(`${normalizePath(relative(root, path))}${place}: ${cause}`)
  return { path, position, message }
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

function pathFor(reference: string, from: string): string | undefined {
  const [target = ''] = reference.split('#')
  if (!SCHEMA_EXTENSION.test(target) || /^([a-z][\w+.-]*:|\/)/i.test(target)) return undefined
  const [, decoded] = resolveUri(`#${target}`, ROOT_URI)
  return normalizePath(resolve(dirname(from), decoded))
}

function referredPaths(json: string, from: string): string[] {
  return [...json.matchAll(/"\$ref":("[^"#](?:[^"\\]|\\.)*")/g)].flatMap(
    ([, literal]) => pathFor(JSON.parse(literal!) as string, from) ?? [],
  )
}

/** A split document lists `Pet: { $ref: Pet.yaml }`. That is one `Pet`, not two that clash. */
function dropRepeatedNames(sources: Source[]): void {
  const byPath = new Map(sources.map((source) => [source.path, source]))
  for (const { json, path, options } of sources) {
    const document: unknown = JSON.parse(json)
    if (!isRecord(document)) continue
    if (isOpenApi(document)) delete options.name
    const { $defs, definitions, components } = document
    const containers = [$defs, definitions, isRecord(components) && components.schemas]
    for (const [name, schema] of containers.filter(isRecord).flatMap(Object.entries)) {
      const reference = isRecord(schema) && schema.$ref
      if (typeof reference !== 'string' || /#./.test(reference)) continue
      const target = byPath.get(pathFor(reference, path!))
      if (target?.options.name === name) delete target!.options.name
    }
  }
}

/** Reads the files that the patterns match, and those in the project that they refer to. */
export function readSchemaSet(patterns: string[], root: string, previous?: SchemaSet): SchemaSet {
  const found = findFiles(patterns, root)
  const matched = new Set([...found.values()].flat())
  const unmatched = [...found.keys()].filter((pattern) => !found.get(pattern)!.length)
  const set: SchemaSet = { sources: [], problems: [], unmatched, files: new Map() }
  const folders = [...found.keys()].map((pattern) => folderOf(pattern, root))
  folders.push(normalizePath(searchForWorkspaceRoot(root)))
  const isInProject = (path: string): boolean => folders.some((each) => path.startsWith(`${each}/`))
  const holders = new Map<string, string>()

  const paths = new Set(matched)
  for (const path of paths) {
    const contents = readSchemaFile(path, previous?.files.get(path))
    const { json, error, foreign } = contents
    set.files.set(path, contents)
    // An OpenAPI document also refers to files of paths and examples.
    if (error && (matched.has(path) || !foreign)) {
      set.problems.push(problemIn(path, root, error.message, error.position))
    }
    if (json === undefined) continue
    const uri = uriOf(path, root)
    const [location] = resolveUri(uri, ROOT_URI)
    const holder = holders.get(location)
    if (holder) {
      const cause = `It would be loaded under the same URI as ${holder}. Rename one of them.`
      set.problems.push(problemIn(path, root, cause))
      continue
    }
    holders.set(location, uri)
    set.sources.push({
      path,
      json,
      options: { uri, ...(matched.has(path) && { name: nameOf(path) }) },
    })
    for (const other of referredPaths(json, path)) {
      if (isInProject(other) && isFile(other)) paths.add(other)
    }
  }
  dropRepeatedNames(set.sources)
  return set
}
