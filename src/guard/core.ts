import { createCatalog } from '#catalog'
import { Reporter } from '../report/reporter.js'
import { BoundedMap } from '../schema/bounded-map.js'
import type { Catalog } from '../schema/catalog.js'
import type { StoreCoverage } from './coverage.js'
import { Modes } from './modes.js'

/** A guard carries its core under this key. The Vite plugin's generated code uses it too. */
export const CORE: unique symbol = /* @__PURE__ */ Symbol.for('storeguard.core')

const MOST_REMEMBERED = 1000

/** What the integrations and the panel's bridge share with a guard. No part of the public API. */
export class Core {
  readonly catalog: Catalog = createCatalog()
  readonly modes = new Modes()
  readonly reporter = new Reporter()
  /** By store id. Bounded, since a server may never dispose of its stores. */
  readonly stores = new BoundedMap<string, StoreCoverage>(MOST_REMEMBERED)
  /** Checks that wait for the end of the tick. */
  readonly pending = new Set<() => void>()
  /** Hints and notices that are told only once. */
  readonly told = new BoundedMap<string, true>(MOST_REMEMBERED)

  /** `shared` is true for the core of `_t`. */
  constructor(readonly shared: boolean) {}

  /** Runs `check` at the end of this tick, or sooner if someone reads the log. */
  defer(check: () => void): void {
    if (this.pending.size === 0) void Promise.resolve().then(() => this.settle())
    this.pending.add(check)
  }

  settle(): void {
    for (const check of [...this.pending]) if (this.pending.delete(check)) check()
  }
}

export function coreOf(guard: unknown): Core {
  const core = (guard as { [CORE]?: Core } | undefined)?.[CORE]
  if (!core) throw new TypeError('Expected a guard: _t, or what createGuard() returned.')
  return core
}
