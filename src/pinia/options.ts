import type { StateTree, Store as PiniaStore } from 'pinia'
import type { Contract, EvidentType, Guard, Type } from '../guard/types.js'
import type { Mode } from '../report/violation.js'

/** The names of a store's own members, without Pinia's. */
type Keys<T> = Exclude<
  keyof T & string,
  | `$${string}`
  | `_${'p' | 'customProperties' | 'getters' | 'hmrPayload' | 'hotUpdate' | 'hotUpdating' | 'isOptionsAPI'}`
>

/** Only TypeScript's test for identical types can tell a read-only property from another. */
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
type ByName<Name extends string, Value> = { [K in Name]?: Value | false } & {
  [noMember]?: never
} & object

/** In each section, `false` in place of a type turns that member off. */
interface GuardOptionsFor<StateTypes, Getter extends string, Action extends string> {
  /** A type per key; or an expression, checker or Standard Schema for the whole state. */
  state?: EvidentType | StateTypes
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
export type StoreGuardOptions = GuardOptionsFor<ByName<string, Type>, string, string>

export interface GuardPluginOptions {
  /** The guard to use in place of `_t`. */
  guard?: Guard
  /** The `track` budget of stores that set none. */
  track?: number
  /** By store id, the `guard` option of stores that you cannot edit. */
  stores?: Record<string, StoreGuardOptions | false>
}

type GetterNames<S, Store> = Exclude<Keys<Store>, keyof S | ActionNames<Store>>

type GuardOption<S, Store, StateTypes> =
  NoInfer<GuardOptionsFor<StateTypes, GetterNames<S, Store>, ActionNames<Store>>> | false

/** A setup store's type does not show the refs that it keeps to itself, so any free name may be one. */
type SetupStateTypes<S, Store> = ByName<string, Type> & {
  [K in Exclude<Keys<Store>, keyof S>]?: never
}

declare module 'pinia' {
  interface DefineStoreOptions<Id extends string, S extends StateTree, G, A> {
    /** The types that Storeguard checks at run time. `false` leaves this store unguarded. */
    guard?: GuardOption<S, PiniaStore<Id, S, G, A>, ByName<keyof S & string, Type>>
  }

  interface DefineSetupStoreOptions<Id extends string, S extends StateTree, G, A> {
    /** The types that Storeguard checks at run time. `false` leaves this store unguarded. */
    guard?: GuardOption<S, PiniaStore<Id, S, G, A>, SetupStateTypes<S, PiniaStore<Id, S, G, A>>>
  }
}
