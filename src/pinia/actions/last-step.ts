// Tells which async call made a write, in engines whose stacks do not show who awaits the running code.
//
// A function's name alone proves nothing, least of all in a minified build. So three things must
// agree: the engine resumed a function of the action's name, no other pending action of any store has
// that name, and the call ended in the same step. That covers what an action does after its last `await`.
import type { Pinia, Store } from 'pinia'
import { isAsyncFunction } from '../../guard/wrap.js'
import { allFrames } from '../../report/frames.js'
import type { Trace } from '../../report/stack.js'
import type { StoreCall, Writer } from './call.js'

/** How many calls are pending, by the name of their function. */
export type PendingNames = Map<string, number>

const pendingNamesByPinia = /* @__PURE__ */ new WeakMap<Pinia, PendingNames>()

/** The name under which the engine will resume an action, if it is a named async function. */
export function resumedNameOf(action: unknown): string | undefined {
  return (isAsyncFunction(action) && (action as () => unknown).name) || undefined
}

export function pendingNamesOf(pinia: Pinia): PendingNames {
  const names = pendingNamesByPinia.get(pinia) ?? new Map<string, number>()
  pendingNamesByPinia.set(pinia, names)
  return names
}

/** Counts a store's async calls. Unguarded stores count too, since they can write to guarded ones. */
export function countPendingNames(store: Store, actions: Record<string, unknown>): () => void {
  if (!Object.values(actions).some(resumedNameOf)) return () => {}
  const names = pendingNamesOf(store._p)
  const add = (name: string, count: number): unknown =>
    names.set(name, (names.get(name) ?? 0) + count)
  return store.$onAction(({ name: action, after, onError }) => {
    const name = resumedNameOf(actions[action])
    if (!name) return
    let isPending = true
    // Both hooks run if an `after` hook throws.
    const end = (): void => {
      if (isPending) add(name, -1)
      isPending = false
    }
    add(name, 1)
    after(end)
    onError(end)
  }, true)
}

/** With its devtools open, Firefox goes on below that frame with `async*caller`, as Safari may. */
function resumedFunctionIn(trace: Trace): string | undefined {
  const [running] = String(trace.stack).split(/\n(?:[^@\n]*\*|async )/)
  return allFrames({ stack: running }).at(-1)?.fn
}

/** The writer is the one of `calls` that turns out to end in this step; else it is `otherwise`. */
export function writerByLastStep(trace: Trace, calls: StoreCall[], otherwise: Writer): Writer {
  let candidates = calls
  let microtasksPassed = 0
  // A call that ends in this step, after the write, is heard of between these two microtasks.
  void Promise.resolve()
    .then(() => {
      candidates = candidates.filter((call) => !call.ended)
      microtasksPassed++
    })
    .then(() => {
      candidates = candidates.filter((call) => call.ended)
      microtasksPassed++
    })
  return {
    get isUndecided() {
      return microtasksPassed < 2
    },
    get call() {
      const ended = microtasksPassed ? candidates.filter((call) => call.ended) : []
      const name = ended.length ? resumedFunctionIn(trace) : undefined
      return ended.find((call) => call.functionName === name) ?? otherwise.call
    },
  }
}
