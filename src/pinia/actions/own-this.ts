// Each call of an options store's action gets a proxy of the store as its `this`, as it does under
// Pinia's devtools. Whatever is assigned or called through that proxy is that call's work, even after
// an `await` or in a callback.
import type { Store } from 'pinia'
import { toRaw } from 'vue'
import { isObjectLike } from '../../schema/kinds.js'
import { currentTick } from '../ticks.js'
import type { StoreCall } from './call.js'
import type { WrappedStore } from './wrap-calls.js'

/** Asked of a call's own `this`, it gives the proxy's handler. */
const HANDLER = /* @__PURE__ */ Symbol()

class OwnThisHandler implements ProxyHandler<Store> {
  constructor(
    readonly wrapped: WrappedStore,
    readonly call: StoreCall,
  ) {}

  get(store: Store, key: string | symbol): unknown {
    if (key === HANDLER) return this
    const value: unknown = store[key as keyof Store]
    const { calls, takenMethods } = this.wrapped
    if (typeof value === 'function' && !calls.running.length) takenMethods.set(key, currentTick())
    return value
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

/** Whether `self` stands for the store, and is not the store as the app gets it. */
function isProxyOfStore(self: unknown, store: Store): self is Store {
  if (self === store || !isObjectLike(self)) return false
  const rawStore: object = toRaw(store)
  return self !== rawStore && toRaw(self) === rawStore
}

/** The call whose own `this` that is. */
export function ownerOf(self: unknown, wrapped: WrappedStore): StoreCall | undefined {
  if (!isProxyOfStore(self, wrapped.store)) return undefined
  const handler = (self as { [HANDLER]?: OwnThisHandler })[HANDLER]
  return handler?.wrapped === wrapped ? handler.call : undefined
}

/** `given` is the `this` that the wrapper got. If it is another plugin's proxy, ours goes around it. */
export function createOwnThis(wrapped: WrappedStore, call: StoreCall, given: unknown): Store {
  const isOthers = isProxyOfStore(given, wrapped.store) && !ownerOf(given, wrapped)
  return new Proxy(isOthers ? given : wrapped.store, new OwnThisHandler(wrapped, call))
}

/**
 * Whether the method `name` is being called through some action's `this`. Pinia's devtools hide whose:
 * their wrapper passes on a proxy of its own, whatever it was called on.
 */
export function isCalledByAction(
  wrapped: WrappedStore,
  { name, self, wrapper }: { name: string; self: unknown; wrapper: unknown },
): boolean {
  const { store, takenMethods } = wrapped
  const takenAt = takenMethods.get(name)
  if (takenAt !== undefined) takenMethods.delete(name)
  if (!isProxyOfStore(self, store)) return false
  // With their wrapper inside ours, only an action can have had such a proxy.
  if (Reflect.get(toRaw(store), name) === wrapper) return true
  // With theirs around ours every call has one, but actions have our proxy, which has seen them ask.
  return takenAt === currentTick()
}
