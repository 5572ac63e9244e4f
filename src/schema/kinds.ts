/** `Date` for a Date, also from another realm such as an iframe. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

function instanceOf(type: new (...args: never[]) => unknown): (value: unknown) => boolean {
  return (value) => value instanceof type || tagOf(value) === type.name
}

export function isObjectLike(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return isObjectLike(value) && !Array.isArray(value)
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

/** A test for each kind of value: JSON Schema's types, and those that only JavaScript has. */
export const kinds = {
  string: (value: unknown) => typeof value === 'string',
  number: (value: unknown) => typeof value === 'number' && !Number.isNaN(value),
  integer: (value: unknown) => Number.isInteger(value),
  boolean: (value: unknown) => typeof value === 'boolean',
  null: (value: unknown) => value === null,
  // A promise would pass as any object without required keys, and hide a missing `await`.
  object: (value: unknown) => isRecord(value) && !(value instanceof Promise),
  array: (value: unknown) => Array.isArray(value),
  undefined: (value: unknown) => value === undefined,
  function: (value: unknown) => typeof value === 'function',
  Date: /* @__PURE__ */ instanceOf(Date),
  Map: /* @__PURE__ */ instanceOf(Map),
  Set: /* @__PURE__ */ instanceOf(Set),
  Promise: isThenable,

  // Only schemas can ask for the rest. Expressions have no names for them.
  /** JSON Schema's `number`. */
  finite: (value: unknown) => Number.isFinite(value),
  bigint: (value: unknown) => typeof value === 'bigint',
  symbol: (value: unknown) => typeof value === 'symbol',
  /** TypeScript's `object`. */
  nonPrimitive: (value: unknown) => Object(value) === value,
  /** TypeScript's `{}`. */
  nonNullish: (value: unknown) => value !== null && value !== undefined,
  /** A `File` too. */
  Blob: (value: unknown) => ['Blob', 'File'].includes(tagOf(value)),
  RegExp: /* @__PURE__ */ instanceOf(RegExp),
} satisfies Record<string, (value: unknown) => boolean>

/** What JSON Schema calls a type. We keep that word for what a user gives `_t`. */
export type Kind = keyof typeof kinds

export function isOfKind(value: unknown, allowed: readonly Kind[]): boolean {
  return allowed.some((kind) => kinds[kind](value))
}

export const JSON_TYPES: readonly string[] = [
  'string',
  'number',
  'integer',
  'boolean',
  'null',
  'object',
  'array',
]
