import type { Callable } from '../report/stack.js'
import { configRevision } from '../schema/globals.js'
import type { CallGuard } from './call-guard.js'

type Target = (this: unknown, ...args: unknown[]) => unknown

export function isAsyncFunction(fn: unknown): boolean {
  return (
    (fn as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === 'AsyncFunction'
  )
}

/** Makes `wrapper` pass for `fn`: its name, length, prototype and properties such as `cancel`. */
export function disguise<F extends Callable>(wrapper: Callable, fn: F): F {
  for (const key of ['name', 'length'] as const) {
    Object.defineProperty(wrapper, key, { value: fn[key], configurable: true })
  }
  wrapper.prototype = fn.prototype as unknown
  return Object.setPrototypeOf(wrapper, fn) as F
}

interface WrapOptions {
  /** Whether bad arguments reject the result, as callers of an async function expect, or throw. */
  rejects?: boolean
  /** The function as the app wrote it, where `fn` only passes calls on to that. */
  source?: unknown
}

/** The one wrapper behind `_t(type)(fn)`, `_t.fn`, ports and signatures. */
export function wrap<F extends Callable>(
  guard: CallGuard,
  fn: F,
  { rejects = isAsyncFunction(fn), source = fn }: WrapOptions = {},
): F {
  const target = fn as unknown as Target
  const { apply } = Reflect

  /* eslint-disable prefer-rest-params -- V8 passes `arguments` on without building an array. */
  function guarded(this: unknown, first: unknown, second: unknown, third: unknown): unknown {
    // This is `guard.active`, written out because every guarded call runs it.
    if (guard.revision !== configRevision.current) guard.refresh()
    const active = guard.mode !== 'bypass'
    if (active && !guard.accepts(first, second, third)) {
      // The adapters of a port share one guard, and may name their parameters differently.
      guard.source = source
      try {
        guard.checkCall(this, [...arguments], guarded)
      } catch (violation) {
        if (rejects) return Promise.reject(violation as Error)
        throw violation
      }
    }
    let result: unknown
    if (new.target) {
      // `new Wrapped()` must make an instance of the class itself, and a subclass one of its own.
      const newTarget = new.target === (guarded as unknown) ? target : new.target
      result = Reflect.construct(target, arguments, newTarget)
    } else {
      result = apply(target, this, arguments)
    }
    return active && guard.resultValidator ? guard.checkOutcome(result, 'return', guarded) : result
  }
  /* eslint-enable prefer-rest-params */

  return disguise(guarded, fn)
}
