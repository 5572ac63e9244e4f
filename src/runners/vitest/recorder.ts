import type { AsyncLocalStorage } from 'node:async_hooks'
import type { Log } from '../../report/log.js'
import type { TestObserver } from '../../report/observer.js'
import type { Violation } from '../../report/violation.js'

/** One run of one test, with its hooks and fixtures. Each retry is a run of its own. */
export interface TestRun {
  name: string
}

/** A violation, and what is known of who caused it. */
export interface RecordedViolation {
  /** A copy, whose `count` is of this record alone. */
  violation: Violation
  /** Stands for the guard. Absent for what was logged before the recorder began. */
  log?: Log
  /** The test whose code, timer or promise led to it. It may have ended since. */
  startedBy?: TestRun
  /** The tests that were running. */
  during: TestRun[]
}

/** The test that must fail for it: the one that started the work, if it was still running. */
function culpritOf({ startedBy, during }: RecordedViolation): TestRun | undefined {
  return startedBy && during.includes(startedBy) ? startedBy : undefined
}

/**
 * Keeps the violations of all guards, each with the test that caused it. A guard's own log would not
 * do: it counts one test's fault as a repeat of another's, and any test may clear it.
 */
export class Recorder implements TestObserver {
  private readonly running = new Set<TestRun>()
  /** What is in the guards' logs now, so that a test can read it and `clear()` it. By violation id. */
  private readonly recent = new Map<Log, Map<string, RecordedViolation[]>>()
  /** What no test is to blame for, and none can clear any more. */
  private readonly strays: RecordedViolation[] = []

  /** Without `asyncContext`, a violation is taken to be the running test's, if there is just one. */
  constructor(private readonly asyncContext?: AsyncLocalStorage<TestRun | undefined>) {}

  reported(violation: Violation, log: Log): boolean {
    const startedBy = this.currentTest()
    const byId = this.recent.get(log) ?? new Map<string, RecordedViolation[]>()
    const records = byId.get(violation.id) ?? []
    this.recent.set(log, byId.set(violation.id, records))

    const record = {
      violation: { ...violation, count: 1 },
      log,
      startedBy,
      during: [...this.running],
    }
    const earlier = records.find(
      (each) => each.startedBy === startedBy && culpritOf(each) === culpritOf(record),
    )
    if (earlier) earlier.violation.count++
    else records.push(record)
    return culpritOf(record) !== undefined
  }

  /** A test that clears a log excuses what it could read there, except another test's violations. */
  cleared(log: Log): void {
    const test = this.currentTest()
    this.take((record) => {
      const culprit = culpritOf(record)
      return record.log === log && (culprit === undefined || culprit === test)
    })
  }

  bind(check: () => void): () => void {
    const test = this.currentTest()
    return () => this.runAs(test, check)
  }

  /** Marks all that `work` does, now or later, as the test's. */
  runAs<T>(test: TestRun | undefined, work: () => T): T {
    return this.asyncContext ? this.asyncContext.run(test, work) : work()
  }

  begin(test: TestRun): void {
    if (!this.running.size) this.emptyLogs()
    this.running.add(test)
  }

  /** Gives what the test has caused and has not cleared. */
  end(test: TestRun): RecordedViolation[] {
    this.running.delete(test)
    const caused = this.take((record) => culpritOf(record) === test)
    if (!this.running.size) this.emptyLogs()
    return caused
  }

  addStrays(violations: Violation[]): void {
    for (const violation of violations) this.strays.push({ violation, during: [] })
  }

  takeStrays(): RecordedViolation[] {
    this.emptyLogs()
    return this.strays.splice(0)
  }

  private currentTest(): TestRun | undefined {
    if (this.asyncContext) return this.asyncContext.getStore()
    return this.running.size === 1 ? [...this.running][0] : undefined
  }

  /** So that `_t.violations()` shows a test only its own, and an old fault is new again. */
  private emptyLogs(): void {
    this.strays.push(...this.take(() => true))
    for (const log of this.recent.keys()) log.clear()
    this.recent.clear()
  }

  private take(isWanted: (record: RecordedViolation) => boolean): RecordedViolation[] {
    const taken: RecordedViolation[] = []
    for (const byId of this.recent.values()) {
      for (const [id, records] of byId) {
        taken.push(...records.filter(isWanted))
        byId.set(
          id,
          records.filter((record) => !isWanted(record)),
        )
      }
    }
    return taken
  }
}
