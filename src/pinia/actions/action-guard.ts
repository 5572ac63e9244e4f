import { CallGuard } from '../../guard/call-guard.js'
import { classifyThenable } from '../../guard/promises.js'
import type { GuardContext } from '../../guard/context.js'
import { isAsyncFunction } from '../../guard/wrap.js'
import { capture, type Callable, type CallSite } from '../../report/stack.js'
import type { Member } from '../contract.js'
import { currentTick } from '../effects.js'
import type { ActionSource, PendingAction } from './open-calls.js'

/** Checks one action's arguments and result. An action without a signature has one too. */
export class ActionGuard extends CallGuard implements ActionSource {
  readonly name: string
  readonly declaredAsync: boolean
  readonly text: string

  constructor(
    core: GuardContext,
    storeId: string,
    member: Member,
    source: unknown,
    readonly frameName: string | undefined,
  ) {
    super(core, `${storeId}.${member.name}`, member.signature ?? {})
    this.parameters = member.parameters
    this.source = source
    this.name = member.name
    this.declaredAsync = isAsyncFunction(source)
    this.text = String(source)
  }

  open(above: Callable, needsTrace = this.mode !== 'bypass'): PendingAction {
    return { action: this, tick: currentTick(), trace: needsTrace ? capture(above) : undefined }
  }

  close(call: PendingAction): void {
    call.synchronous = call.tick === currentTick()
  }

  checkResult(value: unknown, promised: boolean, origin: CallSite): void {
    const slot = this.resultValidator
    if (slot && this.active && (promised || !classifyThenable(value)))
      this.checkValue(value, {
        kind: 'return',
        validator: promised ? slot.awaited : slot,
        callSite: origin,
      })
  }
}
