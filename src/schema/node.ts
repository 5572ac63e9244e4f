// The two data structures that the layers exchange: schema nodes, which validators are compiled
// from, and validator errors, which they return. Each refers to the other.
import type { Kind } from './kinds.js'

/** One step of a path into a value: a property name or an index. */
export type Key = string | number

/** OpenAPI's marks for a property that is only in responses, or only in requests. */
export type Access = 'readOnly' | 'writeOnly'

/** Ajv's `$data`: the keyword's value is read from the validated value, at this JSON pointer. */
export interface DataRef {
  $data: string
}

/** A position in the user's source. `file` is relative to the root, and counts start at 1. */
export interface SourceLocation {
  file: string
  line: number
  column: number
}

/** A declared property, or a place inside one that has no declaration of its own. */
export interface Field {
  /** Such as `src/types.ts#Book.shelf`. For the items of the list `tags`, `…#Book.tags[]`. */
  id: string
  /** Where the property's name is written. */
  declaredAt: SourceLocation
  /** What `id` has after the property's name, such as `[]`. Empty for the property itself. */
  inside: string
  /** In a production build: its id and position name no file, and it serves only ignore rules. */
  isHidden?: true
}

/** What a node knows only for the sake of messages. */
export interface Annotations {
  /** Where the named type or the property is written. Never in a production build. */
  declaredAt?: SourceLocation
  /** On the node of a declared property. In a production build, only if an ignore rule names it. */
  field?: Field
  /** For keys that come from an enum: the name of each, such as `Status.Done` for `2`. */
  keyNames?: Record<string, string>
  /** What to call `pattern`, such as the template literal type that it was made from. */
  patternName?: string
}

/**
 * A type after linking. Users write types as expressions, as shorthand, and in several drafts of
 * JSON Schema and OpenAPI. The linker translates them all into this one form and resolves their
 * references, so that no later step needs to know about dialects or URIs.
 *
 * Keywords that it shares with JSON Schema 2020-12 mean the same. To add one, start at keywords.ts.
 */
export interface SchemaNode extends Annotations {
  /** Our `type`: the value is of one of these kinds. An empty list refuses everything. */
  kinds?: Kind[]
  /** A resolved `$ref` or type name: the value must also pass the target. */
  refTarget?: RefTarget
  /**
   * The target was named in an expression, so absolute `$data` pointers in it start at this value.
   */
  isDataRoot?: true

  /** A validator that we call but do not compile, such as a Standard Schema. */
  foreign?: (value: unknown) => ValidatorError[] | null
  /** What a promise must resolve to. Only the results of guarded functions are awaited. */
  resolves?: SchemaNode
  /** Masked in snapshots and messages. */
  secret?: true
  access?: Access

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
  /** Those of `required` that an argument may lack, since they are `readOnly`. */
  optionalInArguments?: string[]
  /** For `dependentRequired`: the property whose presence makes the others required. */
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

/**
 * A schema that references point at. It is an object apart from its node so that a reference can
 * point at it before the node is finished, as in a recursive type, and so that all references
 * share one compiled validator.
 */
export interface RefTarget {
  node: SchemaNode
  /** What messages call it, such as `Item`. */
  name?: string
  /** Every cycle of references passes through at least one target marked so. */
  recursive?: boolean
  /** Absent if the target is small enough to be inlined wherever it is used. */
  validate?: Validate
  /** For a promise type in a precompiled build: the type of what it resolves to. */
  awaited?: SchemaNode
}

/** The property that tells the branches of a union apart, such as `status` or `kind`. */
export interface Tag {
  key: string
  /** Per branch, the values that select it; `null` where any value may. */
  values: (unknown[] | null)[]
  /** An OpenAPI discriminator: an object without the property is refused. */
  required?: boolean
}

/**
 * `unevaluatedItems` or `unevaluatedProperties`: `node` applies to members that nothing else does.
 */
export interface Unevaluated {
  node: SchemaNode
  evaluated: EvaluatedMembers[]
}

/** Members that another keyword takes care of, provided that the whole value passes `when`. */
export interface EvaluatedMembers {
  when: SchemaNode
  all?: boolean
  /** Properties, by name and by pattern. */
  names?: string[]
  patterns?: string[]
  /** Items: the first `prefix` of them, and those that pass `contains`. */
  prefix?: number
  contains?: SchemaNode
}

/**
 * What a validator emits for a value that fails: Ajv's verbose error object, told apart by
 * `keyword`. The errors form a tree that mirrors the value, so that no path or sentence is built
 * while validating. The explain layer turns that tree into issues.
 */
export type ValidatorError =
  | MemberErrors
  | UncountedErrors
  | UnionError
  | NoBranchError
  | TiedBranchesError
  | MissingKeyError
  | UnexpectedKeyError
  | InvalidKeyError
  | ItemCountError
  | DuplicateItemError
  | ValueError
  | ForeignError
  | UnreadableError

interface BaseError<Keyword extends string> {
  keyword: Keyword
  /** The keyword's value, such as 5 for `minimum: 5`. */
  schema?: unknown
  /** The node that has the keyword. */
  parentSchema?: SchemaNode
  /** The value that failed. */
  data?: unknown
  message?: string
  /** The same error object is in the tree more than once, since its value is. */
  shared?: boolean
}

/** The errors of one property or item. */
export interface MemberErrors extends BaseError<'at'> {
  key: Key
  errors: ValidatorError[]
  /**
   * The member is one of any number that share a type: of a list, a Map or an object used as one.
   */
  isRow?: boolean
}

/** Stands in for errors that were dropped, in a container with a great many. */
export interface UncountedErrors extends BaseError<'more'> {
  params: { count: number }
}

export interface UnionError extends BaseError<'anyOf' | 'oneOf'> {
  parentSchema: SchemaNode
  params: {
    /** Per branch, its errors; nothing for a branch that was ruled out by kind or tag. */
    branches?: (ValidatorError[] | undefined)[]
    /** How many branches passed. Above 1, `oneOf` fails too. */
    count?: number
  }
}

/** Made by narrowing a union: the value resembles none of the branches. */
export interface NoBranchError extends BaseError<'noBranch'> {
  schema: UnionError['keyword']
}

/** Made by narrowing a union: the value comes equally close to several branches. */
export interface TiedBranchesError extends BaseError<'tiedBranches'> {
  schema: UnionError['keyword']
  params: { branches: ValidatorError[][] }
}

export interface MissingKeyError extends BaseError<'required'> {
  params: { key: string }
  /** Set by narrowing a union, when the missing property is its tag. */
  isTag?: boolean
}

export interface UnexpectedKeyError extends BaseError<
  'additionalProperties' | 'unevaluatedProperties'
> {
  params: { key: string }
}

/** A key of an object or a Map fails the schema for keys. */
export interface InvalidKeyError extends BaseError<'propertyNames' | 'mapKeys'> {
  schema: SchemaNode
  params: { key: Key }
}

/** `count` is how many items a tuple allows, or how many passed `contains`. */
export interface ItemCountError extends BaseError<'items' | 'contains'> {
  data: unknown[]
  params: { count: number }
}

export interface DuplicateItemError extends BaseError<'uniqueItems'> {
  params: { pair: [firstIndex: number, secondIndex: number] }
}

/**
 * Stands for the names of users' own keywords, and never occurs itself. With `string` in its place,
 * TypeScript could not narrow by `keyword`. So a `switch` over keywords always needs a default.
 */
type CustomKeyword = '(custom)'

/** Keywords whose errors need nothing but the keyword's value and the value that failed. */
type ValueKeyword =
  | 'kinds'
  | 'type'
  | 'const'
  | 'enum'
  | 'not'
  | 'if'
  | 'pattern'
  | 'format'
  | 'multipleOf'
  | 'minimum'
  | 'maximum'
  | 'exclusiveMinimum'
  | 'exclusiveMaximum'
  | `${'min' | 'max'}${'Length' | 'Items' | 'Properties'}`
  | CustomKeyword

export interface ValueError extends BaseError<ValueKeyword> {
  /** `limit` is the keyword's value, where that was read through `$data`. */
  params?: { limit?: unknown }
}

/** An error that comes with its own words, such as a Standard Schema's. `schema` names the rule. */
export interface ForeignError extends BaseError<'standard'> {
  schema: string
}

/** Validation could not finish: the value is nested too deeply, or one of its getters threw. */
export interface UnreadableError extends BaseError<'depth' | 'unreadable'> {
  message: string
}

/**
 * A compiled validator, in Ajv's calling convention: after it returns `false`, `errors` says why.
 */
export interface Validate {
  (value: unknown): boolean
  errors?: ValidatorError[] | null
}

/** The node that refuses every value. */
export const NEVER: SchemaNode = { kinds: [] }
