import { createResolver } from '#resolver'
import { bindToCurrentTest } from '../report/observer.js'
import { Reporter } from '../report/reporter.js'
import { BoundedMap } from '../schema/bounded-map.js'
import type { TypeResolver } from '../validate/type-resolver.js'
import {
  RepliesCoverage,
  type ComponentCoverage,
  type StoreCoverage,
  type TypesStatus,
} from './coverage.js'
import { Modes } from './modes.js'

/** A guard carries its context under this key. The Vite plugin's generated code uses it too. */
export const CONTEXT: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.core')

const MAX_REMEMBERED = 1000

/**
 * The inside of one guard: its types, its modes and its log. `_t` is the public face of a context,
 * and the Pinia plugin, ports and the panel's bridge work on the context itself.
 */
export class GuardContext {
  readonly resolver: TypeResolver = createResolver()
  readonly modes = new Modes()
  readonly reporter = new Reporter()
  /** For the panel, by store id. Bounded, since a server may never dispose of its stores. */
  readonly stores = new BoundedMap<string, StoreCoverage>(MAX_REMEMBERED)
  /** For the panel, by file and name. */
  readonly components = new Map<string, ComponentCoverage>()
  /** For the panel: the checks of the `replies` option, and the requests that had none. */
  readonly replies = new RepliesCoverage()
  /** For the panel. Absent unless a dev server infers types for this page. */
  typesStatus?: TypesStatus
  /** Hints and notices that have been given, and are not given again. */
  readonly givenNotices = new BoundedMap<string, true>(MAX_REMEMBERED)
  /** Checks that wait for the end of the tick, each with the function that runs it. */
  readonly deferred = new Map<() => void, () => void>()
  /** True for the context of `_t`, false for those of `createGuard()`. */
  readonly shared: boolean

  constructor({ shared }: { shared: boolean }) {
    this.shared = shared
  }

  /** Has `settle` run the check, unless its owner does so first and takes it out of `deferred`. */
  markDue(check: () => void): void {
    if (!this.deferred.has(check)) this.deferred.set(check, bindToCurrentTest(check))
  }

  /** Runs the deferred checks now. */
  settle(): void {
    for (const [check, run] of [...this.deferred]) {
      // An earlier check may have run or cancelled this one.
      const isStillDue = this.deferred.delete(check)
      if (isStillDue) run()
    }
  }
}

export function contextOf(guard: unknown): GuardContext {
  const context = (guard as { [CONTEXT]?: GuardContext } | undefined)?.[CONTEXT]
  if (!context) throw new TypeError('Expected a guard: _t, or what createGuard() returned.')
  return context
}
