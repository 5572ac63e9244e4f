import { posix } from 'node:path'
import { BUILT_IN_NAMES } from '../../schema/expression.js'
import { escapePointer } from '../../schema/uri.js'

export type Schema = Record<string, unknown>

export interface InferredDocument {
  uri: string
  document: object
}

/** Gathers what falls short in a schema, and the other schemas that it refers to. */
export interface Findings {
  notes: Set<string>
  uses: Set<Definition>
}

/** A schema with an address. It is reserved first and filled later, so that types may be recursive. */
export interface Definition extends Findings {
  home: SchemaFile
  /** The keys that lead to the schema in its document. */
  keys: string[]
  schema: Schema
  /** For one of the app's named types, which declaration under which tsconfig it stands for. */
  declaration?: string
}

const DIALECT = 'https://json-schema.org/draft/2020-12/schema'

/** Makes text safe in a URI and in a type expression. */
function encode(text: string): string {
  const encodeOne = (character: string): string => `%${character.charCodeAt(0).toString(16)}`
  return encodeURI(text).replace(/[#?&()',!]/g, encodeOne)
}

export function addressOf({ home, keys }: Definition): string {
  return `${home.uri}#/${keys.map((key) => encode(escapePointer(key))).join('/')}`
}

export function createFindings(): Findings {
  return { notes: new Set(), uses: new Set() }
}

/**
 * The schemas that were made for one source file, which become one JSON Schema document. They hold
 * no type of the compiler, so they last until an edit reaches that file.
 */
export class SchemaFile {
  readonly definitions: Definition[] = []
  /** Those in `$defs`, which are in the registry. */
  readonly named = new Map<string, Definition>()
  /** The schemas of members by their JSON text, so that equal ones are kept once. */
  readonly byText = new Map<string, Definition>()
  /** The files whose schemas these refer to. */
  readonly needs = new Set<SchemaFile>()

  constructor(
    readonly path: string,
    readonly uri: string,
  ) {}

  isFree(name: string): boolean {
    return !this.named.has(name) && !BUILT_IN_NAMES.includes(name)
  }

  addNamed(name: string): Definition {
    const definition = this.add(['$defs', name])
    this.named.set(name, definition)
    return definition
  }

  /** A type that only other schemas refer to. Messages call it by `label`, if it has one. */
  addUnlisted(label?: string): Definition {
    const keys = ['x-types', String(this.definitions.length)]
    return this.add(label ? [...keys, '$defs', label] : keys)
  }

  toDocument(isWanted: (definition: Definition) => boolean): InferredDocument | undefined {
    const wanted = this.definitions.filter(isWanted)
    if (!wanted.length) return undefined
    const document: Schema = { $schema: DIALECT, $defs: Object.create(null) }
    for (const { keys, schema } of wanted) {
      let parent = document
      keys.forEach((key, index) => {
        parent[key] ??= index === keys.length - 1 ? schema : Object.create(null)
        parent = parent[key] as Schema
      })
    }
    return { uri: this.uri, document }
  }

  private add(keys: string[]): Definition {
    const definition = { home: this, keys, schema: {}, ...createFindings() }
    this.definitions.push(definition)
    return definition
  }
}

/** All schemas of an app, by source file. */
export class SchemaFiles {
  private readonly files = new Map<string, SchemaFile>()

  constructor(readonly root: string) {}

  get all(): SchemaFile[] {
    return [...this.files.values()]
  }

  of(path: string): SchemaFile {
    const file = this.files.get(path) ?? new SchemaFile(path, this.freeUri(path))
    this.files.set(path, file)
    return file
  }

  /** Drops the schemas of these files and of those that refer to them, and names them all. */
  forget(paths: Iterable<string> = this.files.keys()): Set<string> {
    const dropped = new Set(paths)
    for (const path of dropped) {
      const file = this.files.get(path)
      this.files.delete(path)
      for (const other of this.files.values())
        if (file && other.needs.has(file)) dropped.add(other.path)
    }
    return dropped
  }

  /** A URI cannot rise above its root, so a file outside the root loses its leading `../`. */
  private freeUri(path: string): string {
    const relative = posix.relative(this.root, path).replace(/^(\.\.\/)+/, '')
    let uri = encode(relative).replaceAll(':', '%3A')
    while (this.all.some((file) => file.uri === uri)) uri += '~'
    return uri
  }
}

/** The definitions that these use, however indirectly, nearest first. */
export function reachedFrom(starts: Iterable<Findings>): Set<Findings> {
  const reached = new Set(starts)
  for (const { uses } of reached) for (const next of uses) reached.add(next)
  return reached
}

const MAX_NOTES = 8

/** What is checked loosely in a schema and in all that it reaches. */
export function looseNotes(start: Findings): string[] | undefined {
  const notes = [...new Set([...reachedFrom([start])].flatMap(({ notes }) => [...notes]))]
  if (notes.length <= MAX_NOTES) return notes.length ? notes : undefined
  const shown = notes.slice(0, MAX_NOTES - 1)
  return [...shown, `and ${notes.length - shown.length} more`]
}
