import { clear } from '../report/log.js'
import type { Listener } from '../report/reporter.js'
import type { Callable } from '../report/stack.js'
import type { Mode } from '../report/violation.js'
import { BOUND, boundTypeOf, type BoundType } from '../validate/type-resolver.js'
import type { LoadOptions } from '../schema/registry.js'
import { CallGuard } from './call-guard.js'
import { CONTEXT, GuardContext } from './context.js'
import { labelOf } from './label.js'
import { assertMode, GLOBAL } from './modes.js'
import { configure, isProduction } from './options.js'
import { assertSignature } from './signature.js'
import type { Guard, GuardOptions, Signature, Type } from './types.js'
import { wrap } from './wrap.js'

function createChecker(core: GuardContext, type: Type, name?: string): unknown {
  // `.map(_t)` passes an index as the name.
  const given = typeof name === 'string' && name ? name : undefined
  const guardFor = (subject?: string): CallGuard =>
    new CallGuard(core, given ?? (subject || labelOf(type)), { returns: type }, true)
  let values: CallGuard | undefined

  function checker(value: unknown): unknown {
    if (typeof value === 'function') return wrap(guardFor(String(value.name)), value as Callable)
    values ??= guardFor()
    return values.active ? values.checkOutcome(value, 'value', checker) : value
  }

  function checkItself(value: unknown): unknown {
    values ??= guardFor()
    if (values.active) values.checkAgainst(values.resultSlot!, value, 'value', checkItself)
    return value
  }

  const bound: BoundType = boundTypeOf(type) ?? { type, resolver: core.resolver }
  return Object.assign(checker, { value: checkItself, [BOUND]: bound })
}

function buildGuard(core: GuardContext, options: GuardOptions): Guard {
  const { resolver, modes, reporter } = core
  const members = {
    [CONTEXT]: core,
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
          new CallGuard(core, String(signature.name || fn.name || 'anonymous'), signature),
          fn,
        )
      }
    },
    define: (types: Record<string, Type>) => resolver.define(types),
    load: (document: unknown, loadOptions?: LoadOptions) => resolver.load(document, loadOptions),
    violations() {
      core.settle()
      return Array.from(reporter.log.entries.values(), (entry) => entry.violation)
    },
    clear() {
      // A write made before the call must not turn up after it.
      core.settle()
      clear(reporter.log)
    },
    onViolation(listener: Listener) {
      if (typeof listener !== 'function') throw new TypeError('_t.onViolation() takes a function.')
      const subscription: Listener = (violation) => listener(violation)
      reporter.listeners.add(subscription)
      return () => void reporter.listeners.delete(subscription)
    },
    configure: (changes: GuardOptions) => configure(core, changes),
  }
  configure(core, options)
  if (options.devtools === undefined && !isProduction()) configure(core, { devtools: true })
  const guard = (type: Type, name?: string): unknown => createChecker(core, type, name)
  return Object.defineProperties(guard, Object.getOwnPropertyDescriptors(members)) as Guard
}

/** Makes a guard with a registry, a mode and a log of its own. */
export function createGuard(options: GuardOptions = {}): Guard {
  return buildGuard(new GuardContext(false), options)
}

/**
 * The shared guard.
 *
 * @example
 * _t.define({ Item: { object: { sku: 'string!' } } })
 * const item = _t('Item')(JSON.parse(text))
 */
export const _t: Guard = /* @__PURE__ */ buildGuard(/* @__PURE__ */ new GuardContext(true), {})
