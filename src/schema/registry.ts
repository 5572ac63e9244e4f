import { idOf, isOpenApi } from './dialects.js'
import { resourceOf, SchemaDocument, type DocumentOptions, type LocatedSchema } from './document.js'
import { BUILT_IN_NAMES } from './expression.js'
import { sourceOf } from './generated-types.js'
import { KEYWORDS } from './keywords.js'
import { isRecord } from './kinds.js'
import { findMetaSchema } from './meta-schemas.js'
import { unknownName, ambiguousName } from './names.js'
import { SchemaError } from './schema-error.js'
import { didYouMean } from './spelling.js'
import { inheritDialects } from './split-documents.js'
import { resolveUri, ROOT_URI, showUri } from './uri.js'

export interface LoadOptions {
  /** The name of the document's root schema. */
  name?: string
  /** Where the document lives, for `$ref` and `uri#/pointer`. Nothing is fetched from there. */
  uri?: string
  /** @internal Its names yield to those of every other document. */
  inferred?: boolean
  /** @internal Another document refers to it, so it need not look like a schema. */
  referenced?: boolean
}

/** A type that can be used by name, as the panel and the generated declarations list it. */
export interface NamedType {
  name: string
  /** An expression that reaches this type even if others share its name. */
  address: string
  source: 'defined' | 'loaded' | 'inferred'
  /** No person has declared it: it was generated from a schema file, or named after a member. */
  isGenerated?: true
}

interface LoadedDocument {
  document: SchemaDocument
  /** Loaded with neither `uri` nor `$id`. */
  anonymous: boolean
}

/** Inference marks as minor the types that no store uses, and no reply that a build would check. */
function rankOf({ inferred, source }: SchemaDocument, name: string): string {
  if (!inferred) return 'loaded'
  const minor = (source as { 'x-minorNames'?: string[] })['x-minorNames']
  return minor?.includes(name) ? 'minor' : 'inferred'
}

/** The `uri#/pointer` form of a location, safe to use in an expression. */
export function addressOf({ document, pointer }: LocatedSchema): string {
  const escaped = `${showUri(document.uri)}#${pointer}`
  return escaped.replace(/[\s|&()[\]<>?!,'"`]/g, (character) =>
    // `encodeURIComponent` leaves these four as they are.
    /[()!']/.test(character)
      ? `%${character.charCodeAt(0).toString(16)}`
      : encodeURIComponent(character),
  )
}

/** False for a document that is only a container of named schemas. */
function hasRootSchema(source: unknown): boolean {
  if (!isRecord(source)) return true
  if (isOpenApi(source)) return false
  const keys = Object.keys(source)
  const holdsDefinitions = keys.includes('definitions') || keys.includes('$defs')
  return (
    !holdsDefinitions ||
    keys.some((key) => KEYWORDS.has(key) || key === 'object' || key === 'array')
  )
}

/** Keeps what was defined and loaded, and finds schemas in it by name and by reference. */
export class Registry {
  private readonly defined = new Map<string, SchemaDocument>()
  private readonly loaded = new Set<LoadedDocument>()
  private readonly byUri = new Map<string, LoadedDocument>()
  private readonly metaSchemas = new Map<object, SchemaDocument>()
  private anonymousCount = 0

  createDocument(source: unknown, options: DocumentOptions): SchemaDocument {
    return new SchemaDocument(source, options, (metaUri) => {
      return this.byUri.get(resolveUri(metaUri, ROOT_URI)[0])?.document.source
    })
  }

  define(name: string, type: unknown): void {
    // Deleting first keeps the map in order of arrival, so the latest holder of an `$id` wins.
    this.defined.delete(name)
    this.defined.set(name, this.createDocument(type, { label: name, name }))
  }

  load(source: unknown, options: LoadOptions): void {
    const { name, uri, inferred } = options
    const id = isRecord(source) ? (source.$id ?? source.id) : undefined
    const given = uri ?? (typeof id === 'string' && id[0] !== '#' ? id : undefined)
    const address = given ?? name ?? this.nextAnonymousName()
    const location = resolveUri(address, ROOT_URI)[0]
    const document = this.createDocument(source, {
      label: address.replace(/#$/, ''),
      name,
      uri: location,
      inferred,
    })
    const entry: LoadedDocument = { document, anonymous: given === undefined }
    const uris = uri !== undefined && id !== undefined ? [location, document.root.base] : [location]
    for (const each of uris) this.unload(each)
    for (const each of uris) this.byUri.set(each, entry)
    this.loaded.add(entry)
  }

  private nextAnonymousName(): string {
    this.anonymousCount++
    return `document-${this.anonymousCount}`
  }

  unload(uri: string): void {
    const entry = this.byUri.get(uri)
    if (!entry) return
    this.loaded.delete(entry)
    for (const each of [entry.document.uri, entry.document.root.base]) {
      if (this.byUri.get(each) === entry) this.byUri.delete(each)
    }
  }

  /** The documents that were defined or loaded, other than the inferred ones. */
  documents(): SchemaDocument[] {
    return [...this.defined.values(), ...this.loadedFiles()]
  }

  private loadedFiles(): SchemaDocument[] {
    return [...this.loaded].map(({ document }) => document).filter(({ inferred }) => !inferred)
  }

  /** To be called before linking, since files may be loaded in any order. */
  settleDialects(): void {
    const files = this.loadedFiles()
    inheritDialects(files, (file, from) => this.byUri.get(resolveUri(file, from.uri)[0])?.document)
  }

  /** `from` is the document in which the name stands: its own definitions beat other documents'. */
  findName(name: string, from?: SchemaDocument): LocatedSchema | undefined {
    const own = this.defined.get(name)?.root ?? from?.definition(name)
    if (own) return own
    for (const rank of ['loaded', 'inferred', 'minor']) {
      const entries = [...this.loaded].filter(({ document }) => rankOf(document, name) === rank)
      const located =
        this.findUnique(name, entries, ({ document }) => {
          const root = document.name === name ? document.root : undefined
          return root && hasRootSchema(document.source) ? root : (document.definition(name) ?? root)
        }) ?? this.findUnique(name, entries, ({ document }) => document.anchors().get(name))
      if (located) return located
    }
    return undefined
  }

  /** A name, `#anchor`, `$name` or `uri#/pointer`, as it stands in an expression. */
  resolveName(name: string, from: LocatedSchema): LocatedSchema {
    if (name.includes('#')) return this.resolveReference(name.replace(/^\$/, ''), from)
    const found = this.findName(name, from.document)
    if (found) return found
    if (name[0] === '$') return this.resolveReference(name.slice(1), from)
    const resource = this.findResource(resolveUri(name, from.base)[0], from)
    if (resource) return resource
    throw unknownName(name, [...this.list().map((type) => type.name), ...BUILT_IN_NAMES])
  }

  /** The schema that a `$ref` points at. */
  resolveReference(reference: string, from: LocatedSchema): LocatedSchema {
    const [uri, fragment] = resolveUri(reference, from.base)
    const path = reference.split('#')[0]!
    const resource = path
      ? (this.findResource(uri, from) ??
        // A file whose `$id` is on the web still means the file beside it by a relative path.
        this.byUri.get(resolveUri(path, from.document.uri)[0])?.document.root ??
        this.findName(path, from.document) ??
        this.findByWrittenId(path))
      : resourceOf(from)
    if (!resource) {
      const known = [
        ...this.list().map((type) => type.name),
        ...[...this.byUri.keys()].map(showUri),
      ]
      const advice =
        didYouMean(path, known) || ' Add it with _t.define() or _t.load(document, { uri }).'
      throw new SchemaError(`Nothing is loaded as ${JSON.stringify(path)}.${advice}`)
    }
    const { document } = resource
    const located = this.findFragment(resource, fragment, {
      lenient: !path && Boolean(from.dialect.shorthand),
    })
    if (located) return located
    const last = fragment.slice(fragment.lastIndexOf('/') + 1)
    const near = didYouMean(last, [...document.definitionNames(), ...document.anchors().keys()])
    throw new SchemaError(`The reference ${JSON.stringify(reference)} points at nothing.${near}`)
  }

  /**
   * By the spec a relative `$id` depends on its file's folder, but people use it as a global name.
   */
  private findByWrittenId(id: string): LocatedSchema | undefined {
    return this.findUnique(id, [...this.loaded], ({ document }) => {
      const { source, root } = document
      const written = isRecord(source)
        ? idOf(source, { ...root.dialect, refStandsAlone: false })
        : undefined
      return written?.replace(/#$/, '') === id ? root : undefined
    })
  }

  /**
   * Whether the schema only refers to the other, as the root of a split document does to its parts.
   */
  private isAliasOf(alias: LocatedSchema, other: LocatedSchema): boolean {
    const reference = isRecord(alias.schema) ? alias.schema.$ref : undefined
    if (typeof reference !== 'string' || alias.schema === other.schema) return false
    // Not through `resolveReference`, which looks up names in its turn.
    const [uri, fragment] = resolveUri(reference, alias.base)
    const document = this.byUri.get(uri)?.document
    const target = document && this.findFragment(document.root, fragment, { lenient: false })
    return target?.schema === other.schema
  }

  /** If `lenient`, a pointer may also start at the document's root, and `#Item` may name a type. */
  private findFragment(
    resource: LocatedSchema,
    fragment: string,
    { lenient }: { lenient: boolean },
  ): LocatedSchema | undefined {
    if (!fragment) return resource
    const { document } = resource
    const isPointer = fragment.startsWith('/')
    const found = isPointer
      ? document.follow(resource, fragment)
      : document.index.anchors.get(`${resource.base}#${fragment}`)
    if (found || !lenient) return found
    return isPointer ? document.follow(document.root, fragment) : this.findName(fragment, document)
  }

  /** The loaded documents as they were given, by URI, oldest first. */
  sources(): Map<string, unknown> {
    return new Map([...this.loaded].map(({ document }) => [document.uri, document.source]))
  }

  list(): NamedType[] {
    const types: NamedType[] = [...this.defined.keys()].map((name) => ({
      name,
      address: name,
      source: 'defined',
    }))
    for (const { document } of this.loaded) {
      const schemas = document.anchors()
      for (const name of document.definitionNames()) schemas.set(name, document.definition(name)!)
      if (document.name && hasRootSchema(document.source)) schemas.set(document.name, document.root)
      const source = document.inferred ? 'inferred' : 'loaded'
      for (const [name, located] of schemas) {
        const isGenerated = document.inferred && (/^[^<]*\./.test(name) || sourceOf(located.schema))
        types.push({
          name,
          address: addressOf(located),
          source,
          ...(isGenerated && { isGenerated: true }),
        })
      }
    }
    return types
  }

  /** What `find` finds in one of the documents. It throws if different documents have a match. */
  private findUnique(
    name: string,
    entries: LoadedDocument[],
    find: (entry: LoadedDocument) => LocatedSchema | undefined,
  ): LocatedSchema | undefined {
    const found = entries.flatMap((entry) => {
      const located = find(entry)
      return located ? [{ located, entry }] : []
    })
    const originals = found.filter(
      (match) => !found.some((other) => this.isAliasOf(match.located, other.located)),
    )
    // Aliases that only refer to each other are for the linker to report.
    const matches = originals.length ? originals : found
    const latest = matches.at(-1)
    if (!latest) return undefined
    // A module that runs twice loads its document twice, and that is no clash.
    const isRepeat = ({ entry }: { entry: LoadedDocument }): boolean =>
      entry === latest.entry ||
      (entry.anonymous &&
        latest.entry.anonymous &&
        JSON.stringify(entry.document.source) === JSON.stringify(latest.entry.document.source))
    if (matches.every(isRepeat)) return latest.located
    throw ambiguousName(
      name,
      matches.map(({ located }) => addressOf(located)),
    )
  }

  /** The schema that has this URI, looked for in the cheapest places first. */
  private findResource(uri: string, from: LocatedSchema): LocatedSchema | undefined {
    const own = from.document.root
    if (uri === own.base && uri !== ROOT_URI) return own
    const loaded = this.byUri.get(uri)?.document.root
    if (loaded) return loaded
    const embedded = from.document.index.resources.get(uri)
    if (embedded) return embedded
    const metaSchema = findMetaSchema(uri)
    if (metaSchema) {
      if (!this.metaSchemas.has(metaSchema)) {
        this.metaSchemas.set(metaSchema, this.createDocument(metaSchema, { label: uri, uri }))
      }
      return this.metaSchemas.get(metaSchema)!.root
    }
    // Only now is it worth walking other documents for a nested `$id`.
    if (this.defined.has(showUri(uri))) return undefined
    const others = [...[...this.loaded].map((entry) => entry.document), ...this.defined.values()]
    return others
      .reverse()
      .find((other) => other.index.resources.has(uri))
      ?.index.resources.get(uri)
  }
}
