import type { StateTree } from 'pinia'
import type { Contract, EvidentType, Guard, Type } from '../guard/types.js'
import type { Mode } from '../report/violation.js'

type Keys<T> = Exclude<
  keyof T & string,
  | `$${string}`
  | `_${'p' | 'customProperties' | 'getters' | 'hmrPayload' | 'hotUpdate' | 'hotUpdating' | 'isOptionsAPI'}`
>

type IsReadonly<T, K extends keyof T> =
  (<U>() => U extends Pick<T, K> ? 1 : 2) extends <U>() => U extends Readonly<Pick<T, K>> ? 1 : 2
    ? true
    : false

/** A getter may give a function too, but it is read-only. */
type ActionNames<Store> = {
  [K in Keys<Store>]: Store[K] extends (...args: never[]) => unknown
    ? IsReadonly<Store, K> extends true
      ? never
      : K
    : never
}[Keys<Store>]

declare const noMember: unique symbol

/**
 * The compiler first tries `defineStore` before it knows the actions and getters. `object` lets that
 * pass succeed, and the symbol makes the last one refuse unknown keys even where there are no members.
 */
type ByName<Name extends string, Value> = { [K in Name]?: Value } & { [noMember]?: never } & object

interface GuardOptionsFor<StateKey extends string, Getter extends string, Action extends string> {
  /** A type per key; or an expression, checker or Standard Schema for the whole state. */
  state?: EvidentType | ByName<StateKey, Type>
  /** A type per getter, checked when it is computed. */
  getters?: ByName<Getter, Type>
  /** Per action, a signature as for `_t.fn`, or an expression or checker for its result. */
  actions?: ByName<Action, Contract>
  /** This store's starting override of the mode. */
  mode?: Mode
  /** How many objects and arrays are watched for direct writes, nearest the root first. Default: 5,000. */
  track?: number
}

/** The `guard` option of a store, for any store. */
export type StoreGuardOptions = GuardOptionsFor<string, string, string>

export interface GuardPluginOptions {
  /** The guard to use in place of `_t`. */
  guard?: Guard
  /** The `track` budget of stores that set none. */
  track?: number
  /** By store id, the `guard` option of stores that you cannot edit. */
  stores?: Record<string, StoreGuardOptions | false>
}

declare module 'pinia' {
  interface DefineStoreOptionsBase<S extends StateTree, Store> {
    /** The types that Storeguard checks at run time. `false` leaves this store unguarded. */
    guard?:
      | NoInfer<
          GuardOptionsFor<
            keyof S & string,
            Exclude<Keys<Store>, keyof S | ActionNames<Store>>,
            ActionNames<Store>
          >
        >
      | false
  }
}
