import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { AnyFunction, Contract, Infer } from '../guard/types.js'

/* eslint-disable @typescript-eslint/no-explicit-any -- an adapter may declare what the port cannot tell */

/** Per method: a signature, the type of its result, or a placeholder function that asks only for presence. */
export type PortMethods = Record<string, Contract | AnyFunction>

type Loosely<T> = unknown extends T ? any : T

type Returned<T> = unknown extends T ? unknown : [T] extends [Promise<unknown>] ? T : T | Promise<T>

/** `void` and `undefined` are one type at run time, but only `void` fits a method without `return`. */
type Voided<T> =
  T extends Promise<infer Result> ? Promise<Voided<Result>> : T extends undefined ? void : T

type ResultOf<T> = Voided<Returned<Infer<T>>>

type Parameters<Args> = Args extends readonly [...infer Leading, infer Last]
  ? undefined extends Infer<Last>
    ? unknown extends Infer<Last>
      ? { -readonly [I in keyof Args]: Loosely<Infer<Args[I]>> }
      : [...Extract<Parameters<Leading>, unknown[]>, Infer<Last>?]
    : { -readonly [I in keyof Args]: Loosely<Infer<Args[I]>> }
  : []

type ParametersOf<S> = S extends { args: infer Args }
  ? [
      ...Extract<Parameters<Args>, unknown[]>,
      ...(S extends { rest: infer Rest } ? Loosely<Infer<Rest>>[] : []),
    ]
  : any[]

type Method<C> = C extends string | StandardSchemaV1 | { value: AnyFunction }
  ? (...args: any[]) => ResultOf<C>
  : C extends AnyFunction
    ? (...args: any[]) => any
    : (...args: ParametersOf<C>) => C extends { returns: infer Result } ? ResultOf<Result> : unknown

type Methods<M> = { -readonly [K in keyof M]: Method<M[K]> }

/** What `definePort` returns. */
export interface Port<M = PortMethods> {
  readonly name: string
  /** The names of its methods. */
  readonly methods: readonly (keyof M & string)[]
  /** True if the object, instance, prototype or class has every method; else throws, naming all that are missing. */
  verify(adapter: unknown): true
  /** Verifies the adapter, and returns a view of it on which every call of the port is guarded. */
  implement<A extends Methods<M>>(adapter: A): A
}

/**
 * The type of a port's adapters.
 *
 * @example
 * class RestCustomers implements Adapter<typeof Customers> { … }
 */
export type Adapter<P> = P extends Port<infer M> ? Methods<M> : never

/** Per method, the names of its arguments. */
export type TraitMethods = Record<string, readonly string[]>

export interface TraitOf<M> {
  /** Throws if the adapter is incomplete. On what it returns, a call with too few or too many arguments throws. */
  impl<A extends Record<keyof M, AnyFunction>>(adapter: A): A
}
