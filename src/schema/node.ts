import type { Kind } from './kinds.js'

export type Key = string | number

/** Ajv's `$data`: the keyword's value is read from the data, at this JSON pointer. */
export interface DataRef {
  $data: string
}

/**
 * Every dialect, shorthand and expression is translated into this one form, with its references
 * resolved. Keywords that it shares with JSON Schema 2020-12 mean the same.
 */
export interface SchemaNode {
  /** The value is of one of these kinds. An empty list refuses everything. */
  kinds?: Kind[]
  unit?: RefTarget
  /** The unit was named in an expression, so an absolute `$data` pointer in it starts at its value. */
  named?: true

  /** A check that is not ours to compile, such as a Standard Schema. */
  foreign?: (value: unknown) => ValidatorError[] | null
  /** What a promise must resolve to. Only a checked result is awaited. */
  resolves?: SchemaNode
  /** Masked in snapshots and messages. */
  secret?: true

  const?: unknown
  enum?: unknown[] | DataRef
  minimum?: number | DataRef
  maximum?: number | DataRef
  exclusiveMinimum?: number | DataRef
  exclusiveMaximum?: number | DataRef
  multipleOf?: number | DataRef
  minLength?: number | DataRef
  maxLength?: number | DataRef
  pattern?: string | DataRef
  format?: string | DataRef

  prefixItems?: SchemaNode[]
  items?: SchemaNode
  minItems?: number | DataRef
  maxItems?: number | DataRef
  uniqueItems?: boolean | DataRef
  contains?: SchemaNode
  minContains?: number
  maxContains?: number
  unevaluatedItems?: Unevaluated

  properties?: Record<string, SchemaNode>
  patternProperties?: Record<string, SchemaNode>
  additionalProperties?: SchemaNode
  propertyNames?: SchemaNode
  required?: string[] | DataRef
  /** The property whose presence brought `required` into force. */
  requiredBy?: string
  minProperties?: number | DataRef
  maxProperties?: number | DataRef
  unevaluatedProperties?: Unevaluated

  /** For a Map. */
  mapKeys?: SchemaNode
  /** For a Map's values or a Set's members. */
  members?: SchemaNode

  allOf?: SchemaNode[]
  anyOf?: SchemaNode[]
  oneOf?: SchemaNode[]
  tag?: Tag
  not?: SchemaNode
  if?: SchemaNode
  then?: SchemaNode
  else?: SchemaNode

  /** The user's own Ajv keywords, with their values. */
  custom?: Record<string, unknown>
}

/** A schema that references point at. */
export interface RefTarget {
  node: SchemaNode
  name?: string
  /** Every cycle of references passes through at least one unit marked so. */
  recursive?: boolean
  validate?: Validate
  /** What it resolves to, if it names a promise and a build has compiled that result ahead of time. */
  awaited?: SchemaNode
}

/** The property that tells the branches of a union apart. */
export interface Tag {
  key: string
  /** Per branch, the values that select it; `null` where any value may. */
  values: (unknown[] | null)[]
  /** An OpenAPI discriminator: an object without the property is refused. */
  required?: boolean
}

export interface Unevaluated {
  node: SchemaNode
  covers: Cover[]
}

/** Members that count as evaluated when the whole value passes `when`. */
export interface Cover {
  when: SchemaNode
  all?: boolean
  names?: string[]
  patterns?: string[]
  prefix?: number
  contains?: SchemaNode
}

/**
 * An error of Ajv's in its verbose form. Errors of a member are nested in one with the keyword
 * `at`, so no path is built or parsed while checking.
 */
export interface ValidatorError {
  keyword: string
  schema?: unknown
  parentSchema?: SchemaNode
  data?: unknown
  message?: string
  params?: RawParams
  key?: Key
  errors?: ValidatorError[]
  /** Reached more than once in a value with cycles or shared parts. */
  shared?: boolean
}

export interface RawParams {
  /** The property or index at fault. */
  key?: Key
  count?: number
  /** The keyword's value, read through `$data`. */
  limit?: unknown
  /** Per branch of a union, its errors; nothing for a branch ruled out by kind or tag. */
  branches?: (ValidatorError[] | undefined)[]
  /** Of an item that repeats an earlier one, the two indexes. */
  pair?: [number, number]
}

/** Ajv's calling convention: after `false`, `errors` says why. */
export interface Validate {
  (value: unknown): boolean
  errors?: ValidatorError[] | null
}

export const NEVER: SchemaNode = { kinds: [] }

export function isNever(node: SchemaNode | undefined): boolean {
  return node?.kinds?.length === 0
}

export function branchesOf(node: SchemaNode): SchemaNode[] | undefined {
  return node.anyOf ?? node.oneOf
}

/** The node and all that the same value must also pass, through references and `allOf`. */
export function conjuncts(node: SchemaNode, found = new Set<SchemaNode>()): Set<SchemaNode> {
  if (found.has(node)) return found
  found.add(node)

  if (node.unit) conjuncts(node.unit.node, found)
  for (const part of node.allOf ?? []) conjuncts(part, found)
  return found
}

/** The first value that `pick` finds among the node's conjuncts. */
export function findInConjuncts<T>(
  node: SchemaNode,
  pick: (node: SchemaNode) => T | undefined,
): T | undefined {
  for (const part of conjuncts(node)) {
    const found = pick(part)
    if (found !== undefined) return found
  }
  return undefined
}

/** The only values that the node itself allows, if it lists them. */
export function literalsOf(node: SchemaNode): unknown[] | undefined {
  if ('const' in node && !isDataRef(node.const)) return [node.const]
  return Array.isArray(node.enum) ? node.enum : undefined
}

export function isDataRef(value: unknown): value is DataRef {
  return typeof (value as DataRef | null | undefined)?.$data === 'string'
}
