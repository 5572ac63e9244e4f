import type { Format, KeywordDefinition } from 'ajv'
import type { Engine } from './engine/engine.js'
import type { Key, SchemaNode, Validate } from './node.js'

export interface LoadOptions {
  /** The name of the document's root schema. */
  name?: string
  /** Where the document lives, for `$ref` and `uri#/pointer`. Nothing is fetched from there. */
  uri?: string
  /** @internal Its names yield to those of every other document. */
  inferred?: boolean
}

export interface Extensions {
  /** Further values for `format`, as Ajv takes them. */
  formats?: Record<string, Format>
  /** Further keywords, as Ajv takes them. */
  keywords?: KeywordDefinition[]
}

export interface NamedType {
  name: string
  /** An expression that reaches this type even if others share its name. */
  address: string
  origin: 'defined' | 'loaded' | 'inferred'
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

/** A guard's types. A precompiled build swaps in a catalog of its own, without registry or compiler. */
export interface Catalog {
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

/**
 * Counts changes to any catalog or mode. Checkers keep their validator and mode while it stands,
 * so one comparison per call keeps them current.
 */
export const revision = { current: 0 }

/** A checker carries its type and catalog under this key. */
export const BOUND: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.type')

export interface BoundType {
  type: unknown
  catalog: Catalog
}

export function boundTypeOf(type: unknown): BoundType | undefined {
  return typeof type === 'function' && Object.hasOwn(type, BOUND)
    ? (type as unknown as Record<typeof BOUND, BoundType>)[BOUND]
    : undefined
}
