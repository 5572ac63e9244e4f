import type { StateTree, Store } from 'pinia'
import { toRaw } from 'vue'
import type { Core } from '../guard/core.js'
import type { StoreCoverage } from '../guard/coverage.js'
import { Site, type Origin } from '../guard/site.js'
import { Slot } from '../guard/slot.js'
import { capture, type Callable } from '../report/stack.js'
import { ViolationError } from '../report/violation.js'
import { SchemaError } from '../schema/schema-error.js'
import { ActionGuard } from './action-guard.js'
import type { StoreContext, StoreContract } from './contract.js'
import { untracked } from './effects.js'
import { guardGetter } from './getters.js'
import { OpenCalls } from './open-calls.js'
import { StateGuard, type Occasion, type StateRule } from './state/state-guard.js'

type ActionContext = Parameters<Parameters<Store['$onAction']>[0]>[0]

/** Holds one store to one contract, until `stop`. */
export class StoreGuard {
  private readonly store: Store
  private readonly site: Site
  private readonly coverage: StoreCoverage
  private readonly actions = new Map<string, ActionGuard>()
  private readonly stateRules: StateRule[] = []
  private readonly calls = new OpenCalls()
  private readonly cleanUps: (() => void)[] = []
  /** Absent in bypass mode, and for a store whose state has no types. */
  private state?: StateGuard
  private patching = false

  constructor(
    private readonly core: Core,
    { store, options }: StoreContext,
    { members, track, problems }: StoreContract,
  ) {
    const id = store.$id
    this.store = store
    this.site = new Site(core, id)
    this.coverage = {
      id,
      members: members.map((member) => member.coverage),
      tracked: 0,
      budget: track,
      overBudget: false,
    }
    core.stores.set(id, this.coverage)

    for (const { coverage, type, signature } of members) {
      const { kind, name } = coverage
      if (kind === 'action') {
        const source = options.actions[name]
        const hook = (toRaw(store) as unknown as Record<string, Callable | undefined>)[name]
        // Made by a setup store's `action()` helper, the source is Pinia's hook and hides its name.
        const frameName = (source?.name !== hook?.name && source?.name) || undefined
        this.actions.set(
          name,
          new ActionGuard(core, id, coverage, signature ?? {}, source, frameName),
        )
      } else if (coverage.type !== undefined) {
        const slot = new Slot(core.catalog, type)
        if (kind === 'state') this.stateRules.push({ key: name || undefined, slot, coverage })
        else this.cleanUps.push(guardGetter(store, new Site(core, `${id}.${name}`), slot, coverage))
      }
    }
    if (this.site.active) {
      for (const problem of problems)
        this.site.failSchema(new SchemaError(problem), 'guard', undefined, false)
    }
    if (this.stateRules.length || members.some((member) => member.signature)) {
      this.cleanUps.push(store.$onAction(this.onAction, true))
    }
    if (this.stateRules.length) {
      this.cleanUps.push(core.modes.observe(this.followMode))
      this.followMode()
    }
  }

  /** Runs `$patch` or `$reset`, and judges the state after it. A hydration has no caller to throw to. */
  patch<T>(name: string, run: () => T, hydrating: boolean, above: Callable): T {
    const { state, site } = this
    if (!state || this.patching) return run()
    const throws = site.active && site.mode === 'throw' && !hydrating && !this.calls.isNested(name)
    const throwsSince = throws ? state.takeBaseline() : undefined
    let result: T
    this.patching = true
    try {
      result = run()
    } finally {
      this.patching = false
      this.state?.judgeLater()
    }
    this.afterChange({ throwsSince, loud: true }, above, name)
    return result
  }

  stop(): void {
    for (const cleanUp of this.cleanUps) cleanUp()
    this.state?.stop()
    this.state = undefined
    if (this.core.stores.get(this.coverage.id) === this.coverage)
      this.core.stores.delete(this.coverage.id)
  }

  private readonly followMode = (): void => {
    if (this.site.active === Boolean(this.state)) return
    this.state?.stop()
    this.state = this.site.active
      ? untracked(
          () =>
            new StateGuard(
              this.core,
              this.store.$state as StateTree,
              this.stateRules,
              this.coverage,
              this.calls,
            ),
        )
      : undefined
    this.state?.judge({ origin: this.followMode })
  }

  private readonly onAction = (context: ActionContext): void => {
    const action = this.actions.get(context.name)
    if (!action) return
    const { active } = action
    if (active) action.checkStart(context.store, context.args, this.onAction)
    if (this.state || (active && action.resultSlot && action.mayBeAsync))
      this.follow(action, context)
    else if (active && action.resultSlot) context.after(action.checkSyncResult)
  }

  private follow(action: ActionGuard, context: ActionContext): void {
    const { state, calls } = this
    const needsBaseline =
      action.mode === 'throw' && state?.unsettled && !this.patching && !calls.isNested(context.name)
    const since = needsBaseline ? state.takeBaseline() : state?.evaluations
    const call = action.open(this.onAction)
    calls.add(call)

    const end = (failed: boolean, value: unknown, above: Callable): void => {
      if (!calls.remove(call)) return
      action.close(call)
      const origin = call.synchronous ? above : call.trace
      // An action's own error wins, and a state that is new since the start has no baseline.
      const throws = !failed && action.active && action.mode === 'throw' && state === this.state
      try {
        const mode = action.active ? action.mode : undefined
        this.afterChange(
          { action: context.name, mode, throwsSince: throws ? since : undefined },
          origin,
          context.name,
        )
      } finally {
        if (!failed) action.checkResult(value, !call.synchronous, origin)
      }
    }
    context.after(function returned(value) {
      end(false, value, returned)
    })
    context.onError(function threw() {
      end(true, undefined, threw)
    })
  }

  /** Judges the state, unless that would be halfway through the work of an action or a patch. */
  private afterChange(occasion: Occasion, origin: Origin, callee: string): void {
    const { state } = this
    const throws = occasion.throwsSince !== undefined
    if (!state || this.patching) return
    const traceNow = (): Origin => (typeof origin === 'function' ? capture(origin) : origin)
    if (!throws && this.site.mode !== 'throw' && state.fold(occasion.action, traceNow)) return
    if (!state.unsettled && !state.hasFaults) return
    if (this.calls.isNested(callee)) return state.judgeLater()
    occasion.origin = origin
    const violation = state.judge(occasion)
    if (violation) throw new ViolationError(violation)
  }
}
