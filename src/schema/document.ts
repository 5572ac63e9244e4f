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
import { escapePointer, parsePointer, resolveUri } from './uri.js'

/** A schema, with what it takes from its surroundings. */
export interface LocatedSchema {
  schema: unknown
  document: SchemaDocument
  pointer: string
  dialect: Dialect
  /** The URI against which its references resolve. */
  base: string
  /** The nearest schema above with a URI of its own, where `#` points. Absent if this is one. */
  resource?: LocatedSchema
}

interface Index {
  resources: Map<string, LocatedSchema>
  /** By `uri#name`. */
  anchors: Map<string, LocatedSchema>
  /** By resource URI, then by name. `$recursiveAnchor` has the empty name. */
  dynamicAnchors: Map<string, Map<string, LocatedSchema>>
}

const CONTAINERS = ['/$defs', '/definitions', '/components/schemas']

export function resourceOf(place: LocatedSchema): LocatedSchema {
  return place.resource ?? place
}

/** A loaded document, a defined type or an inline schema. It is not walked until it must be. */
export class SchemaDocument {
  private rootPlace?: LocatedSchema
  private builtIndex?: Index

  constructor(
    readonly source: unknown,
    readonly uri: string,
    /** What error messages call it. */
    readonly label: string,
    /** The name of its root, if it has one. */
    readonly name: string | undefined,
    private readonly findMetaSchema: (uri: string) => unknown,
  ) {}

  get root(): LocatedSchema {
    const { source } = this
    const dialect = isRecord(source) && isOpenApi(source) ? openApiDialect(source) : UNDECLARED
    return (this.rootPlace ??= this.enter({
      schema: source,
      document: this,
      pointer: '',
      dialect,
      base: this.uri,
    }))
  }

  /** The place of a schema that is nested in `parent` under `keys`. */
  child(parent: LocatedSchema, schema: unknown, ...keys: (string | number)[]): LocatedSchema {
    const pointer = keys.reduce<string>(
      (path, key) => `${path}/${escapePointer(key)}`,
      parent.pointer,
    )
    return this.enter({ ...parent, schema, pointer, resource: resourceOf(parent) })
  }

  follow(start: LocatedSchema, pointer: string): LocatedSchema | undefined {
    let place = start
    let value = start.schema
    let keys: string[] = []
    for (const key of parsePointer(pointer)) {
      if (!isObjectLike(value) || !Object.hasOwn(value, key)) return undefined
      value = value[key]
      keys.push(key)
      // In a map or list of schemas, `id` is a member's name, not an identifier.
      if (keys.length === 1 && holdsSchemas(key, value) === 'many') continue
      if (keys.length <= 2 && !holdsSchemas(keys[0]!, value)) continue
      place = this.child(place, value, ...keys)
      keys = []
    }
    return keys.length ? this.child(place, value, ...keys) : place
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
    return new Map(entries.map(([uri, place]) => [uri.slice(uri.indexOf('#') + 1), place]))
  }

  get index(): Index {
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

  /** Applies a schema's own `$schema` and `$id` to its place. */
  private enter(place: LocatedSchema): LocatedSchema {
    const { schema } = place
    if (!isRecord(schema) || isStandardSchema(schema)) return place
    const { $schema } = schema
    if (typeof $schema === 'string') {
      place.dialect = declaredDialect($schema, () => this.findMetaSchema($schema))
    }
    // Beside `$ref` an old draft ignores the id, but a document must stay reachable by it.
    const id = idOf(
      schema,
      place.resource ? place.dialect : { ...place.dialect, refStandsAlone: false },
    )
    if (id && !id.startsWith('#')) {
      place.base = resolveUri(id, place.base)[0]
      place.resource = undefined
    }
    return place
  }

  private addToIndex(place: LocatedSchema, seen: Set<unknown>): void {
    const { schema, base, dialect } = place
    if (!isRecord(schema) || isStandardSchema(schema) || seen.has(schema)) return
    seen.add(schema)
    const { resources, anchors, dynamicAnchors } = this.index
    if (!place.resource) resources.set(base, place)
    const fragment = resolveUri(idOf(schema, dialect) ?? '', base)[1]
    for (const name of [fragment, schema.$anchor, schema.$dynamicAnchor]) {
      if (typeof name === 'string' && name && name[0] !== '/') anchors.set(`${base}#${name}`, place)
    }
    const dynamic = schema.$recursiveAnchor === true ? '' : schema.$dynamicAnchor
    if (typeof dynamic === 'string') {
      dynamicAnchors.set(base, (dynamicAnchors.get(base) ?? new Map()).set(dynamic, place))
    }
    for (const [keyword, value] of Object.entries(schema)) {
      const holds = holdsSchemas(keyword, value)
      if (holds === 'one') this.addToIndex(this.child(place, value, keyword), seen)
      if (holds !== 'many' || !isObjectLike(value)) continue
      for (const [key, member] of Object.entries(value)) {
        this.addToIndex(this.child(place, member, keyword, key), seen)
      }
    }
  }
}
