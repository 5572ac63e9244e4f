import type { Store } from 'pinia'
import { getCurrentScope, onScopeDispose, toRaw } from 'vue'
import type { GuardContext } from '../guard/context.js'
import { disguise } from '../guard/wrap.js'
import type { AppTypes } from '../inferred/app-types.js'
import { linkOf } from '../inferred/store-link.js'
import type { Mode } from '../report/violation.js'
import { hasV8Stacks } from './actions/awaiters.js'
import { CallTracker } from './actions/call-tracker.js'
import { countPendingNames, pendingNamesOf } from './actions/last-step.js'
import { wrapPatch, type WrappedStore } from './actions/wrap-calls.js'
import { readContract, type Member, type StoreDefinition } from './contract.js'
import { untracked } from './effects.js'
import { outlineOf } from './inferred/members.js'
import type { GuardPluginOptions } from './options.js'
import type { ActiveIssue } from './state/active-issues.js'
import type { StateGuard } from './state/state-guard.js'
import { guardStore } from './store-guard.js'

/** Pinia's method that takes over the code of a passing store, which has the edited definition. */
type HotUpdate = (this: unknown, hotStore: object) => void

/** The definitions of those passing stores, by raw store. */
export type HotDefinitions = WeakMap<object, StoreDefinition>

interface InstallationOptions {
  context: GuardContext
  definition: StoreDefinition
  plugin: GuardPluginOptions
  hotDefinitions: HotDefinitions
}

/** By raw store and then by guard. */
const installations = /* @__PURE__ */ new WeakMap<object, Map<GuardContext, Installation>>()

export function installationOn(store: Store, context: GuardContext): Installation | undefined {
  return installations.get(toRaw(store))?.get(context)
}

/**
 * One guard on one store, from its creation until `$dispose`. The contract can change meanwhile, as
 * under hot reload, and the store's guards are then built anew. Make it inside the Pinia plugin.
 */
export class Installation {
  private readonly context: GuardContext
  private readonly wrapped: WrappedStore
  /** Pinia runs plugins in the store's own scope. */
  private readonly scope = getCurrentScope()
  private definition: StoreDefinition
  private plugin: GuardPluginOptions
  /** The `mode` of the store's `guard` option, as it was last applied. */
  private startingMode?: Mode
  private members: Member[] = []
  /** That of the inferred types from which the guards were built. */
  private outline = ''
  private undos: (() => void)[] = []

  constructor(store: Store, { context, definition, plugin, hotDefinitions }: InstallationOptions) {
    const { options } = definition
    this.context = context
    this.definition = definition
    this.plugin = plugin
    this.wrapped = {
      store,
      calls: new CallTracker(pendingNamesOf(store._p)),
      usesThis: typeof options.state === 'function',
      wrappedActions: new Set(),
      takenMethods: new Map(),
    }
    const byGuard = installations.get(toRaw(store)) ?? new Map<GuardContext, Installation>()
    installations.set(toRaw(store), byGuard.set(context, this))
    wrapPatch(this.wrapped, '$patch')
    // A setup store's own `$reset` is an action like any other.
    if (!('$reset' in options.actions)) wrapPatch(this.wrapped, '$reset')
    this.followHotUpdates(hotDefinitions)
    onScopeDispose(() => {
      this.stop()
      if (this.startingMode) this.applyStartingMode(undefined)
    })
    this.start({ isNewStore: true })
  }

  /** Takes in the options of a second plugin for the same guard, which must check nothing twice. */
  merge({ stores = {}, track }: GuardPluginOptions): void {
    const before = this.plugin
    const id = this.wrapped.store.$id
    const hasNewTypes = Object.hasOwn(stores, id) && stores[id] !== before.stores?.[id]
    if (!hasNewTypes && (track ?? before.track) === before.track) return
    this.plugin = { stores: { ...before.stores, ...stores }, track: track ?? before.track }
    this.stop()
    this.start({ isNewStore: true })
  }

  /** Catches up with inferred types that have arrived, or have been edited. */
  takeNewTypes(): void {
    const link = linkOf(this.definition.options)
    if (link?.file?.isPending) return
    // The present guards know who has written what. A server's old stores are of no interest.
    if (link?.file?.app.page) this.wrapped.state?.start({ isNewStore: false })
    if (outlineOf(link) === this.outline) return

    const { members: before } = this
    const knownIssues = this.wrapped.state?.issues
    this.stop()
    this.start({ isNewStore: false, knownIssues })
    for (const { coverage } of this.members) {
      const old = before.find(({ kind, name }) => kind === coverage.kind && name === coverage.name)
      for (const key of ['checks', 'violations', 'ms'] as const)
        coverage[key] += old?.coverage[key] ?? 0
    }
  }

  private start(options: { isNewStore: boolean; knownIssues?: ActiveIssue[] }): void {
    const { context, wrapped, definition, scope } = this
    const { store } = wrapped
    const { actions } = definition.options
    const link = linkOf(definition.options)
    untracked(() => {
      const contract = readContract(context, { store, definition, plugin: this.plugin })
      this.members = contract.members
      this.outline = outlineOf(link)
      this.applyStartingMode(contract.mode)
      const stopGuarding = guardStore({
        context,
        wrapped,
        contract,
        actions,
        ...options,
        definedAt: link?.definedAt ?? {},
        isInPlugin: () => getCurrentScope() === scope,
        allStates: () => this.allStates(),
      })
      this.undos.push(stopGuarding, followInferredTypes(link?.file?.app, this))
      if (!hasV8Stacks()) this.undos.push(countPendingNames(store, actions))
    })
  }

  private allStates(): StateGuard[] {
    // Pinia's own list of its stores.
    const { _s: stores } = this.wrapped.store._p as unknown as { _s: Map<string, Store> }
    return [...stores.values()].flatMap(
      (store) => installationOn(store, this.context)?.wrapped.state ?? [],
    )
  }

  private stop(): void {
    for (const undo of this.undos) undo()
    this.undos = []
  }

  /** It is only a starting point, and yields to a mode that the app has set for this store. */
  private applyStartingMode(mode: Mode | undefined): void {
    const { modes } = this.context
    const id = this.wrapped.store.$id
    if (modes.fromApp.get(id) === this.startingMode) modes.set(id, mode)
    this.startingMode = mode
  }

  private followHotUpdates(hotDefinitions: HotDefinitions): void {
    const rawStore = toRaw(this.wrapped.store) as { _hotUpdate?: HotUpdate }
    const original = rawStore._hotUpdate
    if (!original) return
    const update: HotUpdate = (hotStore) => {
      this.stop()
      original.call(this.wrapped.store, hotStore)
      // Pinia has replaced every action.
      this.wrapped.wrappedActions.clear()
      this.definition = hotDefinitions.get(toRaw(hotStore)) ?? this.definition
      this.start({ isNewStore: false })
    }
    rawStore._hotUpdate = disguise(update, original)
  }
}

/** Shared by all stores, because a registry calls back only while it is itself alive. */
const abandonedListeners = /* @__PURE__ */ new FinalizationRegistry<() => void>((stop) => stop())

/** The inferred types outlive a server's stores, so they must keep nothing of one alive. */
function followInferredTypes(app: AppTypes | undefined, installation: Installation): () => void {
  if (!app?.options.isLive) return () => {}
  const weak = new WeakRef(installation)
  const listener = (): void => weak.deref()?.takeNewTypes()
  const stop = (): void => void app.listeners.stores.delete(listener)
  app.listeners.stores.add(listener)
  abandonedListeners.register(installation, stop)
  return stop
}
