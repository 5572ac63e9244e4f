import type { Format, KeywordDefinition } from 'ajv'
import type { Engine } from './engine.js'
import type { LoadOptions, NamedType } from '../schema/registry.js'
import type { Key, SchemaNode, Validate } from '../schema/node.js'

export interface Extensions {
  /** Further values for `format`, as Ajv takes them. */
  formats?: Record<string, Format>
  /** Further keywords, as Ajv takes them. */
  keywords?: KeywordDefinition[]
}

export interface CompiledType {
  node: SchemaNode
  validate: Validate
}

/** Members of the container at `path` were set, added or removed. */
export interface Change {
  path: Key[]
  keys: Key[]
}

/** A guard's types. A precompiled build swaps in a resolver of its own, without registry or compiler. */
export interface TypeResolver {
  define(types: Record<string, unknown>): void
  load(document: unknown, options?: LoadOptions): void
  unload(uri: string): void
  extend(extensions: Extensions): void
  list(): NamedType[]
  /** Throws `SchemaError`. */
  resolve(type: unknown): CompiledType
  /** Compiles any node of a resolved type, or one made from such nodes. */
  engine: Engine
  /**
   * For a value that fitted the node before `change`: true if it surely still does. It looks at as
   * little of the value as the schema allows. False asks for a full check.
   */
  stillFits(node: SchemaNode, value: unknown, change: Change): boolean
  /** Hands over the hints that were found since the last call. */
  takeHints(): string[]
}

/** A checker carries its type and resolver under this key. */
export const BOUND: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.type')

export interface BoundType {
  type: unknown
  resolver: TypeResolver
}

export function boundTypeOf(type: unknown): BoundType | undefined {
  return typeof type === 'function' && Object.hasOwn(type, BOUND)
    ? (type as unknown as Record<typeof BOUND, BoundType>)[BOUND]
    : undefined
}
