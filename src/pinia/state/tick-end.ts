import type { GuardContext } from '../../guard/context.js'
import { bindToCurrentTest } from '../../report/observer.js'
import type { CallTracker } from '../actions/call-tracker.js'
import { afterRender, inMicrotask } from '../ticks.js'
import { isWriterUndecided, isUnreported } from './active-issues.js'
import type { StateChecker } from './state-checker.js'

interface TickEndOptions {
  context: GuardContext
  calls: CallTracker
  checker: StateChecker
  /** Brings the checker's issues up to date. */
  check(): void
}

/**
 * The check at the end of a tick, which reports whatever no call has reported. It lets Vue run its
 * watchers first, since a value that they repair before the render was never on screen.
 */
export class TickEndCheck {
  private hasMicrotask = false

  constructor(private readonly options: TickEndOptions) {}

  schedule(): void {
    this.options.context.markDue(this.runNow)
    if (this.hasMicrotask) return
    this.hasMicrotask = true
    inMicrotask(() => this.atTickEnd())
  }

  cancel(): void {
    this.options.context.deferred.delete(this.runNow)
  }

  /** For someone who reads the log, and so cannot wait. */
  private readonly runNow = (): void => {
    this.options.check()
    this.options.checker.report({ only: () => true })
    this.options.checker.rebalance()
  }

  private get isDue(): boolean {
    return this.options.context.deferred.has(this.runNow)
  }

  private atTickEnd(): void {
    const { checker, check } = this.options
    this.hasMicrotask = false
    if (!this.isDue) return
    check()
    checker.rebalance()
    if (checker.issues.some(isUnreported)) afterRender(bindToCurrentTest(() => this.report()))
    else this.cancel()
  }

  private report(): void {
    const { checker, calls, check } = this.options
    if (!this.isDue) return
    // Mounting a component makes Vue call back at once, which may be halfway through an action.
    if (calls.running.length) return this.schedule()
    if (checker.hasChanged || checker.hasUnwatchedParts) check()
    this.cancel()
    checker.report({ only: (issue) => !isWriterUndecided(issue) })
    checker.rebalance()
    if (checker.issues.some(isUnreported)) this.schedule()
  }
}
