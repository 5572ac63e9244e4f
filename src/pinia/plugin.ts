import type { PiniaPlugin } from 'pinia'
import { toRaw } from 'vue'
import { assertKeys } from '../guard/assert-keys.js'
import { contextOf, type GuardContext } from '../guard/context.js'
import { _t } from '../guard/guard.js'
import { tracking } from '../schema/globals.js'
import { probeAwaiters } from './actions/awaiters.js'
import type { StoreDefinition } from './contract.js'
import { assertTrack } from './contract-problems.js'
import { untracked } from './effects.js'
import { takePrivateState } from './inferred.js'
import { Installation, type HotDefinitions } from './installation.js'
import type { GuardPluginOptions } from './options.js'

/** Under hot reload Pinia makes a passing store with the new options, and then copies from it. */
const HOT_PREFIX = '__hot:'

/** Marks our plugins. The one that the Vite plugin installs steps aside if the app has its own. */
const GUARD_PLUGIN = /* @__PURE__ */ Symbol.for('storeguard.plugin')

/** By raw store and then by guard, so that two plugins for one guard find each other. */
const installations = /* @__PURE__ */ new WeakMap<object, Map<GuardContext, Installation>>()

function createPlugin(plugin: GuardPluginOptions): PiniaPlugin {
  assertKeys(plugin, ['guard', 'track', 'stores'], 'the options of guardPlugin()')
  assertTrack(plugin.track)
  const context = contextOf(plugin.guard ?? _t)
  const hotDefinitions: HotDefinitions = new WeakMap()
  tracking.pause = untracked
  probeAwaiters()

  return ({ store, options }) => {
    const rawStore = toRaw(store)
    const byGuard = installations.get(rawStore) ?? new Map<GuardContext, Installation>()
    const installed = byGuard.get(context)
    if (installed) return installed.merge(plugin)

    const definition: StoreDefinition = { options, privateState: takePrivateState(options, store) }
    if (store.$id.startsWith(HOT_PREFIX)) {
      hotDefinitions.set(rawStore, definition)
      return
    }
    byGuard.set(context, new Installation(store, { context, definition, plugin, hotDefinitions }))
    installations.set(rawStore, byGuard)
  }
}

/**
 * The Pinia plugin that holds each store to its `guard` option.
 *
 * @example
 * pinia.use(guardPlugin())
 */
export function guardPlugin(options: GuardPluginOptions = {}): PiniaPlugin {
  if ('store' in options && 'pinia' in options)
    throw new TypeError('Call it first: pinia.use(guardPlugin()).')
  return Object.assign(createPlugin(options), { [GUARD_PLUGIN]: true })
}
