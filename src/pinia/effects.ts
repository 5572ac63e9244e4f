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
