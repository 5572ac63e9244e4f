import type { StoreCoverage } from '../../guard/coverage.js'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import { currentTick } from '../ticks.js'
import type { ActiveIssue } from './active-issues.js'
import { unobtrusively } from './lazy-refs.js'
import { usableBudget } from './probe.js'
import type { StateSource } from './rule.js'
import { SourceChecker, type StateReportOptions } from './source-checker.js'
import type { WriteListener } from './watcher.js'
import type { Write } from './writes.js'

/** A tick has had its share once its checks have been this many, and have also taken this long. */
const MAX_CHECKS = 20
const MAX_MS = 5
/** On average. A store whose checks take longer is not checked twice per action. */
const CHEAP_CHECK_MS = 0.1

/** Keeps account of the time that a store's checks take, so that `warn` mode can do with fewer. */
class CheckBudget {
  private tick?: number
  private inTick = { checks: 0, ms: 0 }
  private readonly total = { checks: 0, ms: 0 }

  /** Keeps a loop of actions fast: the rest of this tick's checks are merged into one at its end. */
  get isSpent(): boolean {
    const { checks, ms } = this.inTick
    return checks >= MAX_CHECKS && ms >= MAX_MS && this.tick === currentTick()
  }

  get checksAreCheap(): boolean {
    const { checks, ms } = this.total
    return checks < MAX_CHECKS || ms / checks < CHEAP_CHECK_MS
  }

  record(ms: number): void {
    if (this.tick !== currentTick()) this.inTick = { checks: 0, ms: 0 }
    this.tick = currentTick()
    for (const account of [this.inTick, this.total]) {
      account.checks++
      account.ms += ms
    }
  }
}

interface StateCheckerOptions {
  subject: GuardedSubject
  sources: StateSource[]
  /** How many containers of each source may be watched. */
  track: number
  coverage: StoreCoverage
  listener: WriteListener
  knownIssues?: ActiveIssue[]
}

/** Checks all of one store's sources of state as one. `StateGuard` decides when. */
export class StateChecker {
  readonly budget = new CheckBudget()
  /** False under `track: 0`, and where Vue does not tell us of writes. */
  readonly isWatching: boolean
  private readonly checkers: SourceChecker[]
  private readonly subject: GuardedSubject
  private readonly coverage: StoreCoverage

  constructor({ subject, sources, track, coverage, listener, knownIssues }: StateCheckerOptions) {
    const budget = usableBudget(track, subject)
    this.subject = subject
    this.coverage = coverage
    this.isWatching = budget >= 1
    this.checkers = sources.map(
      (source) => new SourceChecker(source, subject, { budget, listener, knownIssues }),
    )
  }

  get hasIssues(): boolean {
    return this.checkers.some((checker) => checker.hasIssues)
  }

  get issues(): ActiveIssue[] {
    return this.hasIssues ? this.checkers.flatMap((checker) => checker.issues) : []
  }

  /** Whether a write has been noticed, or a type or ignore rule has changed, since the last check. */
  get hasChanged(): boolean {
    return this.checkers.some((checker) => checker.hasChanged)
  }

  /** Whether some of the state can change without our noticing. */
  get hasUnwatchedParts(): boolean {
    return this.checkers.some(({ watcher }) => watcher.graph.unwatchedKeys.size > 0)
  }

  /** Finds the issues, and reports none. `describeUnseen` is asked at most once, if a write was missed. */
  check(describeUnseen: () => Write): void {
    let unseen: Write | undefined
    const unseenWrite = (): Write => {
      unseen ??= describeUnseen()
      return unseen
    }
    const start = performance.now()
    this.subject.refresh()
    unobtrusively(() => {
      for (const checker of this.checkers) checker.check(unseenWrite)
    })
    this.budget.record(performance.now() - start)
    this.updateCoverage()
  }

  report(options: StateReportOptions): void {
    unobtrusively(() => {
      let { throwsFirst } = options
      for (const checker of this.checkers) {
        const hasLogged = checker.report({ ...options, throwsFirst })
        if (hasLogged) throwsFirst = false
      }
    })
  }

  rebalance(): void {
    for (const { watcher } of this.checkers) watcher.graph.rebalance()
    this.updateCoverage()
  }

  stop(): void {
    for (const checker of this.checkers) checker.stop()
    this.coverage.tracked = 0
    this.coverage.overBudget = false
  }

  private updateCoverage(): void {
    const { coverage } = this
    coverage.tracked = 0
    coverage.overBudget = false
    for (const { watcher } of this.checkers) {
      coverage.tracked += watcher.graph.containers.size
      coverage.overBudget ||= watcher.graph.overBudget
    }
  }
}
