import type { StoreCoverage } from '../../guard/coverage.js'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import type { ActiveIssue } from './active-issues.js'
import { CheckBudget } from './check-budget.js'
import { usableBudget } from './probe.js'
import { unobtrusively } from './lazy-refs.js'
import type { StateSource } from './rule.js'
import { SourceChecker, type StateReportOptions } from './source-checker.js'
import type { WriteListener } from './watcher.js'
import type { Write } from './writes.js'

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
