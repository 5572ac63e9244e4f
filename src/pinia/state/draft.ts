import { toRaw } from 'vue'
import type { RawIssue } from '../../explain/raw-issues.js'
import { oneLine, quote } from '../../explain/words.js'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import { mismatchPhrase } from '../../guard/label.js'
import type { ViolationDraft } from '../../report/draft.js'
import type { ActiveIssue, Reported, Unreported } from './active-issues.js'
import { unobtrusively } from './lazy-refs.js'
import { valueUnder, type State, type StateRule } from './rule.js'
import type { Write } from './writes.js'

/** "after add()" where the action is known to have made the write, and weaker words for a guess. */
function actionPhrase(action: string | undefined, { noticedAfter }: Write): string {
  if (action !== undefined) return ` after ${oneLine(action)}()`
  return noticedAfter === undefined ? '' : `, noticed when ${oneLine(noticedAfter)}() ended`
}

function stateDraft(
  state: State,
  { key, validator }: StateRule,
  { rawIssues, write }: { rawIssues: RawIssue[]; write: Write },
): ViolationDraft {
  const { call } = write.writer
  const action = call?.kind === 'action' ? call.name : undefined
  const isWhole = key === undefined
  const value = valueUnder(state, key)
  return {
    kind: 'state',
    action,
    origin: write.origin,
    rawIssues,
    root: toRaw(state),
    value: isWhole ? state : { [key]: value },
    findIssues: () => unobtrusively(() => validator.issuesOf(value, isWhole ? [] : [key])),
    describe() {
      const { label, node } = validator
      const what = isWhole ? 'the state' : `the state's ${quote(key)}`
      return {
        type: label,
        headline: `${what} ${mismatchPhrase(label)}${actionPhrase(action, write)}`,
        node: isWhole ? node : { required: [key], properties: { [key]: node } },
      }
    },
  }
}

/** A violation that is ready to be logged. */
export interface PreparedReport {
  draft: ViolationDraft
  found: Unreported
  /** The status that its issues share. The violation is to be noted there. */
  status: Reported
}

/**
 * Marks as reported the issues that one write has made under one rule. Logging is a step of its own,
 * since it runs listeners, which may start the next check. Nothing if all the issues are ignored.
 */
export function prepareReport(
  issues: ActiveIssue[],
  { subject, state, rule }: { subject: GuardedSubject; state: State; rule: StateRule },
): PreparedReport | undefined {
  const { log, ignored } = subject.context.reporter
  const found = issues[0]?.status as Unreported
  const { write } = found
  const draft = stateDraft(state, rule, { rawIssues: issues.map((each) => each.rawIssue), write })
  draft.rawIssues = ignored.remainingIssues(draft, subject.subject)

  const remaining = new Set(draft.rawIssues)
  const status: Reported = {
    isReported: true,
    found,
    writer: write.writer,
    logGeneration: log.generation,
  }
  for (const issue of issues)
    issue.status = remaining.has(issue.rawIssue) ? status : { ...status, isIgnored: true }
  return remaining.size ? { draft, found, status } : undefined
}

/**
 * After a change to the ignore rules: marks the issues that are ignored now, and has those that no
 * longer are reported.
 */
export function reconsiderIgnored(
  issues: ActiveIssue[],
  { subject, state, rule }: { subject: GuardedSubject; state: State; rule: StateRule },
): void {
  const { log, ignored } = subject.context.reporter
  for (const issue of issues) {
    const { status, rawIssue } = issue
    if (!status.isReported) continue
    const { found, violation, logGeneration } = status
    const draft = stateDraft(state, rule, { rawIssues: [rawIssue], write: found.write })
    const isIgnored = !ignored.remainingIssues(draft, subject.subject, { counts: false }).length
    // A rule that has come and gone since the last check has taken the violation out of the log.
    const isLost = violation && logGeneration === log.generation && !log.has(violation.id)
    if (isIgnored) issue.status = { ...status, violation: undefined, isIgnored }
    else if (status.isIgnored || isLost) issue.status = found
  }
}
