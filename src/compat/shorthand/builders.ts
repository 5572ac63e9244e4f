import { isRecord } from '../../schema/kinds.js'
import { shorthand, type Schema, type Shorthand } from './expand.js'

/** A string is a description. An object is merged in, and a function gets what is there so far. */
export type Part = string | object

function merge(base: unknown, addition: unknown): unknown {
  if (typeof addition === 'function') return addition(base)
  if (!isRecord(addition) || !isRecord(base)) return addition
  const merged = new Map(Object.entries(base))
  for (const [key, value] of Object.entries(addition))
    merged.set(key, merge(merged.get(key), value))
  return Object.fromEntries(merged)
}

function build(base: Schema, parts: Part[]): Schema {
  const additions = parts.map((part) =>
    typeof part === 'string' ? { description: part } : (part ?? {}),
  )
  return shorthand(additions.reduce<unknown>(merge, base) as Schema)
}

/** A schema of `type: 'number'`, with the parts merged in. */
export function number(...parts: Part[]): Schema {
  return build({ type: 'number' }, parts)
}

/** A schema of `type: 'integer'`, with the parts merged in. */
export function integer(...parts: Part[]): Schema {
  return build({ type: 'integer' }, parts)
}

/** A schema of `type: 'string'`, with the parts merged in. */
export function string(...parts: Part[]): Schema {
  return build({ type: 'string' }, parts)
}

/** A schema for an array of `items`; a list of them is a tuple. */
export function array(items?: Shorthand | null, ...parts: Part[]): Schema {
  return build(items ? { type: 'array', items } : { type: 'array' }, parts)
}

/**
 * A schema for an object with these properties.
 *
 * @example
 * object({ name: 'string!' }, 'A customer', { additionalProperties: false })
 */
export function object(properties?: object | null, ...parts: Part[]): Schema {
  return build(properties ? { type: 'object', properties } : { type: 'object' }, parts)
}

/** A schema for values that fit all of these. */
export function allOf(...schemas: Shorthand[]): Schema {
  return shorthand({ allOf: schemas })
}

/** A schema for values that fit at least one of these. */
export function anyOf(...schemas: Shorthand[]): Schema {
  return shorthand({ anyOf: schemas })
}

/** A schema for values that fit exactly one of these. */
export function oneOf(...schemas: Shorthand[]): Schema {
  return shorthand({ oneOf: schemas })
}

/** A schema for values that do not fit this one. */
export function not(schema: Shorthand = {}): Schema {
  return shorthand({ not: schema })
}

/**
 * Adds a definition to `this`, and returns a reference to it.
 *
 * @example
 * const point = add_definition.call(definitions, 'point', array('number'))
 */
export function add_definition(this: Schema, name: string, ...parts: Part[]): { $ref: string } {
  const value = build({}, parts)
  Object.defineProperty(this, name, { value, enumerable: true, writable: true, configurable: true })
  return { $ref: `#/definitions/${name}` }
}
