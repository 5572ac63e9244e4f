import { _, Name, nil, type Code, type CodeGen, type KeywordCxt } from 'ajv'
import type { Kind } from '../../schema/kinds.js'
import type { SchemaNode } from '../../schema/node.js'
import * as helpers from '../helpers.js'

/** The variables in which Ajv's validators gather and count errors. */
export const ERRORS = /* @__PURE__ */ new Name('vErrors')
export const ERROR_COUNT = /* @__PURE__ */ new Name('errors')

export type Subschema = Parameters<KeywordCxt['subschema']>[0]

export function helper(gen: CodeGen, name: keyof typeof helpers): Name {
  return gen.scopeValue('func', { ref: helpers[name], code: _`helpers.${new Name(name)}` })
}

export function regExp(gen: CodeGen, pattern: string): Name {
  const ref = helpers.toRegExp(pattern)
  return gen.scopeValue('pattern', { key: pattern, ref, code: _`helpers.toRegExp(${pattern})` })
}

export function anyOf(conditions: Code[]): Code {
  return conditions.length ? conditions.reduce((a, b) => _`${a} || ${b}`) : _`false`
}

/** Longer lists are looked up, not spelt out in the code. */
export const MAX_INLINE_LIST_LENGTH = 16

/** Whether `key` is one of `names`, which are the keys of the object that `reference` reaches. */
export function isDeclaredCode(key: Name, names: string[], reference: Code): Code {
  return names.length > MAX_INLINE_LIST_LENGTH
    ? _`Object.hasOwn(${reference}, ${key})`
    : anyOf(names.map((name) => _`${key} === ${name}`))
}

export function isObjectCode(data: Name): Code {
  return _`typeof ${data} == "object" && ${data} !== null`
}

export function isRecordCode(data: Name): Code {
  return _`(${isObjectCode(data)} && !Array.isArray(${data}))`
}

function kindCode(gen: CodeGen, kind: Kind, data: Name): Code {
  switch (kind) {
    case 'string':
    case 'boolean':
    case 'undefined':
    case 'function':
      return _`typeof ${data} == ${kind}`
    case 'number':
      return _`typeof ${data} == "number" && ${data} === ${data}`
    case 'finite':
      return _`Number.isFinite(${data})`
    case 'integer':
      return _`Number.isInteger(${data})`
    case 'null':
      return _`${data} === null`
    case 'array':
      return _`Array.isArray(${data})`
    case 'object':
      // Reading `then` is nearly free, and spares most objects the walk up their prototypes.
      return _`${isRecordCode(data)} && (${data}.then === undefined || !(${data} instanceof Promise))`
    default:
      return _`${helper(gen, 'kinds')}[${kind}](${data})`
  }
}

export function kindsCode(gen: CodeGen, kinds: Kind[], data: Name): Code {
  return _`(${anyOf(kinds.map((kind) => kindCode(gen, kind, data)))})`
}

/** Replaces a proxy by its data. The test is inline so that V8 sees one shape at each site. */
export function unwrapObject(gen: CodeGen, data: Name): void {
  const raw = gen.const('raw', _`${data}.__v_raw`)
  gen.if(_`${raw} !== undefined && ${raw}`, () => {
    gen.assign(_`${helper(gen, 'currentValidation')}.sawProxy`, true)
    gen.assign(data, _`${raw}.__v_raw === undefined ? ${raw} : ${helper(gen, 'unwrap')}(${raw})`)
  })
}

/** The same for a value of any kind. A member of an object may also be a ref. */
export function unwrapInPlace(gen: CodeGen, data: Name, inObject: boolean): void {
  gen.if(isObjectCode(data), () => {
    unwrapObject(gen, data)
    if (!inObject) return
    gen.if(_`${data}.__v_isRef === true`, () =>
      gen.assign(data, _`${helper(gen, 'unwrapProperty')}(${data})`),
    )
  })
}

export function readProperty(gen: CodeGen, object: Name, key: string): Name {
  const source =
    key in Object.prototype
      ? _`${helper(gen, 'readInherited')}(${object}, ${key})`
      : _`${object}[${key}]`
  const member = gen.let('data', source)
  unwrapInPlace(gen, member, true)
  return member
}

export function readItem(gen: CodeGen, array: Name, index: Name | number): Name {
  const member = gen.let('data', _`${array}[${index}]`)
  unwrapInPlace(gen, member, false)
  return member
}

/** Points `subschema` at a node that is no direct child; `reference` is code that reaches it. */
export function at(node: SchemaNode, reference: Code): Subschema {
  return { schema: node, schemaPath: nil, topSchemaRef: reference, errSchemaPath: '' }
}

/** Checks a member of the current value, and files its errors under `key`. */
export function checkMember(
  cxt: KeywordCxt,
  subschema: Subschema,
  member: Name,
  key: Code | string | number,
  loopStart?: Name,
): void {
  const { gen, it } = cxt
  const before = gen.const('before', ERROR_COUNT)
  // Ajv records the key, for `$data` and custom keywords, only when it reads the member itself.
  const property = _`${key}`
  const located = {
    ...it,
    parentDataProperty: property,
    dataPathArr: [...it.dataPathArr, property],
  }
  const inner = Object.create(cxt, { it: { value: located } }) as KeywordCxt
  inner.subschema({ ...subschema, data: member }, gen.name('valid'))
  gen.if(_`${ERROR_COUNT} > ${before}`, () =>
    gen.assign(
      ERROR_COUNT,
      _`${helper(gen, 'nestErrors')}(${ERRORS}, ${before}, ${key}, ${loopStart ?? before})`,
    ),
  )
}

/** Checks a subschema for its verdict alone, which the returned variable holds. */
export function passes(cxt: KeywordCxt, subschema: Subschema): Name {
  const { gen } = cxt
  const before = gen.const('before', ERROR_COUNT)
  const valid = gen.name('valid')
  cxt.subschema({ ...subschema, compositeRule: true, createErrors: false, allErrors: false }, valid)
  gen.if(_`${ERROR_COUNT} > ${before}`, () =>
    gen.assign(ERROR_COUNT, before).assign(_`${ERRORS}.length`, before),
  )
  return valid
}

/** Adds the list of errors that `source` gives, if it gives one. */
export function addErrors(gen: CodeGen, source: Code): void {
  const found = gen.const('found', source)
  gen.if(found, () =>
    gen
      .assign(ERRORS, _`${helper(gen, 'appendErrors')}(${ERRORS}, ${found})`)
      .assign(ERROR_COUNT, _`${ERRORS}.length`),
  )
}

/** An error definition whose `params` hold the one named value. */
export function errorWith(name: 'key' | 'count' | 'pair'): {
  message: string
  params: (cxt: { params: Record<string, unknown> }) => Code
} {
  return { message: '', params: ({ params }) => _`{${new Name(name)}: ${params[name] as Code}}` }
}
