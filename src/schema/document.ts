import {
  declaredDialect,
  idOf,
  isOpenApi,
  openApiDialect,
  UNDECLARED,
  type Dialect,
} from './dialects.js'
import { holdsSchemas } from './keywords.js'
import { isObjectLike, isRecord } from './kinds.js'
import { isStandardSchema } from './standard-schema.js'
import { escapePointer, parsePointer, resolveUri, ROOT_URI } from './uri.js'

/**
 * A schema as the user wrote it, and where it stands. The schema alone cannot be linked, since its
 * dialect and the meaning of its references depend on the schemas around it.
 */
export interface LocatedSchema {
  schema: unknown
  document: SchemaDocument
  /** The JSON pointer from the document's root. */
  pointer: string
  dialect: Dialect
  /** The URI against which its references resolve. */
  base: string
  /** The nearest schema above with a URI of its own, where `#` points. Absent if this is one. */
  resource?: LocatedSchema
}

/** All that references can reach in a document other than by pointer. */
interface DocumentIndex {
  /** The schemas that have a URI of their own, by that URI. */
  resources: Map<string, LocatedSchema>
  /** By `uri#name`. */
  anchors: Map<string, LocatedSchema>
  /** By resource URI, then by name. `$recursiveAnchor` has the empty name. */
  dynamicAnchors: Map<string, Map<string, LocatedSchema>>
}

/** Where documents keep their named schemas. */
const CONTAINERS = ['/$defs', '/definitions', '/components/schemas']

/** The schema that `#` means at this location. */
export function resourceOf(located: LocatedSchema): LocatedSchema {
  return located.resource ?? located
}

export interface DocumentOptions {
  /** What error messages call the document. Empty for an inline schema. */
  label: string
  /** The name of its root schema. */
  name?: string
  uri?: string
  /** Whether it was made from the app's TypeScript types. */
  inferred?: boolean
}

/** A loaded document, a defined type or an inline schema. It is not walked until it must be. */
export class SchemaDocument {
  readonly uri: string
  readonly label: string
  readonly name: string | undefined
  readonly inferred: boolean
  private defaultDialect = UNDECLARED
  private locatedRoot?: LocatedSchema
  private builtIndex?: DocumentIndex

  constructor(
    readonly source: unknown,
    { uri = ROOT_URI, label, name, inferred = false }: DocumentOptions,
    private readonly findMetaSchema: (uri: string) => unknown,
  ) {
    this.uri = uri
    this.label = label
    this.name = name
    this.inferred = inferred
  }

  get root(): LocatedSchema {
    const { source } = this
    const dialect =
      isRecord(source) && isOpenApi(source) ? openApiDialect(source) : this.defaultDialect
    this.locatedRoot ??= this.enter({
      schema: source,
      document: this,
      pointer: '',
      dialect,
      base: this.uri,
    })
    return this.locatedRoot
  }

  /** Sets the dialect of a document that names none, or with `undefined` takes that back. */
  inheritDialect(dialect = UNDECLARED): void {
    if (dialect === this.defaultDialect) return
    this.defaultDialect = dialect
    this.locatedRoot = undefined
    this.builtIndex = undefined
  }

  /** Locates a schema that is nested in `parent` under `keys`. */
  child(parent: LocatedSchema, schema: unknown, ...keys: (string | number)[]): LocatedSchema {
    const pointer = keys.reduce<string>(
      (path, key) => `${path}/${escapePointer(key)}`,
      parent.pointer,
    )
    return this.enter({ ...parent, schema, pointer, resource: resourceOf(parent) })
  }

  /** The schema that a JSON pointer leads to, with each `$id` and `$schema` on the way applied. */
  follow(start: LocatedSchema, pointer: string): LocatedSchema | undefined {
    let located = start
    let value = start.schema
    let keys: string[] = []
    for (const key of parsePointer(pointer)) {
      if (!isObjectLike(value) || !Object.hasOwn(value, key)) return undefined
      value = value[key]
      keys.push(key)
      // In a map or list of schemas, `id` is a member's name, not an identifier.
      if (keys.length === 1 && holdsSchemas(key, value) === 'many') continue
      if (keys.length <= 2 && !holdsSchemas(keys[0]!, value)) continue
      located = this.child(located, value, ...keys)
      keys = []
    }
    return keys.length ? this.child(located, value, ...keys) : located
  }

  definition(name: string): LocatedSchema | undefined {
    for (const container of CONTAINERS) {
      const members = this.container(container)
      if (members && Object.hasOwn(members, name)) {
        return this.follow(this.root, `${container}/${escapePointer(name)}`)
      }
    }
    return undefined
  }

  definitionNames(): string[] {
    return CONTAINERS.flatMap((container) => Object.keys(this.container(container) ?? {}))
  }

  /** Anchors by their bare names. */
  anchors(): Map<string, LocatedSchema> {
    const entries = [...this.index.anchors]
    return new Map(entries.map(([uri, located]) => [uri.slice(uri.indexOf('#') + 1), located]))
  }

  get index(): DocumentIndex {
    if (!this.builtIndex) {
      this.builtIndex = { resources: new Map(), anchors: new Map(), dynamicAnchors: new Map() }
      const seen = new Set<unknown>()
      this.addToIndex(this.root, seen)
      for (const name of this.definitionNames()) this.addToIndex(this.definition(name)!, seen)
    }
    return this.builtIndex
  }

  private container(pointer: string): Record<string, unknown> | undefined {
    const source = isRecord(this.source) ? this.source : {}
    const members =
      pointer === '/components/schemas'
        ? (source.components as { schemas?: unknown } | undefined)?.schemas
        : source[pointer.slice(1)]
    return isRecord(members) ? members : undefined
  }

  /** Applies a schema's own `$schema` and `$id` to its location. */
  private enter(located: LocatedSchema): LocatedSchema {
    const { schema } = located
    if (!isRecord(schema) || isStandardSchema(schema)) return located
    const { $schema } = schema
    if (typeof $schema === 'string') {
      located.dialect = declaredDialect($schema, () => this.findMetaSchema($schema))
    }
    // Beside `$ref` an old draft ignores the id, but a document must stay reachable by it.
    const id = idOf(
      schema,
      located.resource ? located.dialect : { ...located.dialect, refStandsAlone: false },
    )
    if (id && !id.startsWith('#')) {
      located.base = resolveUri(id, located.base)[0]
      located.resource = undefined
    }
    return located
  }

  private addToIndex(located: LocatedSchema, seen: Set<unknown>): void {
    const { schema, base, dialect } = located
    if (!isRecord(schema) || isStandardSchema(schema) || seen.has(schema)) return
    seen.add(schema)
    const { resources, anchors, dynamicAnchors } = this.index
    if (!located.resource) resources.set(base, located)
    const fragment = resolveUri(idOf(schema, dialect) ?? '', base)[1]
    for (const name of [fragment, schema.$anchor, schema.$dynamicAnchor]) {
      if (typeof name === 'string' && name && name[0] !== '/')
        anchors.set(`${base}#${name}`, located)
    }
    const dynamic = schema.$recursiveAnchor === true ? '' : schema.$dynamicAnchor
    if (typeof dynamic === 'string') {
      dynamicAnchors.set(base, (dynamicAnchors.get(base) ?? new Map()).set(dynamic, located))
    }
    for (const [keyword, value] of Object.entries(schema)) {
      const holds = holdsSchemas(keyword, value)
      if (holds === 'one') this.addToIndex(this.child(located, value, keyword), seen)
      if (holds !== 'many' || !isObjectLike(value)) continue
      for (const [key, member] of Object.entries(value)) {
        this.addToIndex(this.child(located, member, keyword, key), seen)
      }
    }
  }
}
