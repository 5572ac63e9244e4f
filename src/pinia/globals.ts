// The mutable state that all stores share, with the reason why each cannot belong to one store.
//
// Some weak collections are module state too, but stay private to their topic. Each keeps a fact
// about one Pinia, store or computed for as long as that lives, so none needs resetting.

/** See `currentTick`. It is shared because the microtask queue is. */
export const tick = {
  number: 0,
  /** Whether the microtask that ends this tick has been queued. */
  isEnding: false,
}

/** What the probes have found out. There is one Vue and one engine, so each probe runs once. */
export const environment: {
  /** Whether this Vue tells our effects of each write. */
  noticesWrites?: boolean
  /** Whether the engine hands out a stack's frames as objects. */
  hasV8Stacks?: boolean
  /** Whether the engine's stacks show which async functions await the running code. */
  showsAwaiters?: boolean
} = {}

/** Numbers the async calls. One stack can hold calls of many stores, so no two may share a number. */
export const markedCalls = { count: 0 }
