import { BoundedMap } from '../schema/bounded-map.js'
import { configRevision } from '../schema/globals.js'
import {
  boundTypeOf,
  type TypeResolver,
  type Change,
  type CompiledType,
  type Extensions,
} from './type-resolver.js'
import type { LoadOptions, NamedType } from '../schema/registry.js'
import { AjvEngine } from './ajv/ajv-engine.js'
import { errorsOf } from './engine.js'
import { BUILT_IN_NAMES } from '../schema/expression.js'
import { isKnownKeyword } from '../schema/keywords.js'
import { isRecord } from '../schema/kinds.js'
import { Linker } from '../schema/link/linker.js'
import type { SchemaNode } from '../schema/node.js'
import { isPlainObject } from '../schema/reactive.js'
import { stillFits } from './incremental.js'
import { Registry, whyNotADocument } from '../schema/registry.js'
import { messageOf, SchemaError } from '../schema/schema-error.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { standardSchemaNode } from './standard-schema.js'
import { resolveUri, ROOT_URI } from '../schema/uri.js'

const MAX_CACHED_TYPES = 1000
const MAX_CACHE_KEY_LENGTH = 4000

/** The text of a small inline schema that is pure JSON, by which a fresh copy finds its validator. */
function cacheKey(schema: object): string | undefined {
  let budget = MAX_CACHE_KEY_LENGTH
  try {
    return JSON.stringify(schema, function (this: Record<string, unknown>, key, value: unknown) {
      const json =
        typeof value === 'object'
          ? value === null ||
            Array.isArray(value) ||
            (isPlainObject(value) && !isStandardSchema(value))
          : typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
      budget -= key.length + (typeof value === 'string' ? value.length : 1)
      if (!json || value !== this[key] || budget < 0) throw new TypeError()
      return value
    })
  } catch {
    return undefined
  }
}

/** Links and compiles types when they are first used. */
export class CompilingResolver implements TypeResolver {
  private readonly registry = new Registry()
  private extensions: Required<Extensions> = { formats: {}, keywords: [] }
  engine = new AjvEngine()
  private linker?: Linker
  private readonly byText = new BoundedMap<string, CompiledType>(MAX_CACHED_TYPES)
  private byIdentity?: WeakMap<object, CompiledType>

  define(types: Record<string, unknown>): void {
    if (!isRecord(types)) {
      throw new TypeError(
        '_t.define() takes an object of names and types: _t.define({ Item: { … } }).',
      )
    }
    const builtIn = Object.keys(types).find((name) => BUILT_IN_NAMES.includes(name))
    for (const [name, type] of Object.entries(types)) this.registry.define(name, type)
    this.changed()
    if (builtIn) {
      this.currentLinker.hints.push(
        `"${builtIn}" always means the built-in type. Give yours another name.`,
      )
    }
  }

  load(document: unknown, options: LoadOptions = {}): void {
    const cause = whyNotADocument(document, options?.uri !== undefined)
    if (cause) {
      const end = cause.endsWith('?') ? '' : '.'
      throw new SchemaError(`_t.load() takes a JSON Schema or OpenAPI document, but ${cause}${end}`)
    }
    if (
      !isRecord(options) ||
      [options.name, options.uri].some((text) => typeof (text ?? '') !== 'string')
    ) {
      throw new TypeError(
        "_t.load() takes its options as strings in an object: { name: 'Item', uri: 'item.json' }.",
      )
    }
    this.registry.load(document, options)
    this.changed()
  }

  unload(uri: string): void {
    this.registry.unload(resolveUri(uri, ROOT_URI)[0])
    this.changed()
  }

  extend({ formats = {}, keywords = [] }: Extensions): void {
    if (
      !isRecord(formats) ||
      !Array.isArray(keywords) ||
      !keywords.every((each) => each?.keyword)
    ) {
      throw new TypeError(
        '"formats" is an object of formats by name, and "keywords" a list of Ajv keyword definitions.',
      )
    }
    const names = keywords.flatMap(({ keyword }) => keyword)
    for (const definition of keywords) {
      const { keyword, modifying, async } = definition as {
        keyword: unknown
        modifying?: true
        async?: true
      }
      if (modifying || async || [keyword].flat().some((name) => isKnownKeyword(String(name)))) {
        throw new TypeError(
          `The keyword "${String(keyword)}" cannot be added: it must have a new name, answer at once and leave the value as it is.`,
        )
      }
    }
    const kept = this.extensions.keywords.filter(
      ({ keyword }) => ![keyword].flat().some((name) => names.includes(name)),
    )
    this.extensions = {
      formats: { ...this.extensions.formats, ...formats },
      keywords: [...kept, ...keywords],
    }
    this.engine = new AjvEngine(this.extensions)
    this.changed()
  }

  list(): NamedType[] {
    return this.registry.list()
  }

  resolve(type: unknown): CompiledType {
    const bound = boundTypeOf(type)
    if (bound) return bound.resolver.resolve(bound.type)
    const isObject = Object(type) === type
    let compiled = isObject ? this.byIdentity?.get(type as object) : undefined
    if (compiled) return compiled
    // The space keeps an expression apart from any JSON text.
    const text =
      typeof type === 'string' ? ` ${type}` : isPlainObject(type) ? cacheKey(type) : undefined
    compiled = text === undefined ? undefined : this.byText.get(text)
    if (!compiled) {
      const node = this.link(type)
      compiled = { node, validate: this.engine.compile(node) }
      if (text !== undefined) this.byText.set(text, compiled)
    }
    if (isObject) (this.byIdentity ??= new WeakMap()).set(type as object, compiled)
    return compiled
  }

  link(type: unknown): SchemaNode {
    try {
      return this.currentLinker.link(this.registry.createDocument(type, '').root)
    } catch (thrown) {
      throw thrown instanceof SchemaError
        ? thrown
        : new SchemaError(`Cannot read the type: ${messageOf(thrown)}`)
    }
  }

  stillFits(node: SchemaNode, value: unknown, change: Change): boolean {
    return stillFits(this.engine, node, value, change)
  }

  takeHints(): string[] {
    return this.linker?.hints.splice(0) ?? []
  }

  private get currentLinker(): Linker {
    return (this.linker ??= new Linker({
      registry: this.registry,
      isCustom: (name) =>
        this.extensions.keywords.some(({ keyword }) => [keyword].flat().includes(name)),
      linkForeign: (type) => this.linkForeign(type),
    }))
  }

  private linkForeign(type: unknown): SchemaNode | undefined {
    const bound = boundTypeOf(type)
    if (!bound) return isStandardSchema(type) ? standardSchemaNode(type) : undefined
    if (bound.resolver === this) return this.link(bound.type)
    // Another guard's types may change without this resolver's knowing.
    return { foreign: (value) => errorsOf(bound.resolver.resolve(bound.type).validate, value) }
  }

  private changed(): void {
    configRevision.current++
    if (!this.linker) return
    this.linker = undefined
    this.byIdentity = undefined
    this.byText.clear()
  }
}

export function createResolver(): TypeResolver {
  return new CompilingResolver()
}
