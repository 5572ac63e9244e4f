import type { Store } from 'pinia'
import type { StateGuard } from '../state/state-guard.js'
import type { CallTracker } from './call-tracker.js'

/** What the wrappers of one store share. It lasts as long as the store, through hot updates too. */
export interface WrappedStore {
  store: Store
  calls: CallTracker
  /** The actions of an options store reach it through `this`. Those of a setup store do not. */
  usesThis: boolean
  /** The actions that have a wrapper, so that they get no second one when the guards are rebuilt. */
  wrappedActions: Set<string>
  /** The methods that were read off a call's own `this` and not yet called, with the tick of that. */
  takenMethods: Map<string | symbol, number>
  /** Absent while the state is not guarded, and the wrappers then do nothing. */
  state?: StateGuard
}
