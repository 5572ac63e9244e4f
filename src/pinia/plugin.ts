import type { PiniaPlugin, Store } from 'pinia'
import { getCurrentScope, onScopeDispose, toRaw } from 'vue'
import { contextOf, type GuardContext } from '../guard/context.js'
import { _t } from '../guard/guard.js'
import { assertKeys } from '../guard/assert-keys.js'
import { disguise } from '../guard/wrap.js'
import type { Mode } from '../report/violation.js'
import { tracking } from '../schema/globals.js'
import { assertTrack } from './contract-problems.js'
import { readContract, type StoreContext } from './contract.js'
import { untracked } from './effects.js'
import type { GuardPluginOptions } from './options.js'
import { guardStore, type StoreGuard } from './store-guard.js'

type Method = (...args: unknown[]) => unknown

/** Under hot reload Pinia makes a passing store with the new options, and then copies from it. */
const HOT_PREFIX = '__hot:'

/** Replaces a method of the store by one that runs it through `around`. */
function intercept(
  store: Store,
  name: string,
  around: (run: () => unknown, self: Method, args: unknown[]) => unknown,
): void {
  const members = toRaw(store) as unknown as Record<string, Method | undefined>
  const original = members[name]
  if (!original) return
  function intercepted(this: unknown, ...args: unknown[]): unknown {
    return around(() => original!.apply(this, args), intercepted, args)
  }
  members[name] = disguise(intercepted, original)
}

function install(
  core: GuardContext,
  context: StoreContext,
  plugin: GuardPluginOptions,
  hotOptions: WeakMap<object, StoreContext['options']>,
): void {
  const { store } = context
  const id = store.$id
  let guard: StoreGuard | undefined
  let startingMode: Mode | undefined

  function start(options: StoreContext['options']): void {
    const contract = readContract(core, { store, options }, plugin)
    // Only a starting point: it yields to what the app has set for this store since, or before.
    if (core.modes.fromApp.get(id) === startingMode) core.modes.set(id, contract.mode)
    startingMode = contract.mode
    guard = guardStore(core, { store, options }, contract)
  }

  // Plugins run in the store's own scope, so a patch made in it is another plugin's hydration.
  const scope = getCurrentScope()
  for (const name of '$reset' in context.options.actions ? ['$patch'] : ['$patch', '$reset']) {
    intercept(store, name, (run, self) =>
      guard ? guard.patch(name, run, getCurrentScope() === scope, self) : run(),
    )
  }
  intercept(store, '_hotUpdate', (run, _self, [hotStore]) => {
    guard?.stop()
    run()
    start(hotOptions.get(toRaw(hotStore as object)) ?? context.options)
  })
  onScopeDispose(() => {
    guard?.stop()
    if (startingMode && core.modes.fromApp.get(id) === startingMode) core.modes.set(id, undefined)
  })
  untracked(() => start(context.options))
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
  assertKeys(options, ['guard', 'track', 'stores'], 'the options of guardPlugin()')
  assertTrack(options.track)
  const core = contextOf(options.guard ?? _t)
  const hotOptions = new WeakMap<object, StoreContext['options']>()
  tracking.pause = untracked
  const plugin: PiniaPlugin = (context) => {
    if (context.store.$id.startsWith(HOT_PREFIX))
      hotOptions.set(toRaw(context.store), context.options)
    else install(core, context, options, hotOptions)
  }
  // By this mark, the Vite plugin's `install` option sees that the app has a guard of its own.
  return Object.assign(plugin, { [Symbol.for('storeguard.plugin')]: true })
}
