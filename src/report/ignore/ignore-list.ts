import type { RawIssue } from '../../explain/raw-issues.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { tracking } from '../../schema/globals.js'
import type { ViolationDraft } from '../draft.js'
import { locator } from '../locate.js'
import { matchesPath, parsePathPattern, type PathPattern } from './path-pattern.js'
import { ruleIdentity, type IgnoreRule } from './rule.js'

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

const MAX_CACHED_SUBJECTS = 1000

function isInScope(subject: string, scope: string | undefined): boolean {
  return scope === undefined || subject === scope || subject.startsWith(`${scope}.`)
}

/** The ignore rules of one guard. */
export class IgnoreList {
  rules: ActiveRule[] = []
  /** Rises whenever the rules are replaced. */
  revision = 0
  /** A baseline may have hundreds of rules, of which a subject has few. */
  private readonly bySubject = new BoundedMap<string, ActiveRule[]>(MAX_CACHED_SUBJECTS)

  /** The rules must have passed `whyNotARule`. One that stays keeps its hits. */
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
  }

  /** The draft's issues that no rule matches. */
  remainingIssues(draft: ViolationDraft, subject: string): RawIssue[] {
    const rules = this.rulesFor(subject)
    if (!rules.length) return draft.rawIssues
    const locate = locator(draft.root ?? draft.value)

    function matches({ rule, pattern }: ActiveRule, issue: RawIssue): boolean {
      if (rule.rule !== undefined && rule.rule !== issue.rule) return false
      if (!matchesPath(pattern, issue.path)) return false
      if (!rule.values) return true
      const location = tracking.pause(() => locate(issue.path))
      return location !== undefined && rule.values.some((value) => value === location.value)
    }

    return draft.rawIssues.filter((issue) => {
      const match = rules.find((each) => matches(each, issue))
      if (match) match.hits++
      return !match
    })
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
