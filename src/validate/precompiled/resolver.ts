import { BoundedMap } from '../../schema/bounded-map.js'
import { configRevision } from '../../schema/globals.js'
import { boundTypeOf, type TypeResolver, type CompiledType } from '../type-resolver.js'
import type { NamedType } from '../../schema/registry.js'
import { BUILT_IN_NAMES, parseExpression } from '../../schema/expression.js'
import { unknownName } from '../../schema/names.js'
import { NEVER, type SchemaNode, type RefTarget } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { isStandardSchema } from '../../schema/standard-schema.js'
import { standardSchemaNode } from '../standard-schema.js'
import { compile } from './engine.js'
import { keyOf, type Table } from './table.js'

const MAX_CACHED_TYPES = 1000

function refuse(what: string): never {
  throw new SchemaError(
    `${what} was not precompiled. Put it in a file under the Vite plugin's "schemas".`,
  )
}

const refuseRunTimeTypes = (): never => refuse('What is defined at run time')

/** Resolves the types that the build knew. It has no compiler, so it can take no others. */
class PrecompiledResolver implements TypeResolver {
  readonly engine = { compile }
  private named: NamedType[] = []
  private readonly types = new Map<string, RefTarget | string>()
  private readonly cache = new BoundedMap<unknown, CompiledType>(MAX_CACHED_TYPES)

  /** Called by the module that the Vite plugin generates. */
  add(table: Table, named: NamedType[]): void {
    this.named = this.named.concat(named)
    for (const [key, type] of table) this.types.set(key, type)
    configRevision.current++
  }

  define = refuseRunTimeTypes
  load = refuseRunTimeTypes
  unload = refuseRunTimeTypes
  extend = refuseRunTimeTypes
  list = (): NamedType[] => this.named
  /** Checking a part of a value would need a validator for that part, so the whole is checked. */
  stillFits = (): boolean => false
  /** The build has printed the hints. */
  takeHints = (): string[] => []

  resolve(type: unknown): CompiledType {
    const bound = boundTypeOf(type)
    if (bound) return bound.resolver.resolve(bound.type)
    let compiled = this.cache.get(type)
    if (!compiled) {
      const node = this.link(type)
      compiled = { node, validate: compile(node) }
      // An app has only so many expressions, but it may make a Standard Schema for each call.
      if (typeof type === 'string') this.cache.set(type, compiled)
    }
    return compiled
  }

  private link(type: unknown): SchemaNode {
    if (typeof type === 'string')
      return parseExpression(type, {
        has: (name) => this.types.has(name),
        lookUp: (name) => this.lookUp(name),
      })
    if (typeof type === 'boolean') return type ? {} : NEVER
    return isStandardSchema(type) ? standardSchemaNode(type) : refuse('An inline schema')
  }

  private lookUp(name: string): SchemaNode {
    const found = this.types.get(keyOf(name))
    if (typeof found === 'string') throw new SchemaError(found)
    if (found) return { refTarget: found }
    if (name.includes('#')) refuse(`The type ${JSON.stringify(name.slice(0, 200))}`)
    throw unknownName(name, [...this.named.map((each) => each.name), ...BUILT_IN_NAMES])
  }
}

export function createResolver(): TypeResolver {
  return new PrecompiledResolver()
}
