import type { Format, KeywordDefinition } from 'ajv'
import type { Engine } from './engine.js'
import type { LoadOptions, NamedType } from '../schema/registry.js'
import type { Key, SchemaNode, Validate } from '../schema/node.js'

/** What a user adds to JSON Schema. */
export interface Extensions {
  /** Further values for `format`, as Ajv takes them. */
  formats?: Record<string, Format>
  /** Further keywords, as Ajv takes them. */
  keywords?: KeywordDefinition[]
}

/**
 * A type that is ready for use: the validator tests values, and the node helps to explain failures.
 */
export interface CompiledType {
  node: SchemaNode
  validate: Validate
}

/** Members of the container at `path` were set, added or removed. */
export interface Change {
  path: Key[]
  keys: Key[]
}

/**
 * Holds one guard's named types, and turns any type into a validator. It is an interface so that a
 * precompiled build can swap in a resolver that needs neither the linker nor Ajv.
 */
export interface TypeResolver {
  /** Adds or replaces named types. */
  define(types: Record<string, unknown>): void
  /** Adds a JSON Schema or OpenAPI document. */
  load(document: unknown, options?: LoadOptions): void
  unload(uri: string): void
  extend(extensions: Extensions): void
  list(): NamedType[]
  /** What has been loaded, by absolute URI. A precompiled build keeps no documents. */
  documents?(): Map<string, unknown>
  /** Throws `SchemaError`. */
  resolve(type: unknown): CompiledType
  /** Compiles any node of a resolved type, or one made from such nodes. */
  engine: Engine
  /**
   * For a value that fitted the node before `change`: true if it surely still does. It looks at as
   * little of the value as the schema allows. False means only that the whole must be validated.
   */
  stillFits(node: SchemaNode, value: unknown, change: Change): boolean
  /**
   * The warnings about likely mistakes in schemas, such as a misspelt keyword, since the last call.
   */
  takeHints(): string[]
}

/** A checker, which is what `_t(type)` returns, carries its `BoundType` under this key. */
export const BOUND: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.type')

/** A type together with the resolver that knows the names in it. */
export interface BoundType {
  type: unknown
  resolver: TypeResolver
}

/** What a checker stands for, or nothing if `type` is no checker. */
export function boundTypeOf(type: unknown): BoundType | undefined {
  return typeof type === 'function' && Object.hasOwn(type, BOUND)
    ? (type as unknown as Record<typeof BOUND, BoundType>)[BOUND]
    : undefined
}
