// This folder holds Pinia stores to their types. For each new store, the plugin makes an
// `Installation`. That reads the store's contract (`contract.ts`): the types of its state, getters and
// actions, from its `guard` option or from inference. `store-guard.ts` then puts a guard on each of
// the three, and does so anew when the contract changes, as under hot reload.
import type { PiniaPlugin } from 'pinia'
import { toRaw } from 'vue'
import { assertKeys } from '../guard/assert-keys.js'
import { contextOf } from '../guard/context.js'
import { _t } from '../guard/guard.js'
import { tracking } from '../schema/globals.js'
import { probeAwaiters } from './actions/awaiters.js'
import type { StoreDefinition } from './contract.js'
import { assertTrack } from './contract-problems.js'
import { untracked } from './effects.js'
import { takeUnreturned } from './inferred/private-state.js'
import { Installation, installationOn, type HotDefinitions } from './installation.js'
import type { GuardPluginOptions } from './options.js'

/** Under hot reload Pinia makes a passing store with the new options, and then copies from it. */
const HOT_PREFIX = '__hot:'

/** Marks our plugins. The one that the Vite plugin installs steps aside if the app has its own. */
const GUARD_PLUGIN = /* @__PURE__ */ Symbol.for('storeguard.plugin')

/**
 * The Pinia plugin that holds each store to its `guard` option.
 *
 * @example
 * pinia.use(guardPlugin())
 */
export function guardPlugin(options: GuardPluginOptions = {}): PiniaPlugin {
  if ('store' in options && 'pinia' in options)
    throw new TypeError('Call it first: pinia.use(guardPlugin()).')
  assertKeys(options, ['guard', 'track', 'stores'], 'the options of guardPlugin()')
  assertTrack(options.track)
  const context = contextOf(options.guard ?? _t)
  const hotDefinitions: HotDefinitions = new WeakMap()
  tracking.pause = untracked
  probeAwaiters()

  const install: PiniaPlugin = ({ store, options: storeOptions }) => {
    const installed = installationOn(store, context)
    if (installed) return installed.merge(options)
    const definition: StoreDefinition = {
      options: storeOptions,
      unreturned: takeUnreturned(storeOptions, store),
    }
    if (store.$id.startsWith(HOT_PREFIX)) hotDefinitions.set(toRaw(store), definition)
    else new Installation(store, { context, definition, plugin: options, hotDefinitions })
  }
  return Object.assign(install, { [GUARD_PLUGIN]: true })
}
