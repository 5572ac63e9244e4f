import { createResolver } from '#resolver'
import { createReporter } from '../report/reporter.js'
import { BoundedMap } from '../schema/bounded-map.js'
import type { TypeResolver } from '../validate/type-resolver.js'
import type { StoreCoverage } from './coverage.js'
import { createModes } from './modes.js'

/** A guard carries its core under this key. The Vite plugin's generated code uses it too. */
export const CONTEXT: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.core')

const MAX_REMEMBERED = 1000

/** What the integrations and the panel's bridge share with a guard. No part of the public API. */
export class GuardContext {
  readonly resolver: TypeResolver = createResolver()
  readonly modes = createModes()
  readonly reporter = createReporter()
  /** By store id. Bounded, since a server may never dispose of its stores. */
  readonly stores!: BoundedMap<string, StoreCoverage>
  /** Checks that wait for the end of the tick. */
  readonly deferred = new Set<() => void>()
  /** Hints and notices that are told only once. */
  readonly told!: BoundedMap<string, true>
  /** True for the core of `_t`. */
  readonly shared!: boolean

  constructor(shared: boolean) {
    this.told = new BoundedMap(MAX_REMEMBERED)
    this.shared = shared
    this.stores = new BoundedMap(MAX_REMEMBERED)
  }

  /** Runs `check` at the end of this tick, or sooner if someone reads the log. */
  defer(check: () => void): void {
    if (this.deferred.size === 0) void Promise.resolve().then(() => this.settle())
    this.deferred.add(check)
  }

  settle(): void {
    for (const check of [...this.deferred]) if (this.deferred.delete(check)) check()
  }
}

export function contextOf(guard: unknown): GuardContext {
  const core = (guard as { [CONTEXT]?: GuardContext } | undefined)?.[CONTEXT]
  if (!core) throw new TypeError('Expected a guard: _t, or what createGuard() returned.')
  return core!
}
