import { BUILT_IN_NAMES } from '../../schema/expression.js'
import { escapePointer } from '../../schema/uri.js'
import { relativePath } from '../files.js'

export type Schema = Record<string, unknown>

/** Gathers what falls short in a schema, and the other schemas that it refers to. */
export interface Findings {
  notes: Set<string>
  /** Their addresses. */
  uses: Set<string>
  /** Whether the compiler could not find one of its types. */
  lacksType?: boolean
  /** They are those of a prop, or of a place that was found by its type. */
  isOutsideOnly?: boolean
}

/** A schema with an address. It is reserved first and filled later, so that types may be recursive. */
export interface Definition extends Findings {
  address: string
  /** The source file in whose document it is. */
  home: string
  /** The keys that lead to the schema in that document. */
  keys: string[]
  schema: Schema
  /** For one of the app's named types, which declaration under which tsconfig it stands for. */
  declaration?: { index: number; config: string }
}

/**
 * The schemas that were made for one source file, which become one JSON Schema document. They are
 * plain data, so they outlast the compiler's program, and can be saved.
 */
export interface SchemaFile {
  path: string
  uri: string
  definitions: Definition[]
  /** Those in `$defs`, which are in the registry. */
  named: Map<string, Definition>
  /** The schemas of members by their JSON text, so that equal ones are kept once. */
  byText: Map<string, Definition>
  /** The files whose schemas these refer to. */
  needs: Set<string>
  /** The files whose lines they name. */
  cites: Set<string>
}

const DIALECT = 'https://json-schema.org/draft/2020-12/schema'

/** Makes text safe in a URI and in a type expression. */
function encode(text: string): string {
  const encodeOne = (character: string): string => `%${character.charCodeAt(0).toString(16)}`
  return encodeURI(text).replace(/[#?&()',!]/g, encodeOne)
}

export function createFindings(): Findings {
  return { notes: new Set(), uses: new Set() }
}

export function isFree(file: SchemaFile, name: string): boolean {
  return !file.named.has(name) && !BUILT_IN_NAMES.includes(name)
}

function add(file: SchemaFile, keys: string[]): Definition {
  const address = `${file.uri}#/${keys.map((key) => encode(escapePointer(key))).join('/')}`
  const definition = { address, home: file.path, keys, schema: {}, ...createFindings() }
  file.definitions.push(definition)
  return definition
}

export function addNamed(file: SchemaFile, name: string): Definition {
  const definition = add(file, ['$defs', name])
  file.named.set(name, definition)
  return definition
}

/** A type that only other schemas refer to. Messages call it by `label`, if it has one. */
export function addUnlisted(file: SchemaFile, label?: string): Definition {
  const keys = ['x-types', String(file.definitions.length)]
  return add(file, label ? [...keys, '$defs', label] : keys)
}

/**
 * The JSON text of the document with these definitions, which are of one file.
 * @param minor The names that give way to another document's type of the same name.
 */
export function documentOf(definitions: Definition[], minor: string[] = []): string {
  const document: Schema = { $schema: DIALECT, $defs: Object.create(null) }
  if (minor.length) document['x-minorNames'] = minor
  for (const { keys, schema } of definitions) {
    let parent = document
    keys.forEach((key, index) => {
      parent[key] ??= index === keys.length - 1 ? schema : Object.create(null)
      parent = parent[key] as Schema
    })
  }
  return JSON.stringify(document)
}

/**
 * A text that is equal for one type in whichever file it is used. Each file has its own copy of a
 * type without a name, so that is written out in place of its address.
 */
export function speltOut(schema: Schema, { definitions }: SchemaFile): string {
  const unlisted = definitions.filter(({ keys }) => keys[0] === 'x-types')
  const byRef = new Map<unknown, Schema>(unlisted.map((each) => [`/${each.address}`, each.schema]))
  const met = new Map<Schema, number>()
  return JSON.stringify(schema, (key, value: unknown) => {
    const target = key === '$ref' ? byRef.get(value) : undefined
    if (!target) return value
    if (met.has(target)) return met.get(target)
    met.set(target, met.size)
    return target
  })
}

/** All schemas of an app. */
export class SchemaFiles {
  constructor(
    readonly root: string,
    readonly byPath = new Map<string, SchemaFile>(),
  ) {}

  get all(): SchemaFile[] {
    return [...this.byPath.values()]
  }

  of(path: string): SchemaFile {
    const file = this.byPath.get(path) ?? {
      path,
      uri: this.freeUri(path),
      definitions: [],
      named: new Map(),
      byText: new Map(),
      needs: new Set(),
      cites: new Set(),
    }
    this.byPath.set(path, file)
    return file
  }

  /** These files, and those whose schemas refer to theirs, however indirectly. */
  withUsers(paths: Iterable<string>): Set<string> {
    const reached = new Set(paths)
    for (const path of reached)
      for (const other of this.byPath.values()) if (other.needs.has(path)) reached.add(other.path)
    return reached
  }

  /** Every definition, by its address. */
  index(): Map<string, Definition> {
    const definitions = this.all.flatMap((file) => file.definitions)
    return new Map(definitions.map((definition) => [definition.address, definition]))
  }

  /** A URI cannot rise above its root, so a file outside the root loses its leading `../`. */
  private freeUri(path: string): string {
    const relative = relativePath(this.root, path).replace(/^(\.\.\/)+/, '')
    let uri = encode(relative).replaceAll(':', '%3A')
    while (this.all.some((file) => file.uri === uri)) uri += '~'
    return uri
  }
}

/** These, and the definitions that they use, however indirectly, nearest first. */
export function reachedFrom(
  starts: Iterable<Findings>,
  index: Map<string, Definition>,
): Set<Findings> {
  const reached = new Set(starts)
  for (const { uses } of reached) {
    for (const address of uses) {
      const next = index.get(address)
      if (next) reached.add(next)
    }
  }
  return reached
}

const MAX_NOTES = 8

/** What is checked loosely in some schemas. */
export function looseNotes(findings: Iterable<Findings>): string[] | undefined {
  const notes = [...new Set([...findings].flatMap(({ notes }) => [...notes]))]
  if (notes.length <= MAX_NOTES) return notes.length ? notes : undefined
  const shown = notes.slice(0, MAX_NOTES - 1)
  return [...shown, `and ${notes.length - shown.length} more`]
}
