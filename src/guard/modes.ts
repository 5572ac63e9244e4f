import type { Mode } from '../report/violation.js'
import { revision } from '../validate/type-resolver.js'
import { didYouMean } from '../schema/spelling.js'

const MODES: readonly string[] = ['warn', 'throw', 'bypass']

/** The scope of the global mode. */
export const GLOBAL = ''

export function isMode(mode: unknown): mode is Mode {
  return MODES.includes(mode as string)
}

export function assertMode(mode: unknown): asserts mode is Mode {
  if (isMode(mode)) return
  const shown = typeof mode === 'string' ? JSON.stringify(mode) : String(mode)
  throw new TypeError(
    `Unknown mode ${shown}. Use 'warn', 'throw' or 'bypass'.${didYouMean(String(mode), MODES)}`,
  )
}

type Layer = Map<string, Mode>

/** The modes of one guard, by scope. What a person pins in the panel beats what the app sets. */
export interface Modes {
  fromApp: Layer
  pinned: Layer
  /** The mode of the subject's most specific scope; but a global bypass beats all. */
  of(subject: string): Mode
  set(scope: string, mode: Mode | undefined, layer?: Layer): void
  /** Calls `observer` after each change, for as long as its owner keeps it alive. */
  observe(observer: () => void): () => void
}

export function createModes(): Modes {
  const fromApp: Layer = new Map()
  const pinned: Layer = new Map()
  /** Held weakly, so that a store made for one server request can be collected. */
  const observers = new Set<WeakRef<() => void>>()
  const forget = (ref: WeakRef<() => void>): boolean => observers.delete(ref)
  const finalizer = new FinalizationRegistry(forget)

  function nearest(scope: string): Mode {
    const mode = pinned.get(scope) || fromApp.get(scope)
    return mode ?? (scope ? nearest(scope.slice(0, Math.max(0, scope.lastIndexOf('.')))) : 'warn')
  }

  return {
    fromApp,
    ...({ pinned } as { pinned: Layer }),
    of: (subject) => nearest(nearest(GLOBAL) === 'bypass' ? GLOBAL : subject),
    set(scope, mode, layer = fromApp) {
      if (layer.get(scope) === mode) return
      if (mode === undefined) layer.delete(scope)
      else {
        assertMode(mode)
        layer.set(scope, mode)
      }
      revision.current++
      for (const ref of [...observers]) ref.deref()?.()
    },
    observe(observer) {
      const ref = new WeakRef(observer)
      observers.add(ref)
      finalizer.register(observer, ref)
      return () => forget(ref)
    },
  }
}
