import { BoundedMap } from '../schema/bounded-map.js'
import { isPlainObject } from '../schema/reactive.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import type { CompiledType } from './type-resolver.js'

const MAX_CACHED_TYPES = 1000
const MAX_KEY_LENGTH = 4000

function isJsonValue(value: unknown): boolean {
  if (value === null || Array.isArray(value)) return true
  if (typeof value === 'object') return isPlainObject(value) && !isStandardSchema(value)
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
}

/** The schema as JSON, unless it is large or JSON would lose some of it. */
function losslessJson(schema: object): string | undefined {
  let length = 0
  function replacer(this: Record<string, unknown>, key: string, value: unknown): unknown {
    length += key.length + (typeof value === 'string' ? value.length : 1)
    const changedByToJson = value !== this[key]
    // Throwing is the only way to stop `JSON.stringify`.
    if (!isJsonValue(value) || changedByToJson || length > MAX_KEY_LENGTH) throw new TypeError()
    return value
  }
  try {
    return JSON.stringify(schema, replacer)
  } catch {
    return undefined
  }
}

function textOf(type: unknown): string | undefined {
  // The space keeps an expression apart from any JSON text.
  if (typeof type === 'string') return ` ${type}`
  return isPlainObject(type) ? losslessJson(type) : undefined
}

/**
 * Remembers compiled types by identity, and by text as well: a schema that is written inside a
 * function is a new object on every call, and must not be compiled every time.
 */
export class TypeCache {
  private readonly byText = new BoundedMap<string, CompiledType>(MAX_CACHED_TYPES)
  private byIdentity = new WeakMap<object, CompiledType>()

  getOrCompile(type: unknown, compile: (type: unknown) => CompiledType): CompiledType {
    const isObject = Object(type) === type
    const known = isObject ? this.byIdentity.get(type as object) : undefined
    if (known) return known

    const text = textOf(type)
    let compiled = text === undefined ? undefined : this.byText.get(text)
    if (!compiled) {
      compiled = compile(type)
      if (text !== undefined) this.byText.set(text, compiled)
    }
    if (isObject) this.byIdentity.set(type as object, compiled)
    return compiled
  }

  clear(): void {
    this.byIdentity = new WeakMap()
    this.byText.clear()
  }
}
