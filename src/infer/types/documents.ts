import { posix } from 'node:path'
import type ts from 'typescript'
import { BUILT_IN_NAMES } from '../../schema/expression.js'
import { escapePointer } from '../../schema/uri.js'
import { diskName } from '../project/sources.js'

export type Schema = Record<string, unknown>

export interface InferredDocument {
  uri: string
  document: object
}

/** Gathers what falls short in a schema, and the other schemas that it refers to. */
export interface Findings {
  notes: Set<string>
  uses: Set<Entry>
}

/** A schema with an address. It is reserved first and filled later, so that types may be recursive. */
export interface Entry extends Findings {
  uri: string
  pointer: string
  schema: Schema
  /** For a type in the registry, from which any program can fill the schema. */
  declaration?: ts.NamedDeclaration
  /** For any other type that a store reaches, the file of the store that came first. */
  owner?: string
}

export interface Part {
  members: [name: string, schema: Schema][]
  types: Schema[]
}

interface Document {
  $schema: string
  $defs: Record<string, Schema>
  /** Schemas that take no name in the registry. */
  'x-types'?: Schema[]
}

const DIALECT = 'https://json-schema.org/draft/2020-12/schema'

/** Makes text safe in a URI and in a type expression. */
function encode(text: string): string {
  const encodeOne = (character: string): string => `%${character.charCodeAt(0).toString(16)}`
  return encodeURI(text).replace(/[#?&()',!]/g, encodeOne)
}

/** The JSON Schema documents of an app: one for each module that declares a type. */
export class Documents {
  private readonly documents = new Map<string, Document>()
  private readonly members = new Map<string, Entry>()

  constructor(private readonly root: string) {}

  /** A URI cannot rise above its root, so a file outside Vite's root loses its leading `../`. */
  uriOf(file: string): string {
    const path = posix.relative(this.root, diskName(file)).replace(/^(\.\.\/)+/, '')
    return encode(path).replaceAll(':', '%3A')
  }

  isFree(uri: string, name: string): boolean {
    return !this.documents.get(uri)?.$defs[name] && !BUILT_IN_NAMES.includes(name)
  }

  /** A type that the app has named. The second of a name in one module is left out of the registry. */
  named(uri: string, name: string): Entry {
    if (!this.isFree(uri, name)) return this.unlisted(uri, name)
    return entry(uri, `/$defs/${encode(name)}`, (this.at(uri).$defs[name] = {}))
  }

  /** A type that only other schemas refer to. Messages call it by `label`, if it has one. */
  unlisted(uri: string, label?: string): Entry {
    const list = (this.at(uri)['x-types'] ??= [])
    const pointer = `/x-types/${list.length}`
    const schema = {}
    list.push(label ? { $defs: { [label]: schema } } : schema)
    if (!label) return entry(uri, pointer, schema)

    return entry(uri, `${pointer}/$defs/${encode(escapePointer(label))}`, schema)
  }

  /** An expression for the schema of a store's member: a precompiled build knows only those. */
  expressionFor(uri: string, member: string, schema: Schema): string {
    const text = JSON.stringify(schema)
    if (text === '{}') return 'unknown'
    const builtIn = BUILT_IN_NAMES.find((name) => text === `{"x-js-type":"${name}"}`)
    if (builtIn) return builtIn
    const named = /^\{"\$ref":"\/([^#"]+#\/\$defs\/[\w$]+)"\}$/.exec(text)
    if (named) return named[1]!
    let known = this.members.get(uri + text)
    if (!known) {
      const base = member.replace(/[^\w.-]/g, '_')
      let name = base
      for (let n = 2; name in this.at(uri).$defs; n++) name = `${base}.${n}`
      this.members.set(uri + text, (known = this.named(uri, name)))
      Object.assign(known.schema, schema)
    }
    return `${uri}#${known.pointer}`
  }

  /** What a module's stores have put in its document: all but the app's named types. */
  partOfStores(uri: string): Part {
    const { $defs = {}, 'x-types': types = [] } = this.documents.get(uri) ?? {}
    const members = Object.entries<Schema>($defs).filter(([name]) => name.includes('.'))
    return { members, types: [...types] }
  }

  isUntouched(uri: string): boolean {
    const { members, types } = this.partOfStores(uri)
    return !members.length && !types.length
  }

  restore(uri: string, { members, types }: Part): void {
    for (const [name, schema] of members) this.at(uri).$defs[name] = schema
    if (types.length) this.at(uri)['x-types'] = [...types]
  }

  list(): InferredDocument[] {
    return [...this.documents].map(([uri, document]) => ({ uri, document }))
  }

  private at(uri: string): Document {
    if (!this.documents.has(uri))
      this.documents.set(uri, { $schema: DIALECT, $defs: Object.create(null) })
    return this.documents.get(uri)!
  }
}

function entry(uri: string, pointer: string, schema: Schema): Entry {
  return { uri, pointer, schema, notes: new Set(), uses: new Set() }
}

export function refer(target: Entry, from: Findings): Schema {
  from.uses.add(target)
  return { $ref: `/${target.uri}#${target.pointer}` }
}

/** The notes of a schema and of all that it reaches, nearest first. */
export function allNotes(start: Findings): string[] {
  const reached = new Set([start])
  for (const { uses } of reached) for (const next of uses) reached.add(next)
  return [...new Set([...reached].flatMap(({ notes }) => [...notes]))]
}
