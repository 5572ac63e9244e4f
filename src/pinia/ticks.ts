// A tick is a run of synchronous code. It ends when the microtasks queued before it have run.
import { nextTick, queuePostFlushCb } from 'vue'
import { tick } from './globals.js'

/** Unlike `queueMicrotask`, this is out of reach of a test's fake timers. */
export function inMicrotask(callback: () => void): void {
  void Promise.resolve().then(callback)
}

function endTick(): void {
  tick.isEnding = false
  tick.number++
}

/** Stays the same through one run of synchronous code, and differs after any `await` in it. */
export function currentTick(): number {
  if (!tick.isEnding) inMicrotask(endTick)
  tick.isEnding = true
  return tick.number
}

/** Calls back once Vue has run the watchers and renders that it has queued; at once if it has none. */
export function afterRender(callback: () => void): void {
  // `nextTick` returns the promise of the queued flush. If queuing our callback changes that
  // promise, there was no flush to wait for.
  const flushBefore = nextTick()
  let hasFlush = false
  queuePostFlushCb(() => {
    if (hasFlush) callback()
  })
  hasFlush = nextTick() === flushBefore
  if (!hasFlush) callback()
}
