import { BoundedMap } from '../bounded-map.js'
import {
  boundTypeOf,
  revision,
  type Catalog,
  type CompiledType,
  type NamedType,
} from '../catalog.js'
import { BUILT_IN_NAMES, parseExpression } from '../expression.js'
import { unknownName } from '../names.js'
import { NEVER, type SchemaNode, type Unit } from '../node.js'
import { SchemaError } from '../schema-error.js'
import { isStandardSchema, standardSchemaNode } from '../standard-schema.js'
import { PrecompiledEngine } from './engine.js'
import { keyOf, type Table } from './table.js'

const MOST_CACHED_TYPES = 1000

function refuse(what: string): never {
  throw new SchemaError(
    `${what} cannot be used in a precompiled build. Name the type in a file under the Vite plugin's "schemas", or set production: 'keep'.`,
  )
}

/** The catalog of a precompiled build: the types that the build knew, and no compiler. */
export class PrecompiledCatalog implements Catalog {
  readonly engine = new PrecompiledEngine()
  private named: NamedType[] = []
  private readonly types = new Map<string, Unit | string>()
  private readonly cache = new BoundedMap<unknown, CompiledType>(MOST_CACHED_TYPES)

  /** Called by generated code. */
  add({ named, types, parts }: Table): void {
    this.named = this.named.concat(named)
    for (const [key, type] of types) this.types.set(key, type)
    for (const part of parts) this.engine.parts.set(part.node, part)
    revision.current++
  }

  define = (): void => refuse('define()')
  load = (): void => refuse('load()')
  unload = this.load
  extend = (): void => refuse('A custom format or keyword')
  list = (): NamedType[] => this.named
  stillFits = (): boolean => false
  takeHints = (): string[] => []

  resolve(type: unknown): CompiledType {
    const bound = boundTypeOf(type)
    if (bound) return bound.catalog.resolve(bound.type)
    let compiled = this.cache.get(type)
    if (!compiled) {
      const node = this.link(type)
      this.cache.set(type, (compiled = { node, validate: this.engine.compile(node) }))
    }
    return compiled
  }

  private link(type: unknown): SchemaNode {
    if (typeof type === 'boolean') return type ? {} : NEVER
    if (isStandardSchema(type)) return standardSchemaNode(type)
    if (typeof type !== 'string') refuse('An inline schema')
    return parseExpression(type, (name) => {
      const unit = this.types.get(keyOf(name))
      if (typeof unit === 'string') throw new SchemaError(unit)
      if (unit) return { unit }
      if (name.includes('#')) refuse(`The address ${JSON.stringify(name)}`)
      throw unknownName(name, [...this.named.map((each) => each.name), ...BUILT_IN_NAMES])
    })
  }
}

export function createCatalog(): Catalog {
  return new PrecompiledCatalog()
}
