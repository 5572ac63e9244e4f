// Whether a rule matches an issue. The page asks for a value that has just failed, and both the page
// and the panel ask for violations that were logged before the rule was there.
import type { Got } from '../../explain/fields.js'
import type { Key } from '../../schema/node.js'
import type { Violation } from '../violation.js'
import { matchesPath, parsePathPattern, type PathPattern } from './path-pattern.js'
import type { IgnoreRule } from './rule.js'
import { primitiveAt } from './snapshot-value.js'

/** A rule, with its path parsed. */
export interface ParsedRule {
  rule: IgnoreRule
  pattern: PathPattern
}

/** What a rule is compared with, besides the subject. The functions are called only if it needs them. */
export interface IssueFacts {
  kind: string
  file?: string
  path: Key[]
  rule: string
  got?: Got
  field(): string | undefined
  value(): unknown
}

export function parseRule(rule: IgnoreRule): ParsedRule {
  return { rule, pattern: parsePathPattern(rule.path ?? '') }
}

export function isInScope(subject: string, scope: string | undefined): boolean {
  return scope === undefined || subject === scope || subject.startsWith(`${scope}.`)
}

const allows = (wanted: unknown, actual: unknown): boolean =>
  wanted === undefined || wanted === actual

export function matches({ rule, pattern }: ParsedRule, issue: IssueFacts): boolean {
  return (
    allows(rule.rule, issue.rule) &&
    allows(rule.got, issue.got) &&
    allows(rule.kind, issue.kind) &&
    allows(rule.file, issue.file) &&
    matchesPath(pattern, issue.path) &&
    (!rule.exact || pattern.length === issue.path.length) &&
    (rule.field === undefined || rule.field === issue.field()) &&
    (!rule.values || (rule.values as unknown[]).includes(issue.value()))
  )
}

/** A logged violation, with what its record does not tell. */
export interface LoggedFacts {
  violation: Violation
  file?: string
  /** For each issue. */
  lies?: { got?: Got }[]
}

/** The rule that matches each issue of a logged violation. Nothing, unless every issue has one. */
export function coveringRules<Rule extends ParsedRule>(
  rules: Rule[],
  { violation, file, lies }: LoggedFacts,
): Rule[] | undefined {
  const { kind, subject, issues, value } = violation
  const inScope = rules.filter(({ rule }) => isInScope(subject, rule.subject))
  if (kind === 'port' || !inScope.length) return undefined
  const found = issues.map(({ path, rule, field }, index) => {
    const got = lies?.[index]?.got
    const facts = {
      kind,
      file,
      path,
      rule,
      got,
      field: () => field,
      value: () => primitiveAt(value, path),
    }
    return inScope.find((each) => matches(each, facts))
  })
  return found.every((rule) => rule !== undefined) ? found : undefined
}
