import type { Mode } from '../report/violation.js'
import { revision } from '../schema/catalog.js'
import { didYouMean } from '../schema/spelling.js'

const MODES: readonly string[] = ['warn', 'throw', 'bypass']

/** The scope of the global mode. */
export const GLOBAL = ''

export function assertMode(mode: unknown): asserts mode is Mode {
  if (MODES.includes(mode as string)) return
  const shown = typeof mode === 'string' ? JSON.stringify(mode) : String(mode)
  throw new TypeError(
    `Unknown mode ${shown}. Use 'warn', 'throw' or 'bypass'.${didYouMean(String(mode), MODES)}`,
  )
}

/** The modes of one guard, by scope. What a person pins in the panel beats what the app sets. */
export class Modes {
  readonly fromApp = new Map<string, Mode>()
  readonly pinned = new Map<string, Mode>()
  /** Held weakly, so that a store made for one server request can be collected. */
  private readonly observers = new Set<WeakRef<() => void>>()
  private readonly finalizer = new FinalizationRegistry<WeakRef<() => void>>((ref) =>
    this.observers.delete(ref),
  )

  get global(): Mode {
    return this.at(GLOBAL) ?? 'warn'
  }

  /** The mode of the subject's most specific scope; but a global bypass beats all. */
  of(subject: string): Mode {
    const { global } = this
    if (global === 'bypass') return global
    for (let scope = subject; scope; scope = scope.slice(0, Math.max(0, scope.lastIndexOf('.')))) {
      const mode = this.at(scope)
      if (mode) return mode
    }
    return global
  }

  set(layer: 'fromApp' | 'pinned', scope: string, mode: Mode | undefined): void {
    if (this[layer].get(scope) === mode) return
    if (mode === undefined) this[layer].delete(scope)
    else {
      assertMode(mode)
      this[layer].set(scope, mode)
    }
    revision.current++
    for (const ref of [...this.observers]) ref.deref()?.()
  }

  /** Calls `observer` after each change, for as long as its owner keeps it alive. */
  observe(observer: () => void): () => void {
    const ref = new WeakRef(observer)
    this.observers.add(ref)
    this.finalizer.register(observer, ref)
    return () => void this.observers.delete(ref)
  }

  private at(scope: string): Mode | undefined {
    return this.pinned.get(scope) ?? this.fromApp.get(scope)
  }
}
