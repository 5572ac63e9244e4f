import type { GuardContext } from '../guard/context.js'
import type { StoreCoverage } from '../guard/coverage.js'
import { GuardedSubject } from '../guard/guarded-subject.js'
import type { Trace } from '../report/stack.js'
import { SchemaError } from '../schema/schema-error.js'
import { ActionGuard } from './actions/action-guard.js'
import { subscribeToActions } from './actions/subscriber.js'
import { wrapAction, type WrappedStore } from './actions/wrap-calls.js'
import type { StoreContract } from './contract.js'
import { untracked } from './effects.js'
import { guardGetter } from './getters/getter-guard.js'
import type { ActiveIssue } from './state/active-issues.js'
import { stateSources, typedState } from './state/sources.js'
import { StateGuard } from './state/state-guard.js'

export interface StoreGuardSetup {
  context: GuardContext
  wrapped: WrappedStore
  contract: StoreContract
  /** The actions as the app wrote them. */
  actions: Record<string, unknown>
  /** The store's `defineStore` call. Empty where that is not known. */
  definedAt: Trace
  /** False when a running store's guards are rebuilt. */
  isNewStore: boolean
  /** The issues that the guards before these have found, which are no news. */
  knownIssues?: ActiveIssue[]
  /** Whether one of Pinia's plugins is running for this store. */
  isInPlugin(): boolean
  /** The state guards of all stores in the same Pinia. */
  allStates(): StateGuard[]
}

type Undo = () => void

/** Shows the store to the panel. */
function publish({ stores }: GuardContext, coverage: StoreCoverage): Undo {
  stores.set(coverage.id, coverage)
  return () => {
    // On a server, a later request's store may have taken its place.
    if (stores.get(coverage.id) === coverage) stores.delete(coverage.id)
  }
}

function guardActions({ context, wrapped, contract, actions }: StoreGuardSetup): Undo {
  const guards = new Map<string, ActionGuard>()
  for (const member of contract.members) {
    if (member.kind !== 'action') continue
    const subject = `${wrapped.store.$id}.${member.name}`
    guards.set(member.name, new ActionGuard(context, subject, member, actions[member.name]))
  }
  return subscribeToActions(wrapped, guards)
}

function guardGetters({
  context,
  wrapped,
  contract,
  definedAt,
  allStates,
}: StoreGuardSetup): Undo[] {
  return contract.members
    .filter((member) => member.kind === 'getter' && 'type' in member)
    .map((member) => guardGetter(wrapped.store, { context, member, definedAt, allStates }))
}

/** Guards the state while the store is not in bypass mode, in which nothing may be watched. */
function guardState(
  setup: StoreGuardSetup,
  subject: GuardedSubject,
  coverage: StoreCoverage,
): Undo {
  const { context, wrapped, contract, definedAt, isInPlugin } = setup
  const { store, calls } = wrapped

  function start(when: Pick<StoreGuardSetup, 'isNewStore' | 'knownIssues'>): void {
    const sources = stateSources(context, store, contract)
    const { track } = contract
    const options = { subject, sources, track, coverage, calls, definedAt, isInPlugin }
    wrapped.state = new StateGuard({ ...options, knownIssues: when.knownIssues })
    wrapped.state.start(when)
  }
  function stop(): void {
    wrapped.state?.stop()
    wrapped.state = undefined
  }
  function followMode(): void {
    if (!subject.active) stop()
    else if (!wrapped.state) untracked(() => start({ isNewStore: false }))
  }

  for (const name of Object.keys(setup.actions)) wrapAction(wrapped, name)
  const stopObserving = context.modes.observe(followMode)
  if (subject.active) start(setup)
  return () => {
    stopObserving()
    stop()
  }
}

/** Holds one store to one contract, until the function that it returns is called. */
export function guardStore(setup: StoreGuardSetup): Undo {
  const { context, wrapped, contract, definedAt } = setup
  const { members, track, problems } = contract
  const id = wrapped.store.$id
  const subject = new GuardedSubject(context, id)
  const state = typedState(contract)
  const coverage: StoreCoverage = {
    id,
    members: members.map((member) => member.coverage),
    tracked: 0,
    // What the store keeps to itself has a budget of its own.
    budget: track * Math.max(1, new Set(state.map(({ isPrivate }) => Boolean(isPrivate))).size),
    overBudget: false,
  }

  const undos = [publish(context, coverage), ...guardGetters(setup)]
  for (const problem of subject.active ? problems : []) {
    const options = { type: 'guard', callSite: definedAt, canThrow: false }
    subject.reportSchemaError(new SchemaError(problem), options)
  }
  if (state.length || members.some((member) => member.signature)) undos.push(guardActions(setup))
  if (state.length) undos.push(guardState(setup, subject, coverage))
  return () => {
    for (const undo of undos) undo()
  }
}
