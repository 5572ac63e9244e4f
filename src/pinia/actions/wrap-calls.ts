// Wraps a store's actions, `$patch` and `$reset`, to learn exactly when their code is on the stack.
import type { Store } from 'pinia'
import { toRaw } from 'vue'
import { classifyThenable } from '../../guard/promises.js'
import { disguise } from '../../guard/wrap.js'
import type { StateGuard } from '../state/state-guard.js'
import { awaiterNamed, createMarker } from './awaiters.js'
import { StoreCall } from './call.js'
import type { CallTracker } from './call-tracker.js'
import { createOwnThis, isCalledByAction, ownerOf } from './own-this.js'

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

type Method = (this: unknown, ...args: unknown[]) => unknown

/** Puts a call on the list of running ones. If it came through a waiting call's `this`, that too. */
function enter({ calls }: WrappedStore, call: StoreCall, caller?: StoreCall): void {
  if (caller && !caller.ended && !calls.running.length) calls.running.push(caller)
  calls.running.push(call)
}

function leave({ calls: { running } }: WrappedStore, depth: number): void {
  while (running.length > depth) running.pop()
}

function membersOf(store: Store): Record<string, Method | undefined> {
  return toRaw(store) as unknown as Record<string, Method | undefined>
}

/** Hands back a promise that the call's marker awaits. */
function markPromise(promise: Promise<unknown>, call: StoreCall, wrapped: WrappedStore): unknown {
  // A derived promise would lack what another plugin has put on this one.
  if (classifyThenable(promise) !== 'native' || Object.keys(promise).length) return promise
  call.marker = createMarker()
  return awaiterNamed(call.marker)(promise, (value) =>
    toRaw(value) === toRaw(wrapped.store) ? wrapped.store : value,
  )
}

export function wrapAction(wrapped: WrappedStore, name: string): void {
  const { store, calls, usesThis, wrappedActions } = wrapped
  const found = membersOf(store)[name]
  if (typeof found !== 'function' || wrappedActions.has(name)) return
  const original = found

  function guardedAction(this: unknown, ...args: unknown[]): unknown {
    if (!wrapped.state) return original.apply(this, args)
    const call = new StoreCall('action', name)
    const caller = ownerOf(this, wrapped)
    call.isFromOwnCode =
      isCalledByAction(wrapped, { name, self: this, wrapper: guardedAction }) || Boolean(caller)
    const ownThis = usesThis && createOwnThis(wrapped, call, this)
    const depth = calls.running.length
    enter(wrapped, call, caller)
    try {
      const result = original.apply(ownThis || this, args)
      if (call.isAnnounced && !call.ended && result instanceof Promise)
        return markPromise(result, call, wrapped)
      return ownThis && result === ownThis ? store : result
    } finally {
      leave(wrapped, depth)
      if (call.isAnnounced && !call.ended) calls.wait(call)
      else call.ended ??= 'synchronously'
    }
  }
  wrappedActions.add(name)
  membersOf(store)[name] = disguise(guardedAction, original)
}

/** Wraps `$patch` or `$reset`, which Pinia does not announce, and checks the state after it. */
export function wrapPatch(wrapped: WrappedStore, name: string): void {
  const { store, calls } = wrapped
  const original = membersOf(store)[name] as Method

  function guardedPatch(this: unknown, ...args: unknown[]): unknown {
    const { state } = wrapped
    if (!state) return original.apply(this, args)
    const call = new StoreCall('patch', name)
    const caller = ownerOf(this, wrapped)
    call.isFromOwnCode =
      isCalledByAction(wrapped, { name, self: this, wrapper: guardedPatch }) || Boolean(caller)
    const depth = calls.running.length
    enter(wrapped, call, caller)
    try {
      state.beforeCall(call)
      let result: unknown
      try {
        result = original.apply(this, args)
      } catch (error) {
        state.checkLater()
        throw error
      } finally {
        calls.end(call)
      }
      wrapped.state?.afterCall(call, { callSite: guardedPatch, hasReturned: true })
      return result
    } finally {
      leave(wrapped, depth)
    }
  }
  membersOf(store)[name] = disguise(guardedPatch, original)
}
