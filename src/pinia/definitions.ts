import { appFrames, showFrames } from '../report/frames.js'
import type { Trace } from '../report/stack.js'

/**
 * Where the Vite plugin's code notes each `defineStore` call, by the store's id. A Pinia plugin runs
 * when a store is first used, and has no other way to learn where it was defined.
 */
const DEFINITIONS = /* @__PURE__ */ Symbol.for('storeguard.definitions')

/** The line of a store's `defineStore` call. Empty where that is not known. */
export function definitionOf(id: string): Trace {
  const definitions = (globalThis as { [DEFINITIONS]?: Map<string, Trace> })[DEFINITIONS]
  const trace = definitions?.get(id)
  if (!trace) return {}
  return {
    // The frames below the call only tell who imported the store's module first.
    get stack() {
      return showFrames(appFrames(trace).slice(0, 1))
    },
  }
}
