import type { RawIssue } from '../../explain/raw-issues.js'
import type { Issue } from '../../explain/issues.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { tracking } from '../../schema/globals.js'
import type { ViolationDraft } from '../draft.js'
import { locator } from '../locate.js'
import type { Log } from '../log.js'
import type { Violation } from '../violation.js'
import { matchesPath, parsePathPattern, type PathPattern } from './path-pattern.js'
import { ruleIdentity, type IgnoreRule } from './rule.js'
import { primitiveAt } from './snapshot-value.js'

/** `storeguard.ignore.json`, or the `ignore` option. Each replaces only its own rules. */
export type RuleSource = 'file' | 'option'

/** A rule in force. */
export interface ActiveRule {
  rule: IgnoreRule
  source: RuleSource
  /** How many issues it has silenced. The panel shows it, so that stale rules stand out. */
  hits: number
  pattern: PathPattern
}

/** What a dev server has told the page about `storeguard.ignore.json`. */
export interface ServedIgnoreFile {
  /** The address of a module from that server, which need not be the page's own. */
  servedFrom: string
  /** Where on that server the panel's edits go. */
  editPath: string
  /** Why the file cannot be read. Its last good rules then stay in force. */
  problem?: string
}

const MAX_CACHED_SUBJECTS = 1000

function isInScope(subject: string, scope: string | undefined): boolean {
  return scope === undefined || subject === scope || subject.startsWith(`${scope}.`)
}

/** @param readValue Gives the issue's actual value. It is called only for a rule with `values`. */
function matches(
  { rule, pattern }: ActiveRule,
  issue: Pick<Issue, 'path' | 'rule'>,
  readValue: (path: Issue['path']) => unknown,
): boolean {
  if (rule.rule !== undefined && rule.rule !== issue.rule) return false
  if (!matchesPath(pattern, issue.path)) return false
  if (!rule.values) return true
  const actual = readValue(issue.path)
  return rule.values.some((value) => value === actual)
}

/** The ignore rules of one guard. */
export class IgnoreList {
  rules: ActiveRule[] = []
  /** Rises whenever the rules are replaced. */
  revision = 0
  /** Absent in a build, and for all guards but `_t`. */
  file?: ServedIgnoreFile
  /** A baseline may have hundreds of rules, of which a subject has few. */
  private readonly bySubject = new BoundedMap<string, ActiveRule[]>(MAX_CACHED_SUBJECTS)

  constructor(private readonly log: Log) {}

  /**
   * The rules must have passed `whyNotARule`. One that stays keeps its hits. Violations that the
   * rules cover leave the log: else a later, different bad value would be counted as their repeat.
   */
  set(source: RuleSource, rules: readonly IgnoreRule[]): void {
    const replaced = this.rules.filter((each) => each.source === source)
    const hits = new Map(replaced.map((each) => [ruleIdentity(each.rule), each.hits]))
    const added = rules.map((rule) => ({
      rule: { ...rule },
      source,
      hits: hits.get(ruleIdentity(rule)) ?? 0,
      pattern: parsePathPattern(rule.path ?? ''),
    }))
    this.rules = [...this.rules.filter((each) => each.source !== source), ...added]
    this.bySubject.clear()
    this.revision++
    this.log.remove((violation) => this.absorb(violation))
  }

  /** The draft's issues that no rule matches. */
  remainingIssues(draft: ViolationDraft, subject: string): RawIssue[] {
    const rules = this.rulesFor(subject)
    if (!rules.length) return draft.rawIssues
    const locate = locator(draft.root ?? draft.value)
    const readValue = (path: Issue['path']): unknown => tracking.pause(() => locate(path))?.value

    return draft.rawIssues.filter((issue) => {
      const match = rules.find((each) => matches(each, issue, readValue))
      if (match) match.hits++
      return !match
    })
  }

  /** If the rules match every issue of a logged violation, counts those as hits and returns true. */
  private absorb({ kind, subject, issues, value, count }: Violation): boolean {
    const rules = this.rulesFor(subject)
    if (kind === 'port' || !rules.length) return false
    const matched = issues.map((issue) =>
      rules.find((each) => matches(each, issue, (path) => primitiveAt(value, path))),
    )
    if (!matched.every((match) => match !== undefined)) return false
    for (const match of matched) match.hits += count
    return true
  }

  private rulesFor(subject: string): ActiveRule[] {
    if (!this.rules.length) return this.rules
    let rules = this.bySubject.get(subject)
    if (!rules) {
      rules = this.rules.filter(({ rule }) => isInScope(subject, rule.subject))
      this.bySubject.set(subject, rules)
    }
    return rules
  }
}
