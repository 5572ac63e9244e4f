// Wraps a store's actions, `$patch` and `$reset`, to learn exactly when their code is on the stack.
import type { Store } from 'pinia'
import { toRaw } from 'vue'
import { classifyThenable } from '../../guard/promises.js'
import { disguise } from '../../guard/wrap.js'
import type { Callable } from '../../report/stack.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { StateGuard } from '../state/state-guard.js'
import { awaiterNamed, createMarker } from './awaiters.js'
import { StoreCall } from './call.js'
import type { CallTracker } from './call-tracker.js'

type Method = (this: unknown, ...args: unknown[]) => unknown

/** What the wrappers of one store need. It lasts as long as the store, through hot updates too. */
export interface WrappedStore {
  store: Store
  calls: CallTracker
  /** The actions of an options store reach it through `this`. Those of a setup store do not. */
  usesThis: boolean
  /** Absent while the state is not guarded, and the wrappers then do nothing. */
  state?: StateGuard
}

/** Asked of a call's own `this`, it gives the proxy's handler. */
const HANDLER = /* @__PURE__ */ Symbol()

/**
 * Each call of an options store's action gets a proxy of the store as its `this`, as it does under
 * Pinia's devtools. Whatever is assigned or called through that proxy is that call's work, even after
 * an `await` or in a callback.
 */
class OwnThis implements ProxyHandler<Store> {
  constructor(
    readonly wrapped: WrappedStore,
    readonly call: StoreCall,
  ) {}

  get(store: Store, key: string | symbol): unknown {
    return key === HANDLER ? this : store[key as keyof Store]
  }

  set(store: Store, key: string | symbol, value: unknown): boolean {
    const { call } = this
    const { calls, state } = this.wrapped
    if (!state || call.ended || calls.running.length) return Reflect.set(store, key, value)
    calls.running.push(call)
    try {
      state.beforeAssignment(call)
      const isSet = Reflect.set(store, key, value)
      state.afterAssignment(call)
      return isSet
    } finally {
      calls.running.pop()
    }
  }
}

/** The call whose own `this` that is. */
function ownerOf(self: unknown, wrapped: WrappedStore): StoreCall | undefined {
  if (self === wrapped.store || !isObjectLike(self)) return undefined
  const handler = (self as { [HANDLER]?: OwnThis })[HANDLER]
  return handler?.wrapped === wrapped ? handler.call : undefined
}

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

/**
 * Pinia's devtools replace our `this` by a proxy of their own. We cannot tell whose it is, only that
 * an action had it. Unless another plugin has wrapped our wrapper, and may pass any `this`.
 */
function isOthersProxy(self: unknown, store: Store, name: string, wrapper: Callable): boolean {
  const members = membersOf(store)
  return self !== store && self !== members && toRaw(self) === members && members[name] === wrapper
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

/** Our wrappers, so that a store whose guards are rebuilt gets no second layer. */
const wrappers = /* @__PURE__ */ new WeakMap<Callable, WrappedStore>()

export function wrapAction(wrapped: WrappedStore, name: string): void {
  const { store, calls, usesThis } = wrapped
  const found = membersOf(store)[name]
  if (typeof found !== 'function' || wrappers.get(found) === wrapped) return
  const original = found

  function guardedAction(this: unknown, ...args: unknown[]): unknown {
    if (!wrapped.state) return original.apply(this, args)
    const call = new StoreCall('action', name)
    const caller = ownerOf(this, wrapped)
    call.isFromOwnCode = Boolean(caller) || isOthersProxy(this, store, name, guardedAction)
    const ownThis = usesThis && new Proxy(store, new OwnThis(wrapped, call))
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
  wrappers.set(guardedAction, wrapped)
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
    call.isFromOwnCode = Boolean(caller) || isOthersProxy(this, store, name, guardedPatch)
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
