import { fieldOf, gotOf } from '../../explain/fields.js'
import type { RawIssue } from '../../explain/raw-issues.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { tracking } from '../../schema/globals.js'
import type { Key, SchemaNode } from '../../schema/node.js'
import { locateValues, type ViolationDraft } from '../draft.js'
import { locator } from '../locate.js'
import type { Log, LoggedViolation } from '../log.js'
import { coveringRules, isInScope, matches, parseRule, type ParsedRule } from './matching.js'
import { ruleIdentity, type IgnoreRule } from './rule.js'

/** `storeguard.ignore.json`, or the `ignore` option. Each replaces only its own rules. */
export type RuleSource = 'file' | 'option'

/** A rule in force. */
export interface ActiveRule extends ParsedRule {
  source: RuleSource
  /** How many issues it has silenced. The panel shows it, so that stale rules stand out. */
  hits: number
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
const MAX_FOLLOWERS = 1000

/** Something that holds on to faults, as a store's state does, and so must hear of new rules. */
export interface RulesFollower {
  onRulesChange(): void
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
  /** Held weakly, since a server makes stores for each request and never disposes of them. */
  private readonly followers = new BoundedMap<WeakRef<RulesFollower>, true>(MAX_FOLLOWERS)

  constructor(private readonly log: Log) {}

  /**
   * The rules must have passed `whyNotARule`. One that stays keeps its hits. Violations that the
   * rules cover leave the log: else a later, different bad value would be counted as their repeat.
   */
  set(source: RuleSource, rules: readonly IgnoreRule[]): void {
    const replaced = this.rules.filter((each) => each.source === source)
    const hits = new Map(replaced.map((each) => [ruleIdentity(each.rule), each.hits]))
    const added = rules.map((rule) => ({
      ...parseRule({ ...rule }),
      source,
      hits: hits.get(ruleIdentity(rule)) ?? 0,
    }))
    this.rules = [...this.rules.filter((each) => each.source !== source), ...added]
    this.bySubject.clear()
    this.revision++
    this.log.remove((entry) => this.absorb(entry))
    const followers = [...this.followers.keys()]
    this.followers.clear()
    for (const follower of followers) follower.deref()?.onRulesChange()
  }

  /** Has the follower told of the next change to the rules, and of no later one. */
  tellOnce(follower: WeakRef<RulesFollower>): void {
    this.followers.set(follower, true)
  }

  /** The draft's issues that no rule matches. The others count as hits, unless `counts` is false. */
  remainingIssues(draft: ViolationDraft, subject: string, { counts = true } = {}): RawIssue[] {
    const rules = this.rulesFor(subject)
    if (!rules.length) return draft.rawIssues
    locateValues(draft)
    const { kind, file, rawIssues } = draft
    const locate = locator(draft.root ?? draft.value)
    const valueAt = (path: Key[]): unknown => tracking.pause(() => locate(path))?.value
    let type: { node?: SchemaNode } | undefined

    return rawIssues.filter((rawIssue) => {
      const { path, rule } = rawIssue
      let found: { id?: string } | undefined
      function field(): string | undefined {
        type ??= draft.describe(rawIssues)
        found ??= fieldOf(type.node, rawIssue) ?? {}
        return found.id
      }
      const facts = {
        kind,
        file,
        path,
        rule,
        got: gotOf(rawIssue),
        field,
        value: () => valueAt(path),
      }
      const match = rules.find((each) => matches(each, facts))
      if (match && counts) match.hits++
      return !match
    })
  }

  /** If the rules match every issue of a logged violation, counts those as hits and returns true. */
  private absorb(entry: LoggedViolation): boolean {
    const { subject, count } = entry.violation
    const covering = coveringRules(this.rulesFor(subject), entry)
    for (const rule of covering ?? []) rule.hits += count
    return Boolean(covering)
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
