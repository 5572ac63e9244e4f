// The keywords that we know. To add one:
//
// 1. List it in `KEYWORDS` below, and give `SchemaNode` (node.ts) a field for it. With `asserts`,
//    its value is copied to the node. If it holds schemas, translate it in link/translate.ts, and
//    list it in link/traverse.ts.
// 2. Generate its code in one of validate/ajv/*-keywords.ts, unless Ajv's own keyword serves. The
//    fast path leaves it to Ajv by itself.
// 3. Add it to `ValueKeyword` (node.ts), and write its sentence in explain/keyword-sentences.ts.
// 4. If it can refuse an object or an array, list it at the top of validate/incremental.ts, or a
//    write inside a store's state will not be validated against it.
import type { Dialect } from './dialects.js'
import { toRegExp } from './pattern.js'
import { isRecord, JSON_TYPES, kinds } from './kinds.js'
import { isDataRef } from './node-queries.js'

/** What a keyword's value must be, in the words of the error that says so. */
const shapes = {
  'a schema': (value: unknown) => isSchemaLike(value),
  'a list of schemas': (value: unknown) => Array.isArray(value),
  'a schema or a list of schemas': (value: unknown) => isSchemaLike(value) || Array.isArray(value),
  'an object of schemas': isRecord,
  'an object': isRecord,
  'a list': (value: unknown) => Array.isArray(value),
  'a list of property names': isStringList,
  'a number': kinds.number,
  'a number or a boolean': (value: unknown) => kinds.number(value) || kinds.boolean(value),
  'a number above 0': (value: unknown) => typeof value === 'number' && value > 0,
  'a whole number from 0': (value: unknown) => Number.isInteger(value) && (value as number) >= 0,
  'true or false': kinds.boolean,
  'a string': kinds.string,
  'a regular expression in a string': isPattern,
  'a type name or a list of them': (value: unknown) => isStringList([value].flat()),
  'any value': () => true,
}

type Shape = keyof typeof shapes

interface Keyword {
  shape: Shape
  /** The first and the last draft that have it. */
  since?: number
  until?: number
  /** Part of the validation vocabulary: it tests the value directly, and may take `$data`. */
  asserts?: boolean
}

function isSchemaLike(value: unknown): boolean {
  return isRecord(value) || ['boolean', 'string', 'function'].includes(typeof value)
}

export function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every(kinds.string)
}

export function isPattern(value: unknown): boolean {
  try {
    return typeof value === 'string' && Boolean(toRegExp(value))
  } catch {
    return false
  }
}

/** Entries for keywords that are alike. `names` are separated by spaces. */
function group(names: string, keyword: Keyword): [string, Keyword][] {
  return names.split(' ').map((name) => [name, keyword])
}

/** The keywords that decide whether a value is valid. */
export const KEYWORDS: ReadonlyMap<string, Keyword> = /* @__PURE__ */ (() =>
  new Map([
    ...group('type', { shape: 'a type name or a list of them', asserts: true }),
    ...group('enum', { shape: 'a list', asserts: true }),
    ...group('const', { shape: 'any value', since: 6, asserts: true }),
    ...group('minimum maximum', { shape: 'a number', asserts: true }),
    ...group('exclusiveMinimum exclusiveMaximum', {
      shape: 'a number or a boolean',
      asserts: true,
    }),
    ...group('multipleOf', { shape: 'a number above 0', asserts: true }),
    ...group('minLength maxLength minItems maxItems minProperties maxProperties', {
      shape: 'a whole number from 0',
      asserts: true,
    }),
    ...group('minContains maxContains', { shape: 'a whole number from 0', since: 2019 }),
    ...group('pattern', { shape: 'a regular expression in a string', asserts: true }),
    ...group('format', { shape: 'a string', asserts: true }),
    ...group('uniqueItems', { shape: 'true or false', asserts: true }),
    ...group('required', { shape: 'a list of property names', asserts: true }),
    ...group('properties patternProperties', { shape: 'an object of schemas' }),
    ...group('additionalProperties not', { shape: 'a schema' }),
    ...group('additionalItems', { shape: 'a schema', until: 2019 }),
    ...group('items', { shape: 'a schema or a list of schemas' }),
    ...group('prefixItems', { shape: 'a list of schemas', since: 2020 }),
    ...group('contains propertyNames', { shape: 'a schema', since: 6 }),
    ...group('if then else', { shape: 'a schema', since: 7 }),
    ...group('unevaluatedItems unevaluatedProperties', { shape: 'a schema', since: 2019 }),
    ...group('allOf anyOf oneOf', { shape: 'a list of schemas' }),
    ...group('dependencies', { shape: 'an object of schemas', until: 7 }),
    ...group('dependentSchemas', { shape: 'an object of schemas', since: 2019 }),
    ...group('dependentRequired', { shape: 'an object', since: 2019 }),
    ...group('$ref', { shape: 'a string' }),
    ...group('$recursiveRef', { shape: 'a string', since: 2019, until: 2019 }),
    ...group('$dynamicRef', { shape: 'a string', since: 2020 }),
    // Our own, for what JSON lacks. Inferred types are written with them.
    ...group('x-js-type', { shape: 'a type name or a list of them' }),
    ...group('x-js-keys x-js-values x-js-resolves', { shape: 'a schema' }),
  ]))()

/** Keywords that describe, identify or hold schemas, and those of the shorthand. */
export const OTHER_KEYWORDS: readonly string[] = [
  ...['$schema', '$id', 'id', '$anchor', '$dynamicAnchor', '$recursiveAnchor', '$vocabulary'],
  ...['$defs', 'definitions', 'components', '$comment', 'title', 'description', 'default'],
  ...['examples', 'example', 'readOnly', 'writeOnly', 'deprecated', 'nullable', 'discriminator'],
  ...[
    'contentEncoding',
    'contentMediaType',
    'contentSchema',
    'object',
    'array',
    'range',
    'nbrItems',
  ],
]

export function isKnownKeyword(name: string): boolean {
  return KEYWORDS.has(name) || OTHER_KEYWORDS.includes(name)
}

export function inDialect(name: string, { draft, withoutValidation }: Dialect): boolean {
  const keyword = KEYWORDS.get(name)
  if (!keyword || (withoutValidation && keyword.asserts)) return false
  return !draft || (draft >= (keyword.since ?? 0) && draft <= (keyword.until ?? draft))
}

/** What the keyword's value should have been, or nothing if it is fine. */
export function wrongShape(name: string, value: unknown): Shape | undefined {
  const { shape, asserts } = KEYWORDS.get(name)!
  const takesDataRef = asserts && name !== 'type'
  const fits = shapes[shape](value) || (takesDataRef && isDataRef(value))
  return fits ? undefined : shape
}

/**
 * Whether `value` makes sense for the keyword: stricter than `wrongShape`, to tell a typo from
 * chance.
 */
export function suits(name: string, value: unknown): boolean {
  if (name === 'type') return [value].flat().every((type) => JSON_TYPES.includes(type as string))
  if (typeof value === 'string' && KEYWORDS.get(name)!.shape.includes('schema')) {
    return JSON_TYPES.includes(value)
  }
  return !wrongShape(name, value)
}

/** How schemas sit in the value of a keyword, if they do. */
export function holdsSchemas(name: string, value: unknown): 'one' | 'many' | undefined {
  if (name === 'definitions' || name === '$defs' || name === 'object') return 'many'
  const shape = name === 'array' ? 'a schema or a list of schemas' : KEYWORDS.get(name)?.shape
  if (!shape?.includes('schema')) return undefined
  return shape === 'an object of schemas' || Array.isArray(value) ? 'many' : 'one'
}
