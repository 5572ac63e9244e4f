import { groupBy } from '../../explain/group-by.js'
import { findRawIssues, type RawIssue } from '../../explain/raw-issues.js'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import type { Mode } from '../../report/violation.js'
import type { Key, SchemaNode } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { carryOver, isUnreported, type ActiveIssue, type Unreported } from './active-issues.js'
import { prepareReport, reconsiderIgnored } from './draft.js'
import { knownErrorsOf } from '../../guard/unread-refs.js'
import { stillFits, valueUnder, type StateRule, type StateSource } from './rule.js'
import { StateWatcher, type StateChanges, type WriteListener } from './watcher.js'
import type { Write } from './writes.js'

/** A rule, and what its latest check found. */
interface CheckedRule extends StateRule {
  issues: ActiveIssue[]
  /** The type as it was at that check. It may have been defined anew since. */
  checkedNode?: SchemaNode
  /** Where the first check had to wait for the type: what is to blame for the state as it began. */
  initialWrite?: Write
}

export interface StateReportOptions {
  /** Picks the issues to report now. */
  only(issue: ActiveIssue): boolean
  /** In place of the mode in which each issue was found. */
  mode?: Mode
  /** The caller throws the first violation, so that one is not printed. */
  throwsFirst?: boolean
}

function concerns({ key }: StateRule, keys: Set<Key>): boolean {
  return key === undefined ? keys.size > 0 : keys.has(key)
}

/**
 * Watches one source of state and keeps the list of its issues. Finding issues and reporting them are
 * two steps, since an issue may be repaired before anyone could have seen it.
 */
export class SourceChecker {
  readonly watcher: StateWatcher
  private readonly rules: CheckedRule[]
  /** The revision of the ignore rules at the last check. */
  private ignoreRevision?: number

  constructor(
    private readonly source: StateSource,
    private readonly subject: GuardedSubject,
    {
      knownIssues = [],
      ...watching
    }: { budget: number; listener: WriteListener; knownIssues?: ActiveIssue[] },
  ) {
    const issuesUnder = (key?: string): ActiveIssue[] =>
      knownIssues.filter(({ rawIssue }) => (key ?? rawIssue.path[0]) === rawIssue.path[0])
    this.rules = source.rules.map((rule) => ({ ...rule, issues: issuesUnder(rule.key) }))
    const keys = source.rules.map(({ key }) => key)
    const rootKeys = keys.every((key) => key !== undefined) ? new Set(keys) : undefined
    this.watcher = new StateWatcher(source.state, { ...watching, rootKeys })
  }

  get issues(): ActiveIssue[] {
    return this.rules.flatMap((rule) => rule.issues)
  }

  get hasIssues(): boolean {
    return this.rules.some((rule) => rule.issues.length > 0)
  }

  /** Whether a write has been noticed, or a type or ignore rule has changed, since the last check. */
  get hasChanged(): boolean {
    return (
      this.watcher.hasWrites ||
      this.ignoreRevision !== this.subject.context.reporter.ignored.revision ||
      this.rules.some((rule) => !rule.file?.isPending && rule.checkedNode !== rule.validator.node)
    )
  }

  /** Brings the issues up to date. `unseenWrite` takes the blame where no write was seen. */
  check(unseenWrite: () => Write): void {
    // The writes are kept until every rule has its type, and can tell which of them were bad.
    const keepsWrites = this.rules.some(({ file }) => file?.isPending)
    const changes = this.watcher.collect({ keepsWrites })
    this.reconsiderIgnored()
    for (const rule of this.rules) {
      if (rule.file?.isPending) {
        if (!rule.checkedNode) rule.initialWrite ??= unseenWrite()
        continue
      }
      const initialWrite = concerns(rule, this.watcher.graph.unwatchedKeys)
        ? undefined
        : rule.initialWrite
      rule.initialWrite = undefined
      const hasSameType = rule.checkedNode === rule.validator.node
      if (hasSameType && !concerns(rule, changes.suspectKeys)) continue
      const start = performance.now()
      this.subject.prepare(rule.validator)
      rule.checkedNode = rule.validator.node
      if (!hasSameType || !this.isStillValid(rule, changes)) {
        rule.issues = carryOver(rule.issues, this.validate(rule, unseenWrite), {
          state: this.source.state,
          mode: this.subject.mode,
          logGeneration: this.subject.context.reporter.log.generation,
          findWrite(steps, value) {
            const write = changes.blame(steps, value)
            return write?.trace ? write : (initialWrite ?? unseenWrite())
          },
        })
      }
      rule.coverage.checks++
      rule.coverage.ms += performance.now() - start
    }
  }

  /**
   * Logs unreported issues, as one violation for each write and rule.
   * @returns whether it has logged any
   */
  report({ only, mode, throwsFirst = false }: StateReportOptions): boolean {
    const { subject, source } = this
    let hasLogged = false
    for (const rule of this.rules) {
      const due = rule.issues.filter((issue) => isUnreported(issue) && only(issue))
      const byWrite = groupBy(due, ({ status }) => (status as Unreported).write)
      const reports = [...byWrite.values()].flatMap(
        (issues) => prepareReport(issues, { subject, state: source.state, rule }) ?? [],
      )
      for (const { draft, found, status } of reports) {
        const callSite = found.write.trace ?? {}
        const thrown = throwsFirst && !hasLogged
        subject.tally = rule.coverage
        status.violation = subject.log(draft, { callSite, mode: mode ?? found.mode, thrown })
        hasLogged = true
      }
    }
    return hasLogged
  }

  stop(): void {
    this.watcher.stop()
    this.source.stop?.()
  }

  private reconsiderIgnored(): void {
    const { revision } = this.subject.context.reporter.ignored
    if (revision === this.ignoreRevision) return
    this.ignoreRevision = revision
    const { subject, source } = this
    for (const rule of this.rules)
      reconsiderIgnored(rule.issues, { subject, state: source.state, rule })
  }

  /** For a rule without issues: whether a look at what was written shows that it still has none. */
  private isStillValid(rule: CheckedRule, { changes }: StateChanges): boolean {
    if (!changes || rule.issues.length) return false
    if (concerns(rule, this.watcher.graph.unwatchedKeys)) return false
    const value = valueUnder(this.source.state, rule.key)
    return changes.every((change) => stillFits(rule, value, change))
  }

  private validate({ key, validator }: StateRule, unseenWrite: () => Write): RawIssue[] {
    const { state, covers } = this.source
    if (key !== undefined && covers?.(key) === false) return []
    const errors = knownErrorsOf(validator, valueUnder(state, key))
    if (errors instanceof SchemaError) {
      const callSite = unseenWrite().trace ?? {}
      this.subject.reportSchemaError(errors, { type: validator.label, callSite, canThrow: false })
      return []
    }
    if (!errors) return []
    const { rawIssues } = findRawIssues(errors, key === undefined ? [] : [key])
    return covers ? rawIssues.filter(({ path }) => covers(path[0])) : rawIssues
  }
}
