// Nearly every value is valid, and Ajv's code is two to three times slower than a hand-written
// test, and slow to generate. So a fast path comes first: plain tests of the commonest keywords,
// which make no errors. It may refuse a valid value, since Ajv then decides, but must never pass an
// invalid one.
import { _, type Code, type CodeGen, type Name } from './ajv.js'
import type { Kind } from '../../schema/kinds.js'
import { ANNOTATIONS } from '../../schema/link/annotations.js'
import { childrenOf } from '../../schema/link/traverse.js'
import { allowedKinds, isDataRef, isNever, literalsOf } from '../../schema/node-queries.js'
import type { SchemaNode, RefTarget } from '../../schema/node.js'
import {
  helper,
  isDeclaredCode,
  isObjectCode,
  isRecordCode,
  kindsCode,
  regExp,
  unwrapObject,
} from './codegen.js'
import { LONG_TEXT } from '../formats.js'
import { isInlined, statsOf } from '../node-stats.js'
import { isOneOfCode } from './value-keywords.js'

const BOUNDS = { minimum: _`>=`, maximum: _`<=`, exclusiveMinimum: _`>`, exclusiveMaximum: _`<` }

const NUMBER_KEYWORDS = Object.keys(BOUNDS)
const STRING_KEYWORDS = ['minLength', 'maxLength', 'pattern']
const ARRAY_KEYWORDS = ['minItems', 'maxItems', 'prefixItems', 'items']
const OBJECT_KEYWORDS = ['properties', 'required', 'additionalProperties']
/** Fields of a node that never make it refuse more. */
const PASSIVE_FIELDS = [
  'tag',
  'isDataRoot',
  'secret',
  'resolves',
  'access',
  'optionalInArguments',
  ...ANNOTATIONS,
]

/** A node with any other keyword is left to Ajv, so a new keyword needs no change here. */
const FAST_KEYWORDS = new Set([
  ...['kinds', 'const', 'enum', 'refTarget', 'allOf', 'anyOf'],
  ...NUMBER_KEYWORDS,
  ...STRING_KEYWORDS,
  ...ARRAY_KEYWORDS,
  ...OBJECT_KEYWORDS,
  ...PASSIVE_FIELDS,
])

const NUMBERS: Kind[] = ['finite', 'number', 'integer']
const SCALARS: Kind[] = [...NUMBERS, 'string', 'boolean', 'null']
const PRIMITIVES: Kind[] = [...SCALARS, 'undefined']
const NEVER_UNDEFINED: Kind[] = [...SCALARS, 'object', 'array']

/** What a fast path leaves to other functions. Each gives code that is true if `data` passes. */
export interface Delegates {
  /** To the fast path of a ref target that is too large to inline. */
  toFastPath(refTarget: RefTarget, data: Name): Code
  toAjv(node: SchemaNode, data: Name): Code
}

function allowsOnly(node: SchemaNode, family: Kind[]): boolean {
  return Boolean(allowedKinds(node)?.every((kind) => family.includes(kind)))
}

/** Such a node refuses a proxy or a ref by its kind, so neither needs looking for. */
export function isPrimitive(node: SchemaNode): boolean {
  return allowsOnly(node, PRIMITIVES)
}

/** Whether the fast path can test the node's own keywords. Its children are asked in their turn. */
export function hasFastPath(node: SchemaNode): boolean {
  const isFast = ([keyword, value]: [string, unknown]): boolean =>
    FAST_KEYWORDS.has(keyword) && !isDataRef(value)
  if (!Object.entries(node).every(isFast)) return false
  if (node.tag?.required || node.refTarget?.recursive) return false
  if ('const' in node && node.enum) return false

  const children = [...childrenOf(node), node.refTarget?.node ?? {}]
  if (children.some((child) => statsOf(child).levelsReadAbove > 0)) return false
  // A plain read of a key such as `toString` would find what every object inherits.
  const keys = [...Object.keys(node.properties ?? {}), ...requiredKeys(node)]
  return !keys.some((key) => key in Object.prototype)
}

function requiredKeys({ required }: SchemaNode): string[] {
  return Array.isArray(required) ? required : []
}

/** Writes statements that leave the block labelled `exit` unless the value surely passes. */
export class FastPathWriter {
  constructor(
    private readonly gen: CodeGen,
    private readonly delegates: Delegates,
    private readonly exit: Name,
  ) {}

  /** For a value that has just been read, and may be a proxy or a ref. */
  member(node: SchemaNode, data: Name): void {
    const { gen } = this
    const lookThrough = (): void => {
      unwrapObject(gen, data)
      this.demand(_`${data}.__v_isRef !== true`)
    }
    // Without a branch for other kinds, V8 knows the object's shape from here on.
    const isObject = allowsOnly(node, ['object', 'array'])
    if (isObject) {
      this.demand(isObjectCode(data))
      lookThrough()
    } else if (!isPrimitive(node)) gen.if(isObjectCode(data), lookThrough)
    this.value(node, data, { isObject })
  }

  /** For a value that is unwrapped already. `isObject` says that it has been tested to be one. */
  private value(node: SchemaNode, data: Name, { isObject = false } = {}): void {
    const { gen, delegates } = this
    if (!hasFastPath(node)) return this.demand(delegates.toAjv(node, data))
    const { kinds, refTarget } = node
    if (isObject && kinds?.join() === 'object')
      this.demand(_`!Array.isArray(${data}) && ${data}.then === undefined`)
    else if (kinds) this.demand(kindsCode(gen, kinds, data))
    const literals = literalsOf(node)
    if (literals)
      this.demand(isOneOfCode(gen, data, literals, gen.scopeValue('obj', { ref: literals })))

    const uses = (keywords: string[]): boolean => keywords.some((keyword) => keyword in node)
    // A keyword applies only to values of its own kind. That needs no test if no other is allowed.
    const ifKind = (family: Kind[], test: Code, write: () => void): void => {
      if (kinds?.every((kind) => family.includes(kind))) write()
      else gen.if(test, write)
    }
    if (uses(NUMBER_KEYWORDS))
      ifKind(NUMBERS, _`typeof ${data} == "number"`, () => this.number(node, data))
    if (uses(STRING_KEYWORDS))
      ifKind(['string'], _`typeof ${data} == "string"`, () => this.string(node, data))
    if (uses(ARRAY_KEYWORDS))
      ifKind(['array'], _`Array.isArray(${data})`, () => this.array(node, data))
    if (uses(OBJECT_KEYWORDS)) ifKind(['object'], isRecordCode(data), () => this.object(node, data))

    if (refTarget && isInlined(refTarget)) this.value(refTarget.node, data, { isObject })
    else if (refTarget) this.demand(delegates.toFastPath(refTarget, data))
    for (const member of node.allOf ?? []) this.value(member, data)
    if (node.anyOf) this.union(node.anyOf, data)
  }

  /** Gives up on the fast path, or on this branch of a union, unless the condition holds. */
  private demand(condition: Code): void {
    this.gen.if(_`!(${condition})`, () => this.gen.break(this.exit))
  }

  private number(node: SchemaNode, data: Name): void {
    for (const [keyword, operator] of Object.entries(BOUNDS)) {
      const limit = node[keyword as keyof typeof BOUNDS] as number | undefined
      if (limit !== undefined) this.demand(_`${data} ${operator} ${limit}`)
    }
  }

  private string(node: SchemaNode, data: Name): void {
    const { minLength, maxLength, pattern } = node as {
      minLength?: number
      maxLength?: number
      pattern?: string
    }
    const characters = _`${helper(this.gen, 'countCharacters')}(${data})`
    // A character takes one or two code units, so `length` settles most strings.
    if (minLength)
      this.demand(_`${data}.length >= ${2 * minLength - 1} || ${characters} >= ${minLength}`)
    if (maxLength !== undefined)
      this.demand(_`${data}.length <= ${maxLength} || ${characters} <= ${maxLength}`)
    if (pattern !== undefined)
      this.demand(_`${data}.length < ${LONG_TEXT} && ${regExp(this.gen, pattern)}.test(${data})`)
  }

  private array({ minItems, maxItems, prefixItems = [], items }: SchemaNode, data: Name): void {
    const { gen } = this
    if (minItems) this.demand(_`${data}.length >= ${minItems as number}`)
    if (maxItems !== undefined) this.demand(_`${data}.length <= ${maxItems as number}`)
    for (const [index, item] of prefixItems.entries()) {
      gen.if(_`${data}.length > ${index}`, () =>
        this.member(item, gen.let('data', _`${data}[${index}]`)),
      )
    }
    if (!items) return
    gen.forRange('i', prefixItems.length, _`${data}.length`, (index) =>
      this.member(items, gen.let('data', _`${data}[${index}]`)),
    )
  }

  private object(node: SchemaNode, data: Name): void {
    const { gen } = this
    const { properties = {}, additionalProperties } = node
    const names = Object.keys(properties)
    const required = requiredKeys(node)
    for (const key of new Set([...names, ...required])) {
      const member = gen.let('data', _`${data}[${key}]`)
      const memberNode = properties[key] ?? {}
      if (required.includes(key)) {
        if (!allowsOnly(memberNode, NEVER_UNDEFINED)) this.demand(_`${member} !== undefined`)
        this.member(memberNode, member)
      } else {
        gen.if(_`${member} !== undefined`, () => this.member(memberNode, member))
      }
    }
    if (!additionalProperties) return
    gen.forIn('key', data, (key) => {
      const declared = isDeclaredCode(key, names, gen.scopeValue('obj', { ref: properties }))
      gen.if(_`!(${declared})`, () =>
        isNever(additionalProperties)
          ? gen.break(this.exit)
          : this.member(additionalProperties, gen.let('data', _`${data}[${key}]`)),
      )
    })
  }

  private union(branches: SchemaNode[], data: Name): void {
    const { gen, delegates } = this
    labelled(gen, (matched) => {
      for (const branch of branches) {
        labelled(gen, (next) => {
          new FastPathWriter(gen, delegates, next).value(branch, data)
          gen.break(matched)
        })
      }
      gen.break(this.exit)
    })
  }
}

/** Writes a block that `break` can leave. */
export function labelled(gen: CodeGen, write: (label: Name) => void): void {
  const label = gen.name('block')
  gen.label(label).if(_`true`, () => write(label))
}
