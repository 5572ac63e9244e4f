import { _, type Code, type CodeGen, type Name } from 'ajv'
import type { Kind } from '../../schema/kinds.js'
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
import { isInlined, statsOf } from '../node-stats.js'
import { isOneOfCode } from './value-keywords.js'

// Nearly every value is good, and Ajv's code is two to three times slower than a hand-written check,
// and slow to generate. So a screen comes first: plain tests of the commonest keywords. It may refuse
// a good value, since Ajv then has the last word, but it must never pass a bad one.

const BOUNDS = { minimum: _`>=`, maximum: _`<=`, exclusiveMinimum: _`>`, exclusiveMaximum: _`<` }

const SCREENED = new Set([
  ...Object.keys(BOUNDS),
  ...['kinds', 'const', 'enum', 'minLength', 'maxLength', 'pattern', 'minItems', 'maxItems'],
  ...['prefixItems', 'items', 'properties', 'required', 'additionalProperties'],
  ...['refTarget', 'allOf', 'anyOf', 'tag', 'isDataRoot', 'secret', 'resolves'],
])

const SCALARS: Kind[] = ['string', 'finite', 'number', 'integer', 'boolean', 'null']
const PRIMITIVES: Kind[] = [...SCALARS, 'undefined']
const DEFINED: Kind[] = [...SCALARS, 'object', 'array']

/** What a screen leaves to other functions. Each gives code that is true if `data` passes. */
export interface Delegates {
  /** To the screen of a ref target that is too large to inline. */
  toScreen(refTarget: RefTarget, data: Name): Code
  toAjv(node: SchemaNode, data: Name): Code
}

function allowsOnly(node: SchemaNode, family: Kind[]): boolean {
  return Boolean(allowedKinds(node)?.every((kind) => family.includes(kind)))
}

/** Such a node refuses a proxy or a ref by its kind, so neither needs looking for. */
export function isPrimitive(node: SchemaNode): boolean {
  return allowsOnly(node, PRIMITIVES)
}

export function canScreen(node: SchemaNode): boolean {
  return (
    Object.entries(node).every(([keyword, value]) => SCREENED.has(keyword) && !isDataRef(value)) &&
    !node.tag?.required &&
    !node.refTarget?.recursive &&
    !('const' in node && node.enum) &&
    [...childrenOf(node), node.refTarget?.node ?? {}].every(
      (child) => statsOf(child).levelsReadAbove === 0,
    ) &&
    !Object.keys(node.properties ?? {}).some((key) => key in Object.prototype) &&
    !(node.required as string[] | undefined)?.some((key) => key in Object.prototype)
  )
}

/** Writes statements that leave the block labelled `exit` unless the value surely passes. */
export class ScreenWriter {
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
    this.value(node, data, isObject)
  }

  private value(node: SchemaNode, data: Name, isObject = false): void {
    const { gen, delegates } = this
    if (!canScreen(node)) return this.demand(delegates.toAjv(node, data))
    const { kinds, refTarget } = node
    if (isObject && kinds?.join() === 'object')
      this.demand(_`!Array.isArray(${data}) && ${data}.then === undefined`)
    else if (kinds) this.demand(kindsCode(gen, kinds, data))
    const literals = literalsOf(node)
    if (literals)
      this.demand(isOneOfCode(gen, data, literals, gen.scopeValue('obj', { ref: literals })))

    const when = (keywords: RegExp, family: Kind[], condition: Code, write: () => void): void => {
      if (!Object.keys(node).some((keyword) => keywords.test(keyword))) return
      if (kinds?.every((kind) => family.includes(kind))) write()
      else gen.if(condition, write)
    }
    when(/imum$/, ['finite', 'number', 'integer'], _`typeof ${data} == "number"`, () =>
      this.number(node, data),
    )
    when(/Length|pattern/, ['string'], _`typeof ${data} == "string"`, () => this.string(node, data))
    when(/items/i, ['array'], _`Array.isArray(${data})`, () => this.array(node, data))
    when(/properties|required/i, ['object'], isRecordCode(data), () => this.object(node, data))

    if (refTarget && isInlined(refTarget)) this.value(refTarget.node, data, isObject)
    else if (refTarget) this.demand(delegates.toScreen(refTarget, data))
    for (const part of node.allOf ?? []) this.value(part, data)
    if (node.anyOf) this.union(node.anyOf, data)
  }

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
    if (minLength)
      this.demand(_`${data}.length >= ${2 * minLength - 1} || ${characters} >= ${minLength}`)
    if (maxLength !== undefined)
      this.demand(_`${data}.length <= ${maxLength} || ${characters} <= ${maxLength}`)
    if (pattern !== undefined) this.demand(_`${regExp(this.gen, pattern)}.test(${data})`)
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

  private object(
    { properties = {}, required = [], additionalProperties }: SchemaNode,
    data: Name,
  ): void {
    const { gen } = this
    const names = Object.keys(properties)
    for (const key of new Set([...names, ...(required as string[])])) {
      const member = gen.let('data', _`${data}[${key}]`)
      const check = (): void => this.member(properties[key] ?? {}, member)
      if (!(required as string[]).includes(key)) gen.if(_`${member} !== undefined`, check)
      else {
        if (!allowsOnly(properties[key] ?? {}, DEFINED)) this.demand(_`${member} !== undefined`)
        check()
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
          new ScreenWriter(gen, delegates, next).value(branch, data)
          gen.break(matched)
        })
      }
      gen.break(this.exit)
    })
  }
}

export function labelled(gen: CodeGen, write: (label: Name) => void): void {
  const label = gen.name('block')
  gen.label(label).if(_`true`, () => write(label))
}
