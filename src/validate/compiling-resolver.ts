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
import { keywordNames, mergeExtensions } from './extensions.js'
import { isRecord } from '../schema/kinds.js'
import { Linker } from '../schema/link/linker.js'
import type { SchemaNode } from '../schema/node.js'
import { callOut } from './runtime.js'
import { TypeCache } from './type-cache.js'
import { stillFits } from './incremental.js'
import { whyNotADocument } from '../schema/loadable.js'
import { Registry } from '../schema/registry.js'
import { messageOf, SchemaError } from '../schema/schema-error.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { standardSchemaNode } from './standard-schema.js'
import { resolveUri, ROOT_URI } from '../schema/uri.js'

/** The usual resolver: it links and compiles each type when that is first used. */
export class CompilingResolver implements TypeResolver {
  private readonly registry = new Registry()
  private extensions: Required<Extensions> = { formats: {}, keywords: [] }
  engine = new AjvEngine()
  private linker?: Linker
  private readonly cache = new TypeCache()

  define(types: Record<string, unknown>): void {
    if (!isRecord(types)) {
      throw new TypeError(
        '_t.define() takes an object of names and types: _t.define({ Item: { … } }).',
      )
    }
    const builtIn = Object.keys(types).find((name) => BUILT_IN_NAMES.includes(name))
    for (const [name, type] of Object.entries(types)) this.registry.define(name, type)
    this.invalidate()
    if (builtIn) {
      this.currentLinker.hints.push(
        `"${builtIn}" always means the built-in type. Give yours another name.`,
      )
    }
  }

  load(document: unknown, options: LoadOptions = {}): void {
    const cause = !options?.referenced && whyNotADocument(document, options?.uri !== undefined)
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
    this.invalidate()
  }

  unload(uri: string): void {
    this.registry.unload(resolveUri(uri, ROOT_URI)[0])
    this.invalidate()
  }

  extend(extensions: Extensions): void {
    this.extensions = mergeExtensions(this.extensions, extensions)
    this.engine = new AjvEngine(this.extensions)
    this.invalidate()
  }

  list(): NamedType[] {
    return this.registry.list()
  }

  documents(): Map<string, unknown> {
    return this.registry.sources()
  }

  resolve(type: unknown): CompiledType {
    const bound = boundTypeOf(type)
    if (bound) return bound.resolver.resolve(bound.type)
    return this.cache.getOrCompile(type, this.compile)
  }

  private readonly compile = (type: unknown): CompiledType => {
    const node = this.link(type)
    return { node, validate: this.engine.compile(node) }
  }

  /** Resolves the type's names and references without compiling it. Throws `SchemaError`. */
  link(type: unknown): SchemaNode {
    try {
      return this.currentLinker.link(this.registry.createDocument(type, { label: '' }).root)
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
    if (this.linker) return this.linker
    this.registry.settleDialects()
    this.linker = new Linker({
      registry: this.registry,
      isCustom: (name) =>
        this.extensions.keywords.some((definition) => keywordNames(definition).includes(name)),
      linkForeign: (type) => this.linkForeign(type),
    })
    return this.linker
  }

  private linkForeign(type: unknown): SchemaNode | undefined {
    const bound = boundTypeOf(type)
    if (!bound) return isStandardSchema(type) ? standardSchemaNode(type) : undefined
    if (bound.resolver === this) return this.link(bound.type)
    // Another guard's types may change without notice, so its checker is resolved on every call.
    return {
      foreign: (value) =>
        callOut(() => errorsOf(bound.resolver.resolve(bound.type).validate, value)),
    }
  }

  /**
   * Any linked type may refer to the one that has changed, so all are linked anew on their next
   * use.
   */
  private invalidate(): void {
    configRevision.current++
    if (!this.linker) return
    this.linker = undefined
    this.cache.clear()
  }
}

export function createResolver(): TypeResolver {
  return new CompilingResolver()
}
