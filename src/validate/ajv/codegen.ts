// Building blocks for the code that we generate. In Ajv's terms, `gen` writes statements, _`…`
// makes an expression in which interpolated values are safely quoted, a `Name` is a variable of the
// generated code, and `cxt` describes the keyword that is being compiled.
import { _, Name, nil, type Code, type CodeGen, type KeywordCxt } from './ajv.js'
import type { Kind } from '../../schema/kinds.js'
import type { SchemaNode } from '../../schema/node.js'
import * as helpers from '../helpers.js'

/** The variables in which Ajv's validators gather and count errors. */
export const ERRORS = /* @__PURE__ */ new Name('vErrors')
export const ERROR_COUNT = /* @__PURE__ */ new Name('errors')

export type Subschema = Parameters<KeywordCxt['subschema']>[0]

/** The variable by which generated code reaches one of the helpers. */
export function helper(gen: CodeGen, name: keyof typeof helpers): Name {
  return gen.scopeValue('func', { ref: helpers[name], code: _`helpers.${new Name(name)}` })
}

export function regExp(gen: CodeGen, pattern: string): Name {
  const ref = helpers.toRegExp(pattern)
  return gen.scopeValue('pattern', { key: pattern, ref, code: _`helpers.toRegExp(${pattern})` })
}

export function orCode(conditions: Code[]): Code {
  return conditions.length ? conditions.reduce((a, b) => _`${a} || ${b}`) : _`false`
}

/** Longer lists are looked up, not spelt out in the code. */
export const MAX_INLINE_LIST_LENGTH = 16

/** Whether `key` is one of `names`, which are the keys of the object that `reference` reaches. */
export function isDeclaredCode(key: Name, names: string[], reference: Code): Code {
  return names.length > MAX_INLINE_LIST_LENGTH
    ? _`Object.hasOwn(${reference}, ${key})`
    : orCode(names.map((name) => _`${key} === ${name}`))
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
  return _`(${orCode(kinds.map((kind) => kindCode(gen, kind, data)))})`
}

/** Replaces a proxy by its data. The test is inline so that V8 sees one shape at each site. */
export function unwrapObject(gen: CodeGen, data: Name): void {
  const raw = gen.const('raw', _`${data}.__v_raw`)
  gen.if(_`${raw} !== undefined && ${raw}`, () => {
    gen.assign(_`${helper(gen, 'currentValidation')}.sawProxy`, true)
    gen.assign(data, _`${raw}.__v_raw === undefined ? ${raw} : ${helper(gen, 'unwrap')}(${raw})`)
  })
}

/** The same for a value that need not be an object. */
export function unwrapInPlace(gen: CodeGen, data: Name): void {
  gen.if(isObjectCode(data), () => unwrapObject(gen, data))
}

/** The same for the value of a property, which may also be a ref. */
export function unwrapPropertyInPlace(gen: CodeGen, data: Name): void {
  gen.if(isObjectCode(data), () => {
    unwrapObject(gen, data)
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
  unwrapPropertyInPlace(gen, member)
  return member
}

export function readItem(gen: CodeGen, array: Name, index: Name | number): Name {
  const member = gen.let('data', _`${array}[${index}]`)
  unwrapInPlace(gen, member)
  return member
}

/**
 * For `cxt.subschema`, a node that is no direct child of the current one. `reference` is code that
 * reaches it.
 */
export function subschemaAt(node: SchemaNode, reference: Code): Subschema {
  return { schema: node, schemaPath: nil, topSchemaRef: reference, errSchemaPath: '' }
}

interface MemberCode {
  /** The variable that holds the member. */
  member: Name
  key: Code | string | number
  /** In a loop over members: the number of errors before it began. */
  loopStart?: Name
}

/** Validates a member of the current value, and nests its errors under its key. */
export function validateMember(
  cxt: KeywordCxt,
  subschema: Subschema,
  { member, key, loopStart }: MemberCode,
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
      _`${helper(gen, 'nestErrors')}(${ERRORS}, ${before}, ${key}, ${loopStart ?? _`undefined`})`,
    ),
  )
}

/** Validates without keeping errors. The returned variable says whether the value passed. */
export function testSubschema(cxt: KeywordCxt, subschema: Subschema): Name {
  const { gen } = cxt
  const before = gen.const('before', ERROR_COUNT)
  const valid = gen.name('valid')
  cxt.subschema({ ...subschema, compositeRule: true, createErrors: false, allErrors: false }, valid)
  gen.if(_`${ERROR_COUNT} > ${before}`, () =>
    gen.assign(ERROR_COUNT, before).assign(_`${ERRORS}.length`, before),
  )
  return valid
}

/** Adds an error of the current keyword. */
export function addError(cxt: KeywordCxt, params: KeywordCxt['params']): void {
  cxt.error(/* append: */ false, params)
}

/** Adds the errors that `source` evaluates to, unless that is `null`. */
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

/**
 * What the Vite plugin gives the engine, to have source code generated that is small and can ship.
 */
export interface Precompiling {
  /** The variable that holds the node which a function validates. */
  entryNode: Name
  /** Gives a variable that will hold the node's `propertyTable`. `reference` reaches the node. */
  declareTable(node: SchemaNode, reference: Code): Name
}
