import type { Store } from 'pinia'
import { toRaw } from 'vue'
import type { GuardContext } from '../guard/context.js'
import type { StoreCoverage } from '../guard/coverage.js'
import { GuardedSubject } from '../guard/guarded-subject.js'
import { LazyValidator } from '../guard/lazy-validator.js'
import type { Callable } from '../report/stack.js'
import { ViolationError } from '../report/violation.js'
import { SchemaError } from '../schema/schema-error.js'
import { ActionGuard } from './actions/action-guard.js'
import type { StoreContext, StoreContract } from './contract.js'
import { untracked } from './effects.js'
import { guardGetter } from './getters.js'
import { MeteredActionGuard } from './actions/metered-action-guard.js'
import { isNested, removeCall, type PendingAction } from './actions/open-calls.js'
import {
  guardState,
  type CheckTrigger,
  type StateGuard,
  type StateRule,
} from './state/state-guard.js'

type ActionContext = Parameters<Parameters<Store['$onAction']>[0]>[0]

export interface StoreGuard {
  /** Runs `$patch` or `$reset`, and judges the state after it. A hydration has no caller to throw to. */
  patch(name: string, run: () => unknown, hydrating: boolean, above: Callable): unknown
  stop(): void
}

/** Shows the store to the panel, until the clean-up is called. */
function publish({ stores }: GuardContext, coverage: StoreCoverage): () => void {
  stores.set(coverage.id, coverage)
  return () => stores.get(coverage.id) === coverage && stores.delete(coverage.id)
}

/** Holds one store to one contract, until `stop`. */
export function guardStore(
  core: GuardContext,
  { store, options }: StoreContext,
  contract: StoreContract,
): StoreGuard {
  const { members, track } = contract
  const id = store.$id
  const site = new GuardedSubject(core, id)
  const actions = new Map<string, ActionGuard>()
  const rules: StateRule[] = []
  const calls: PendingAction[] = []
  const cleanUps: (() => void)[] = []
  /** Absent in bypass mode, and for a store whose state has no types. */
  let state: StateGuard | undefined
  let patching = false

  function followMode(): void {
    if (site.active === Boolean(state)) return
    state?.stop()
    state = site.active
      ? untracked(() => guardState(site, store.$state, rules, track, calls, coverage))
      : undefined
    state?.judge({ origin: followMode })
  }

  /** Judges the state, unless that would be halfway through the work of an action or a patch. */
  function afterChange(occasion: CheckTrigger, callee: string): void {
    if (!state || patching) return
    const mayFold = occasion.throwsSince === undefined && site.mode !== 'throw'
    if ((mayFold && state.fold(occasion)) || !(state.isUnsettled() || state.hasFaults())) return
    if (isNested(calls, callee)) return state.judgeLater()
    const violation = state.judge(occasion)
    if (violation) throw new ViolationError(violation)
  }

  function follow(action: ActionGuard, { name, after, onError }: ActionContext): void {
    const stateAtStart = state
    const since = state?.baseline(
      action.mode === 'throw' && state.isUnsettled() && !patching && !isNested(calls, name),
    )
    const call = action.open(onAction)
    calls.push(call)

    function end(above: Callable, returned?: boolean, value?: unknown): void {
      if (!removeCall(calls, call)) return
      action.close(call)
      const origin = call.synchronous ? above : call.trace
      const mode = action.active ? action.mode : undefined
      // An action's own error wins, and a state that is new since the start has no baseline.
      const throws = returned && mode === 'throw' && state === stateAtStart
      try {
        afterChange({ origin, action: name, mode, throwsSince: throws ? since : undefined }, name)
      } finally {
        if (returned) action.checkResult(value, !call.synchronous, origin)
      }
    }
    after(function returned(value) {
      end(returned, true, value)
    })
    onError(function threw() {
      end(threw)
    })
  }

  function onAction(context: ActionContext): void {
    const action = actions.get(context.name)
    if (!action) return
    const { active } = action
    if (active) action.checkCall(context.store, context.args, onAction)
    if (!state && !(active && action.resultValidator)) return
    const metered = action as MeteredActionGuard
    if (!state && !metered.mayBeAsync) context.after(metered.checkSyncResult)
    else follow(action, context)
  }

  const shown = members.map((member) => member.coverage!)
  const coverage: StoreCoverage = {
    id,
    members: shown,
    tracked: 0,
    budget: track,
    overBudget: false,
  }
  cleanUps.push(publish(core, coverage))
  for (const member of members) {
    const { kind, name } = member
    if (kind === 'action') {
      const source = options.actions[name]
      const hook = (toRaw(store) as unknown as Record<string, Callable | undefined>)[name]
      // Made by a setup store's `action()` helper, the source is Pinia's hook and hides its name.
      const frameName = (source?.name !== hook?.name && source?.name) || undefined
      actions.set(name, new MeteredActionGuard(core, id, member, source, frameName))
    } else if ('type' in member) {
      const slot = new LazyValidator(core.resolver, member.type)
      if (kind === 'getter')
        cleanUps.push(guardGetter(store, new GuardedSubject(core, `${id}.${name}`), slot, member))
      else
        rules.push({
          key: name || undefined,
          slot,
          coverage: member.coverage,
        })
    }
  }
  if (site.active)
    for (const problem of contract.problems!)
      site.reportSchemaError(new SchemaError(problem), { type: 'guard', canThrow: false })
  if (rules.length || members.some((member) => member.signature))
    cleanUps.push(store.$onAction(onAction, true))
  if (rules.length) {
    cleanUps.push(core.modes.observe(followMode))
    followMode()
  }

  return {
    patch(name, run, hydrating, origin) {
      if (!state || patching) return run()
      const throws = site.active && site.mode === 'throw' && !hydrating && !isNested(calls, name)
      const throwsSince = throws ? state.baseline(state.isUnsettled()) : undefined
      let result: unknown
      patching = true
      try {
        result = run()
      } finally {
        patching = false
        state?.judgeLater()
      }
      afterChange({ origin, throwsSince, loud: true }, name)
      return result
    },

    stop() {
      for (const cleanUp of cleanUps) cleanUp()
      state?.stop()
      state = undefined
    },
  }
}
