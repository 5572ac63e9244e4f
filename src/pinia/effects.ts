// The few ways in which the guard uses Vue's effects. They work alike on Vue 3.5 and 3.6.
import { effect, effectScope, ReactiveEffect } from 'vue'

/** Makes an effect that no component's scope owns, so that unmounting does not stop it. */
function detached<T>(create: () => T): T {
  return effectScope(true).run(create) as T
}

/**
 * Runs `subscribe`, and calls `onWrite` inside any later write to what it has read.
 *
 * Run the effect again to hear of the next write: Vue 3.6 notifies once per run. Only `effect()`
 * takes a scheduler in both versions. On 3.6, one set on a `ReactiveEffect` is never called.
 */
export function listenForWrite(subscribe: () => void, onWrite: () => void): ReactiveEffect {
  return detached(() => effect(subscribe, { scheduler: onWrite })).effect
}

/** Vue does not export `pauseTracking`: a throwaway effect takes the dependencies instead. */
export function untracked<T>(run: () => T): T {
  const throwaway = detached(() => new ReactiveEffect(run))
  try {
    return throwaway.run()
  } finally {
    throwaway.stop()
  }
}

/** Shared by all stores, because a registry calls back only while it is itself alive. */
const abandonedEffects = /* @__PURE__ */ new FinalizationRegistry<WeakRef<Set<ReactiveEffect>>>(
  (effects) => {
    for (const abandoned of effects.deref() ?? []) abandoned.stop()
  },
)

/**
 * A server never disposes of its stores, whose effects may hang on objects that all requests share.
 * This stops them once `owner` has been collected. Each effect must hold the set, and not the owner.
 */
export function stopWhenCollected(owner: object, effects: Set<ReactiveEffect>): void {
  abandonedEffects.register(owner, new WeakRef(effects))
}
