import type { Mode } from '../report/violation.js'
import { configRevision } from '../schema/globals.js'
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

/** Modes by scope. A scope is a subject, such as `cart.add`, or its start, such as `cart`. */
type Layer = Map<string, Mode>

type ModeObserver = () => void

/** `cart` for `cart.add`, and the global scope for `cart`. */
function parentOf(scope: string): string {
  const dot = scope.lastIndexOf('.')
  return dot < 0 ? GLOBAL : scope.slice(0, dot)
}

/** The modes of one guard. */
export class Modes {
  /** What the app's code has set. */
  readonly fromApp: Layer = new Map()
  /** What a person has chosen in the panel. For the same scope, it beats the app. */
  readonly pinned: Layer = new Map()
  /** Held weakly, so that a store made for one server request can be collected. */
  private readonly observers = new Set<WeakRef<ModeObserver>>()
  private readonly finalizer = new FinalizationRegistry<WeakRef<ModeObserver>>((ref) =>
    this.observers.delete(ref),
  )

  /** The mode of the subject's most specific scope. Only a global bypass beats that. */
  of(subject: string): Mode {
    return this.nearest(GLOBAL) === 'bypass' ? 'bypass' : this.nearest(subject)
  }

  /** `undefined` removes the scope's mode. */
  set(scope: string, mode: Mode | undefined, layer = this.fromApp): void {
    if (layer.get(scope) === mode) return
    if (mode === undefined) {
      layer.delete(scope)
    } else {
      assertMode(mode)
      layer.set(scope, mode)
    }
    configRevision.current++
    for (const ref of [...this.observers]) ref.deref()?.()
  }

  /** Calls `observer` after each change, for as long as the caller keeps it or the returned undo. */
  observe(observer: ModeObserver): () => void {
    const ref = new WeakRef(observer)
    this.observers.add(ref)
    this.finalizer.register(observer, ref, observer)
    return () => {
      // Naming `observer` here is what makes the undo keep it alive.
      this.finalizer.unregister(observer)
      this.observers.delete(ref)
    }
  }

  private nearest(scope: string): Mode {
    const mode = this.pinned.get(scope) ?? this.fromApp.get(scope)
    if (mode) return mode
    return scope === GLOBAL ? 'warn' : this.nearest(parentOf(scope))
  }
}
