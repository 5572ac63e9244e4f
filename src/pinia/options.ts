import type { StateTree } from 'pinia'
import type { Contract, EvidentType, Guard, Type } from '../guard/types.js'
import type { Mode } from '../report/violation.js'

type Keys<T> = Exclude<
  keyof T & string,
  | `$${string}`
  | `_${'p' | 'customProperties' | 'getters' | 'hmrPayload' | 'hotUpdate' | 'hotUpdating' | 'isOptionsAPI'}`
>

type ActionNames<Store> = {
  [K in Keys<Store>]: Store[K] extends (...args: never[]) => unknown ? K : never
}[Keys<Store>]

/** A store without such members takes no key at all, where `{}` would take any. */
type ByName<Name extends string, Value> = [Name] extends [never]
  ? Record<string, never>
  : { [K in Name]?: Value }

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
          GuardOptionsFor<keyof S & string, Exclude<Keys<Store>, keyof S>, ActionNames<Store>>
        >
      | false
  }
}
