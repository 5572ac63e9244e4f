import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { IgnoreRule } from '../report/ignore/rule.js'
import type { Mode, Violation } from '../report/violation.js'
import type { Extensions } from '../validate/type-resolver.js'
import type { LoadOptions } from '../schema/registry.js'

/* eslint-disable @typescript-eslint/no-explicit-any -- only `any` fits every function's parameters */

/**
 * Maps the registry's names to TypeScript types. The Vite plugin writes it, or you can:
 *
 * @example
 * declare module 'storeguard' {
 *   interface Types { Item: Item }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users augment it
export interface Types {}

export type AnyFunction =
  ((this: any, ...args: any[]) => unknown) | (abstract new (...args: any[]) => unknown)

interface BuiltIns {
  string: string
  number: number
  integer: number
  boolean: boolean
  null: null
  object: Record<string, unknown>
  array: unknown[]
  undefined: undefined
  void: undefined
  unknown: unknown
  function: (...args: any[]) => unknown
  Date: Date
  Map: Map<unknown, unknown>
  Set: Set<unknown>
}

type Name = (keyof Types & string) | keyof BuiltIns

/** `'Item'`, `'Item[]'`, `'string | null'` and so on. Known names autocomplete. */
export type Expression = Name | `${keyof Types & string}[]` | (string & {})

/** An expression, a JSON Schema (with or without shorthand), a Standard Schema or a checker. */
export type Type = Expression | boolean | object

// The types down to `Infer` read an expression such as `'(Item | null)[]'` at compile time, as
// schema/expression.ts does at run time.

type Trim<S> = S extends ` ${infer Rest}` | `${infer Rest} ` ? Trim<Rest> : S

type Count<
  S,
  Token extends string,
  Seen extends 0[] = [],
> = S extends `${string}${Token}${infer Rest}` ? Count<Rest, Token, [...Seen, 0]> : Seen['length']

/** Whether every bracket in `S` is closed, so that a `|` after it belongs to the outer union. */
type IsBalanced<S> = [Count<S, '('>, Count<S, '<'>] extends [Count<S, ')'>, Count<S, '>'>]
  ? true
  : false

type ParseUnion<
  S extends string,
  Head extends string = '',
> = S extends `${infer Left}|${infer Right}`
  ? IsBalanced<`${Head}${Left}`> extends true
    ? ParseMember<Trim<`${Head}${Left}`>> | ParseUnion<Right>
    : ParseUnion<Right, `${Head}${Left}|`>
  : ParseMember<Trim<`${Head}${S}`>>

type ParseMember<S> = S extends keyof BuiltIns
  ? BuiltIns[S]
  : S extends keyof Types
    ? Types[S]
    : S extends `${infer Inner}[]`
      ? ParseMember<Trim<Inner>>[]
      : S extends `${infer Inner}?`
        ? ParseMember<Trim<Inner>> | undefined
        : S extends `(${infer Inner})` | `${infer Inner}!`
          ? ParseUnion<Inner>
          : S extends `Promise<${infer Inner}>`
            ? Promise<ParseUnion<Inner>>
            : unknown

/** The TypeScript type of the values that pass `T`; `unknown` where that cannot be told. */
export type Infer<T> = T extends string
  ? ParseUnion<T>
  : T extends StandardSchemaV1<infer Input, unknown>
    ? Input
    : T extends Checker<infer Checked>
      ? Checked
      : unknown

/** The type of a value `V` after a check against `T`: the more specific of the two. */
type Narrowed<V, T> = unknown extends T
  ? V
  : unknown extends V
    ? T
    : [V] extends [T]
      ? V
      : [T] extends [V]
        ? T
        : V

/** What a checker hands back for a `V`. A promise is narrowed in its result, and keeps its extras. */
type Checked<V, T> = unknown extends V
  ? Narrowed<V, T>
  : [V] extends [AnyFunction]
    ? V
    : [V] extends [Promise<infer Result>]
      ? Promise<Narrowed<Result, Awaited<T>>> &
          Omit<V, keyof Promise<unknown>> extends infer Derived
        ? keyof V extends keyof Promise<unknown>
          ? Promise<Narrowed<Result, Awaited<T>>>
          : Derived
        : never
      : Narrowed<V, T>

/** `V` if the compiler knows already that it is a `T`, and else `never`. */
export type AlreadyKnown<V, T> = 0 extends 1 & V ? never : [V] extends [T] ? V : never

/** What `_t(type)` returns. */
export interface Checker<T = unknown> {
  /** Returns a wrapper that checks each result of the function, awaited if it is a promise. */
  <F extends AnyFunction>(fn: F): Checked<F, T>
  /** Checks a value and hands it back. Of a promise it checks the result. */
  <V>(value: V, ...ignored: unknown[]): Checked<V, T>
  /** Checks the value itself, even if it is a function or a promise. */
  value<V>(value: V): Narrowed<V, T>
  /** For the compiler only. */
  readonly '~type'?: T
}

/** The types of a function's arguments, result and `this`. What is left out is not checked. */
export interface Signature {
  /** One type per argument. A missing argument is `undefined`. */
  args?: readonly Type[]
  /** The type of each further argument. */
  rest?: Type
  /** The result, awaited if it is a promise. `'Promise<Item>'` also demands that it is one. */
  returns?: Type
  this?: Type
  /** Refuses arguments beyond `args`. */
  exact?: boolean
  /** The subject of its violations, in place of the function's name. */
  name?: string
}

/** A type that cannot be mistaken for a signature or for a map of types. */
export type EvidentType = Expression | Checker<any> | StandardSchemaV1

/** The contract of an action or a port's method: a signature, or the type of the result. */
export type Contract = Signature | EvidentType

/** The options of `createGuard()` and `_t.configure()`. */
export interface GuardOptions extends Extensions {
  /** Default: `'warn'`. */
  mode?: Mode
  /** `false` keeps violations out of the console. */
  log?: boolean
  /** Further keys whose values are masked, or `false` to mask nothing. */
  redact?: readonly (string | RegExp)[] | false
  /** Keys that only sound secret, such as `'designTokens'`. Their values are shown. */
  unmask?: readonly (string | RegExp)[]
  /** Known faults that are not logged, printed or thrown. It replaces the list that was given before. */
  ignore?: readonly IgnoreRule[]
  /** How many violations the log keeps. Default: 1,000. */
  limit?: number
  /** Whether the panel can see this guard. Default: everywhere but in production builds. */
  devtools?: boolean
}

/** A registry of types, with modes and a log of violations. `_t` is one. */
export interface Guard {
  /**
   * Returns a checker for values, promises and functions.
   *
   * @example
   * const item = _t('Item')(JSON.parse(text))
   * const pay = _t('Receipt')(async function pay() { … })
   */
  <const T extends Type>(type: T, name?: string): Checker<Infer<T>>
  /**
   * Guards a whole signature.
   *
   * @example
   * const add = _t.fn({ args: ['Item', 'integer?'], returns: 'number' })(addToCart)
   */
  fn(signature: Signature): <F extends AnyFunction>(fn: F) => F
  /** Adds or replaces named types. They may refer to each other in any order. */
  define(types: Record<string, Type>): void
  /** Adds a JSON Schema or OpenAPI document. Its definitions, anchors and schemas become names. */
  load(document: object | boolean, options?: LoadOptions): void
  /** The global mode, read on every call. */
  mode: Mode
  /**
   * Overrides the mode for a subject or its leading segments. `undefined` removes the override.
   *
   * @example
   * _t.setMode('throw', 'cart.add')
   */
  setMode(mode: Mode | undefined, scope: string): void
  /** The log, oldest first, after settling any check that is still pending. */
  violations(): Violation[]
  /** Empties the log. */
  clear(): void
  /** Calls the listener once for each new violation. Returns a function that unsubscribes it. */
  onViolation(listener: (violation: Violation) => unknown): () => void
  /** Changes the given options and leaves the others. */
  configure(options: GuardOptions): void
}
