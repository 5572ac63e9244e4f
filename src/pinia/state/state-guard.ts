// How a bad write to a store's state becomes a violation:
//
// 1. `watcher.ts` hears of the write inside the assignment, and keeps its stack.
// 2. This file decides when to check: as the outermost action ends, or else at the end of the tick.
// 3. `source-checker.ts` validates what has changed. `active-issues.ts` tells new issues from those
//    that were there before, and `blame.ts` finds the write that made each new one.
// 4. `draft.ts` hands the issues of one write to the reporter.
import type { StoreCoverage } from '../../guard/coverage.js'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import type { RulesFollower } from '../../report/ignore/ignore-list.js'
import { traceOf, type CallSite, type Trace } from '../../report/stack.js'
import { ViolationError, type Mode, type Violation } from '../../report/violation.js'
import { UNKNOWN_WRITER, type StoreCall } from '../actions/call.js'
import type { CallTracker } from '../actions/call-tracker.js'
import {
  callBehind,
  isUnreported,
  unreportedWriteOf,
  violationOf,
  type ActiveIssue,
} from './active-issues.js'
import type { StateSource } from './rule.js'
import { StateChecker } from './state-checker.js'
import { TickEndCheck } from './tick-end.js'
import { UnseenWrites } from './unseen-writes.js'
import type { WriteListener } from './watcher.js'
import type { Write } from './writes.js'

export interface StateGuardOptions {
  subject: GuardedSubject
  sources: StateSource[]
  track: number
  coverage: StoreCoverage
  calls: CallTracker
  knownIssues?: ActiveIssue[]
  /** The store's `defineStore` call. Empty where that is not known. */
  definedAt: Trace
  /** Whether one of Pinia's plugins is running for this store. What it writes is a hydration. */
  isInPlugin(): boolean
}

interface CallEnd {
  callSite: CallSite
  /** The action's own mode. Default: the store's. */
  mode?: Mode
  /** False if the call has thrown. Its own error then wins over ours. */
  hasReturned: boolean
}

const INITIAL: Violation['origin'] = { kind: 'initial', label: 'the initial state', certain: true }
const HYDRATION: Violation['origin'] = { kind: 'hydration', label: 'hydration', certain: true }

/**
 * Decides when a store's state is checked, and who throws. An outermost call reports its own
 * bad writes when it ends. Everything else is reported at the end of the tick, and throws nothing.
 */
export class StateGuard implements WriteListener, RulesFollower {
  private readonly checker: StateChecker
  private readonly tickEnd: TickEndCheck
  private readonly unseen = new UnseenWrites()
  /** The waiting call that last assigned through its `this`, since the last check. */
  private resumedCall?: StoreCall
  private readonly weakSelf = new WeakRef(this)
  private isStopped = false

  constructor(private readonly options: StateGuardOptions) {
    const { subject, calls } = options
    this.checker = new StateChecker({ ...options, listener: this })
    const { checker } = this
    const check = (): void => this.check()
    this.tickEnd = new TickEndCheck({ context: subject.context, calls, checker, check })
  }

  get issues(): ActiveIssue[] {
    return this.checker.issues
  }

  /** The first check, or the first with new types. Whoever happens to be running is not to blame. */
  start({ isNewStore }: { isNewStore: boolean }): void {
    const origin = isNewStore ? INITIAL : undefined
    this.check(() => ({ trace: this.options.definedAt, writer: UNKNOWN_WRITER, origin }))
    this.checker.report({ only: () => true })
  }

  stop(): void {
    this.isStopped = true
    this.tickEnd.cancel()
    this.checker.stop()
  }

  checkLater(): void {
    this.tickEnd.schedule()
  }

  onRulesChange(): void {
    if (!this.isStopped) this.checkLater()
  }

  onWrite(): void {
    if (!this.options.calls.mayBeRunning) this.unseen.noteOtherWriter()
    this.checkLater()
  }

  describeWrite(trace: Trace): Write {
    return this.markHydration({ trace, writer: this.options.calls.currentWriter(trace) })
  }

  /** Learns which issues the state has already, so that the call is not blamed for them. */
  beforeCall(call: StoreCall, mode = this.mode): void {
    const { checker } = this
    if (!this.options.calls.isOutermost(call)) return
    const { hasChanged, budget } = checker
    const mayHaveChanged = hasChanged || checker.hasUnwatchedParts
    // Only throw mode pays any price to know. An unwatched part would be checked twice per action.
    const checksFirst =
      mayHaveChanged &&
      (mode === 'throw' || (!budget.isSpent && (hasChanged || budget.checksAreCheap)))
    if (checksFirst) {
      this.check()
      if (checker.issues.some(isUnreported)) this.checkLater()
    }
    this.unseen.noteStart(call, { isStateKnown: checksFirst || !mayHaveChanged })
  }

  /** Reports the issues that the call has made, and in throw mode throws the first. */
  afterCall(call: StoreCall, { callSite, mode = this.mode, hasReturned }: CallEnd): void {
    const { checker } = this
    const { calls } = this.options
    if (!calls.isOutermost(call)) return this.checkLater()
    const unseenWrite = (): Write =>
      this.markHydration(this.unseen.atEndOf(call, traceOf(callSite)))
    if (mode !== 'throw' && this.mode !== 'throw' && checker.budget.isSpent) {
      this.unseen.noteDeferredCheck(unseenWrite)
      return this.checkLater()
    }
    if (checker.hasChanged || checker.hasUnwatchedParts) this.check(unseenWrite)
    const { issues } = checker
    if (!issues.length) return
    if (issues.some(isUnreported)) this.checkLater()

    const isOwn = (issue: ActiveIssue): boolean => callBehind(issue) === call
    if (!issues.some(isOwn)) return
    if (call.ended === 'synchronously' && calls.mayBeStepOfAnother(call)) return
    const throws = mode === 'throw' && hasReturned && !this.isHydrating()
    const ownViolation = (): Violation | undefined =>
      checker.issues.filter(isOwn).map(violationOf).find(Boolean)
    checker.report({
      only: isOwn,
      mode: mode === 'bypass' ? undefined : mode,
      // Plugins are apt to swallow what `$patch` throws, so that is printed as well.
      throwsFirst: throws && call.kind === 'action' && !ownViolation(),
    })
    const violation = throws && ownViolation()
    if (violation) throw new ViolationError(violation)
  }

  /**
   * Returns the issues that `pick` chooses, and reports them ahead of the tick's end, unless a call is
   * halfway through its work. A bad getter asks for this, since a cause must be logged before its echo.
   */
  reportEarly(pick: (issues: ActiveIssue[]) => ActiveIssue[]): ActiveIssue[] {
    const { checker } = this
    if (this.options.calls.mayBeRunning) return pick(checker.issues)
    if (checker.hasChanged) this.check()
    const picked = pick(checker.issues)
    // The other issues of the same write belong in the same violation.
    const writes = new Set(picked.map(unreportedWriteOf))
    checker.report({ only: (issue) => writes.has(unreportedWriteOf(issue)) })
    if (checker.issues.some(isUnreported)) this.checkLater()
    return picked
  }

  /** A waiting call is about to assign through its `this`. Others' writes are told apart first. */
  beforeAssignment(call: StoreCall): void {
    const { checker } = this
    const mayHaveOthersWrites = this.resumedCall !== call && checker.hasChanged
    if ((mayHaveOthersWrites || !checker.isWatching) && !checker.budget.isSpent) this.check()
    this.resumedCall = call
  }

  /** Where nothing is watched, this is the only chance to learn who assigned a value. */
  afterAssignment(call: StoreCall): void {
    const { checker } = this
    if (checker.isWatching) return
    if (!checker.budget.isSpent) this.check(() => ({ trace: call.trace, writer: { call } }))
    this.checkLater()
  }

  private get mode(): Mode {
    const { subject } = this.options
    return subject.active ? subject.mode : 'bypass'
  }

  private check(describeUnseen = (): Write => this.unseen.withoutCall): void {
    this.checker.check(describeUnseen)
    if (this.checker.hasIssues)
      this.options.subject.context.reporter.ignored.tellOnce(this.weakSelf)
    this.unseen.noteCheck()
    this.resumedCall = undefined
  }

  /** An action that a plugin calls has lines of its own, and is no hydration. */
  private isHydrating(): boolean {
    return this.options.isInPlugin() && this.options.calls.running[0]?.kind !== 'action'
  }

  private markHydration(write: Write): Write {
    if (!this.isHydrating()) return write
    return { writer: write.writer, trace: this.options.definedAt, origin: HYDRATION }
  }
}
