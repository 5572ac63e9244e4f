import { effectScope, ReactiveEffect } from 'vue'

/** An effect that no component's scope owns, so that unmounting does not stop it. */
export function detachedEffect<T>(run: () => T): ReactiveEffect<T> {
  return effectScope(true).run(() => new ReactiveEffect(run))!
}

/** Vue does not export `pauseTracking`: a throwaway effect takes the dependencies instead. */
export function untracked<T>(run: () => T): T {
  const effect = detachedEffect(run)
  try {
    return effect.run()
  } finally {
    effect.stop()
  }
}

/** Shared by all stores, because a registry calls back only while it is itself alive. */
const abandonedEffects = /* @__PURE__ */ new FinalizationRegistry<WeakRef<Set<ReactiveEffect>>>(
  (effects) => {
    for (const effect of effects.deref() ?? []) effect.stop()
  },
)

/**
 * A server never disposes of its stores, whose effects may hang on objects that all requests share.
 * This stops them once `owner` has been collected. Each effect must hold the set, and not the owner.
 */
export function stopWhenCollected(owner: object, effects: Set<ReactiveEffect>): void {
  abandonedEffects.register(owner, new WeakRef(effects))
}

let ticks = 0
let tickEnd: Promise<void> | undefined

/** Stays the same through one run of synchronous code, and differs after any `await` in it. */
export function currentTick(): number {
  tickEnd ??= Promise.resolve().then(() => {
    tickEnd = undefined
    ticks++
  })
  return ticks
}
