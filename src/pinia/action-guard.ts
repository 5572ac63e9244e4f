import { CallGuard, classifyThenable } from '../guard/call-guard.js'
import type { Core } from '../guard/core.js'
import type { MemberCoverage } from '../guard/coverage.js'
import type { Origin } from '../guard/site.js'
import type { Signature } from '../guard/types.js'
import { isAsyncFunction } from '../guard/wrap.js'
import { capture, type Callable } from '../report/stack.js'
import { currentTick } from './effects.js'
import type { ActionSource, OpenCall } from './open-calls.js'

/** An action that has returned no promise in this many calls is spared the cost of a stack. */
const PROBED_CALLS = 50
/** The clock costs more than a check, so after the first calls it times one in so many. */
const TIMED = { first: 100, every: 128 }

/** Checks one action's arguments and result. An action without a signature has one too. */
export class ActionGuard extends CallGuard {
  private readonly action: ActionSource
  private probesLeft: number
  /** How many calls the current one is timed for; 0 if it is not timed. */
  private weight = 0

  constructor(
    core: Core,
    storeId: string,
    private readonly coverage: MemberCoverage,
    signature: Signature,
    source: unknown,
    frameName: string | undefined,
  ) {
    super(core, `${storeId}.${coverage.name}`, signature)
    this.tally = coverage
    this.source = source
    this.action = {
      name: coverage.name,
      frameName,
      declaredAsync: isAsyncFunction(source),
      text: String(source),
    }
    this.probesLeft = this.action.declaredAsync ? Infinity : PROBED_CALLS
  }

  /** Whether a call must be followed to its end, to learn if its result was a promise. */
  get mayBeAsync(): boolean {
    return this.probesLeft > 0
  }

  checkStart(store: unknown, args: unknown[], above: Callable): void {
    const { coverage } = this
    if (coverage.type === undefined) return
    const calls = ++coverage.checks
    this.weight = calls <= TIMED.first ? 1 : calls % TIMED.every === 0 ? TIMED.every : 0
    const start = this.weight && performance.now()
    const accepted = this.accepts(args[0], args[1], args[2])
    if (start) coverage.ms += (performance.now() - start) * this.weight
    if (!accepted) this.timed(this.checkCall.bind(this, store, args, above))
  }

  open(above: Callable): OpenCall {
    const trace = this.mayBeAsync && this.mode !== 'bypass' ? capture(above) : undefined
    return { action: this.action, tick: currentTick(), trace }
  }

  close(call: OpenCall): void {
    call.synchronous = call.tick === currentTick()
    if (this.mode === 'bypass') return
    const slot = this.resultSlot
    const namesPromise = this.probesLeft === 1 && slot && slot.awaited.node !== slot.node
    this.probesLeft =
      call.synchronous && !namesPromise ? Math.max(0, this.probesLeft - 1) : Infinity
  }

  /** For Pinia's `after`, where no call is followed. One function serves all calls. */
  readonly checkSyncResult = (value: unknown): void =>
    this.checkResult(value, false, this.checkSyncResult)

  checkResult(value: unknown, promised: boolean, origin: Origin): void {
    const { resultSlot, weight } = this
    if (!resultSlot || !this.active) return
    const start = weight && performance.now()
    const fits = !promised && this.fits(value)
    if (start) this.coverage.ms += (performance.now() - start) * weight
    if (!fits) this.reportResult(value, promised, origin)
  }

  private reportResult(value: unknown, promised: boolean, origin: Origin): void {
    if (!promised && classifyThenable(value)) return
    // It may have been a promise after all, so later calls are followed again.
    this.probesLeft ||= PROBED_CALLS
    const slot = promised ? this.resultSlot!.awaited : this.resultSlot!
    this.timed(() => this.checkAgainst(slot, value, 'return', origin))
  }

  /** For the slow paths, where the clock costs little and the check may throw. */
  private timed(check: () => void): void {
    const start = performance.now()
    try {
      check()
    } finally {
      this.coverage.ms += performance.now() - start
    }
  }

  private fits(value: unknown): boolean {
    try {
      return this.result(value)
    } catch {
      return false
    }
  }
}
