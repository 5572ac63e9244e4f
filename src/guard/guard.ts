import type { Listener } from '../report/listeners.js'
import { currentObserver } from '../report/observer.js'
import type { Callable } from '../report/stack.js'
import type { Mode } from '../report/violation.js'
import type { LoadOptions } from '../schema/registry.js'
import { CallGuard } from './call-guard.js'
import { createChecker } from './checker.js'
import { CONTEXT, GuardContext } from './context.js'
import { assertMode, GLOBAL } from './modes.js'
import { configure, isProduction } from './options.js'
import { assertSignature } from './signature.js'
import type { Guard, GuardOptions, Signature, Type } from './types.js'
import { wrap } from './wrap.js'

/** Gives a context its public face: a function that has the methods of `Guard`. */
function buildGuard(context: GuardContext, options: GuardOptions): Guard {
  const { resolver, modes, reporter } = context
  const members = {
    [CONTEXT]: context,
    get mode(): Mode {
      return modes.of(GLOBAL)
    },
    set mode(mode: Mode) {
      assertMode(mode)
      modes.set(GLOBAL, mode)
    },
    setMode(mode: Mode | undefined, scope: string = GLOBAL): void {
      if (typeof scope !== 'string') {
        throw new TypeError(
          "The scope is a subject or its start, as in _t.setMode('throw', 'cart.add').",
        )
      }
      modes.set(scope, mode)
    },
    fn(signature: Signature) {
      assertSignature(signature, 'the signature for _t.fn()')
      return (fn: Callable): Callable => {
        if (typeof fn !== 'function')
          throw new TypeError(`_t.fn(signature) wraps a function, but got ${typeof fn}.`)
        return wrap(
          new CallGuard(context, String(signature.name || fn.name || 'anonymous'), signature),
          fn,
        )
      }
    },
    define: (types: Record<string, Type>) => resolver.define(types),
    load: (document: unknown, loadOptions?: LoadOptions) => resolver.load(document, loadOptions),
    violations() {
      context.settle()
      return Array.from(reporter.log.entries.values(), (entry) => entry.violation)
    },
    clear() {
      // A write made before the call must not turn up after it.
      context.settle()
      reporter.log.clear()
      currentObserver()?.cleared(reporter.log)
    },
    onViolation(listener: Listener) {
      if (typeof listener !== 'function') throw new TypeError('_t.onViolation() takes a function.')
      // A wrapper of its own, so that subscribing one function twice makes two subscriptions.
      const subscription: Listener = (violation) => listener(violation)
      reporter.listeners.add(subscription)
      return () => void reporter.listeners.delete(subscription)
    },
    configure: (changes: GuardOptions) => configure(context, changes),
  }
  configure(context, options)
  if (options.devtools === undefined && !isProduction()) configure(context, { devtools: true })
  const guard = (type: Type, name?: string): unknown => createChecker(context, type, name)
  // Not Object.assign, which would turn the accessor `mode` into a plain value.
  return Object.defineProperties(guard, Object.getOwnPropertyDescriptors(members)) as Guard
}

/** Makes a guard with a registry, a mode and a log of its own. */
export function createGuard(options: GuardOptions = {}): Guard {
  return buildGuard(new GuardContext({ shared: false }), options)
}

/**
 * The shared guard.
 *
 * @example
 * _t.define({ Item: { object: { sku: 'string!' } } })
 * const item = _t('Item')(JSON.parse(text))
 */
export const _t: Guard = /* @__PURE__ */ buildGuard(
  /* @__PURE__ */ new GuardContext({ shared: true }),
  {},
)
