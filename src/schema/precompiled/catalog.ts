import { boundTypeOf, type Catalog, type CompiledType, type NamedType } from '../catalog.js'
import { parseExpression } from '../expression.js'
import { NEVER, type SchemaNode, type Unit } from '../node.js'
import { SchemaError } from '../schema-error.js'
import { isStandardSchema, standardSchemaNode } from '../standard-schema.js'
import { compile } from './engine.js'
import { keyOf, type Table } from './table.js'

function refuse(what: string): never {
  throw new SchemaError(
    `${what} was not precompiled. Put it in a file under the Vite plugin's "schemas".`,
  )
}

/** The rest of a catalog is asked for only under `__FULL__`. */
type PrecompiledCatalog = Pick<Catalog, 'resolve' | 'engine' | 'define' | 'load' | 'extend'>

/** The catalog of a precompiled build: the types that the build knew, and no compiler. */
export function createCatalog(): PrecompiledCatalog {
  const types = new Map<string, Unit | string>()
  const named: NamedType[] = []
  const cache = new Map<unknown, CompiledType>()

  function lookUp(name: string): SchemaNode {
    const unit = __USES__.names && types.get(keyOf(name))
    if (typeof unit === 'string') throw new SchemaError(unit)
    return unit ? { unit } : refuse(`The type ${JSON.stringify(name.slice(0, 200))}`)
  }

  function link(type: unknown): SchemaNode {
    if (typeof type === 'string') return parseExpression(type, lookUp)
    if (typeof type === 'boolean') return type ? {} : NEVER
    return __USES__.standard && isStandardSchema(type)
      ? standardSchemaNode(type)
      : refuse('An inline schema')
  }

  function resolve(type: unknown): CompiledType {
    const bound = boundTypeOf(type)
    if (bound) return bound.catalog.resolve(bound.type)
    let compiled = cache.get(type)
    if (!compiled) {
      const node = link(type)
      compiled = { node, validate: compile(node) }
      // An app has only so many expressions, but it may make a Standard Schema for each call.
      if (typeof type === 'string') cache.set(type, compiled)
    }
    return compiled
  }

  /** Called by generated code. */
  function add(table: Table, forPanel: NamedType[]): void {
    if (__USES__.panel) for (const type of forPanel) named.push(type)
    for (const [key, type] of table) types.set(key, type)
  }

  const refuseMore = (): never => refuse('What is defined at run time')
  return {
    resolve,
    engine: { compile },
    define: refuseMore,
    load: refuseMore,
    extend: refuseMore,
    ...(__USES__.names && { add }),
    ...(__USES__.panel && { list: () => named }),
  }
}
