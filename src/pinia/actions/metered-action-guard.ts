import { classifyThenable } from '../../guard/promises.js'
import type { MemberCoverage } from '../../guard/coverage.js'
import type { Callable, CallSite } from '../../report/stack.js'
import { ActionGuard } from './action-guard.js'
import type { PendingAction } from './open-calls.js'

/** An action that has returned no promise in this many calls is spared the cost of a stack. */
const PROBED_CALLS = 50
/** The clock costs more than a check, so after the first calls it times one in so many. */
const TIMED = { first: 100, every: 128 }

/** Counts and times an action's checks for the panel, and takes short cuts for its good calls. */
export class MeteredActionGuard extends ActionGuard {
  private readonly coverage: MemberCoverage
  private probesLeft = this.declaredAsync ? Infinity : PROBED_CALLS
  /** How many calls the current one is timed for; 0 if it is not timed. */
  private weight = 0

  constructor(...args: ConstructorParameters<typeof ActionGuard>) {
    super(...args)
    this.tally = this.coverage = args[2].coverage!
  }

  /** Whether a call must be followed to its end, to learn if its result was a promise. */
  get mayBeAsync(): boolean {
    return this.probesLeft > 0
  }

  override checkCall(store: unknown, args: unknown[], origin: CallSite): void {
    const { coverage } = this
    if (coverage.type === undefined) return
    const calls = ++coverage.checks
    this.weight = calls <= TIMED.first ? 1 : calls % TIMED.every === 0 ? TIMED.every : 0
    const start = this.weight && performance.now()
    const accepted = this.accepts(args[0], args[1], args[2])
    if (start) coverage.ms += (performance.now() - start) * this.weight
    if (!accepted) this.timed(super.checkCall.bind(this, store, args, origin))
  }

  override open(above: Callable): PendingAction {
    return super.open(above, this.mayBeAsync && this.mode !== 'bypass')
  }

  override close(call: PendingAction): void {
    super.close(call)
    if (this.mode === 'bypass') return
    const slot = this.resultValidator
    const namesPromise = this.probesLeft === 1 && slot && slot.awaited.node !== slot.node
    this.probesLeft =
      call.synchronous && !namesPromise ? Math.max(0, this.probesLeft - 1) : Infinity
  }

  /** For Pinia's `after`, where no call is followed. One function serves all calls. */
  readonly checkSyncResult = (value: unknown): void =>
    this.checkResult(value, false, this.checkSyncResult)

  override checkResult(value: unknown, promised: boolean, origin: CallSite): void {
    const { weight } = this
    if (!this.resultValidator || !this.active) return
    const start = weight && performance.now()
    const fits = !promised && this.fits(value)
    if (start) this.coverage.ms += (performance.now() - start) * weight
    if (fits || (!promised && classifyThenable(value))) return
    // It may have been a promise after all, so later calls are followed again.
    this.probesLeft ||= PROBED_CALLS
    this.timed(super.checkResult.bind(this, value, promised, origin))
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
      return this.validateResult(value)
    } catch {
      return false
    }
  }
}
