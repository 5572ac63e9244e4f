// This folder checks the arguments and results of actions (`action-guard.ts`), from the `$onAction`
// subscriber below. The other files answer one question for the state's guard: which call is making
// this write? `call-tracker.ts` has the answer, and says where its evidence comes from.
import type { Store } from 'pinia'
import { capture, type Callable } from '../../report/stack.js'
import type { ActionGuard } from './action-guard.js'
import type { WrappedStore } from './wrap-calls.js'

type ActionContext = Parameters<Parameters<Store['$onAction']>[0]>[0]

/**
 * Runs the checks around a store's actions. They hang on `$onAction` and not on our wrappers, since
 * that also hears of the calls that a setup store makes to its own `action()` functions.
 *
 * @returns The undo.
 */
export function subscribeToActions(
  wrapped: WrappedStore,
  actions: Map<string, ActionGuard>,
): () => void {
  const { store, calls } = wrapped

  /** Follows one call to its end, and checks the state and the result there. */
  function follow(action: ActionGuard, { name, after, onError }: ActionContext): void {
    const call = calls.announce(name)
    call.functionName = action.functionName
    if (action.mayBeAsync && action.active) call.trace = capture(onAction)
    wrapped.state?.beforeCall(call, action.active ? action.mode : undefined)

    function end(boundary: Callable, outcome?: { value: unknown }): void {
      // Pinia calls `onError` as well if a promise's `after` hook throws.
      if (call.ended) return
      calls.end(call)
      action.learnFrom(call)
      const isSync = call.ended === 'synchronously'
      const callSite = isSync ? boundary : (call.trace ?? {})
      const mode = action.active ? action.mode : 'bypass'
      try {
        wrapped.state?.afterCall(call, { callSite, mode, hasReturned: Boolean(outcome) })
      } finally {
        if (outcome && isSync) action.checkReturned(outcome.value, callSite)
        else if (outcome) action.checkResolved(outcome.value, callSite)
      }
    }
    after(function returned(value) {
      end(returned, { value })
    })
    onError(function threw() {
      end(threw)
    })
  }

  function onAction(context: ActionContext): void {
    const action = actions.get(context.name)
    if (!action) return
    const { active } = action
    if (active) action.checkArguments(context.store, context.args, onAction)
    const checksResult = active && action.resultValidator
    if (wrapped.state || (checksResult && action.mayBeAsync)) follow(action, context)
    else if (checksResult) context.after(action.afterSyncCall)
  }

  return store.$onAction(onAction, true)
}
