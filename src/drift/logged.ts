// The lies that only the log knows of: those of stores and calls that no reply explains, those outside
// a sample, and all of an imported log. The panel imports this file too, so only types come from the core.
import type { Got } from '../explain/fields.js'
import type { Issue } from '../explain/issues.js'
import type { Gap } from '../report/snapshot.js'
import type { Violation } from '../report/violation.js'
import type { Source } from './checked.js'
import { addSource, splitField, type Finding, type TypeDrift } from './report.js'

/** A violation, with expected and actual for each of its issues. */
export interface Logged {
  violation: Violation
  comparisons: { expected?: string; actual?: string }[]
  gaps: Gap[]
  /** For each issue. Only the page knows `isLiteral` and `isIgnored`. */
  lies?: { got?: Got; isLiteral?: boolean; isIgnored?: boolean }[]
}

export interface LoggedLie<Entry extends Logged = Logged> {
  type: string
  finding: Finding
  /** Where it was met first. */
  entry: Entry
  issue: Issue
}

const LISTING_RULES = ['enum', 'const']

/** What came. A literal is read from the snapshot, so that a masked one stays so. */
function whatCame(
  { violation, gaps, lies }: Logged,
  index: number,
): Pick<Finding, 'got' | 'literal'> {
  const { path, rule } = violation.issues[index]!
  const { got, isLiteral } = lies?.[index] ?? {}
  const isLost = gaps.some((gap) => gap.path.every((key, level) => key === path[level]))
  const value = path.reduce<unknown>((outer, key) => Object(outer)[key], violation.value)
  const isPrimitive = typeof value === got && got !== 'object'
  const isOwnLie = isLiteral ?? (value === '' || LISTING_RULES.includes(rule))
  return isOwnLie && isPrimitive && !isLost
    ? { got, literal: value as Finding['literal'] }
    : { got }
}

function sourceOf({ origin, subject }: Violation, nameOf: (source: Source) => string): string {
  if (!origin) return subject
  return origin.certain ? nameOf(origin) : `probably ${nameOf(origin)}`
}

/** Each lie once, with how often it was reported. An echo counts only if its lie has no other row. */
export function loggedLies<Entry extends Logged>(
  entries: Entry[],
  nameOf = ({ label }: Source): string => label,
): LoggedLie<Entry>[] {
  const lies = new Map<string, LoggedLie<Entry>>()
  const isEcho = ({ violation }: Logged): number => Number(Boolean(violation.cause))
  for (const entry of entries.toSorted((a, b) => isEcho(a) - isEcho(b))) {
    const { violation, comparisons } = entry
    const counted = new Set<string>()
    for (const [index, issue] of violation.mended ? [] : violation.issues.entries()) {
      const { field, rule, path } = issue
      if (field === undefined) continue
      const came = whatCame(entry, index)
      const key = JSON.stringify([field, rule, came.got, came.literal])
      const { type, name } = splitField(field, path)
      const { expected, actual: example } = comparisons[index] ?? {}
      const facts = { name, field, rule, ...came, expected, example }
      const lie = lies.get(key) ?? {
        type,
        finding: { kind: 'lie', ...facts, count: 0, sources: [], ignored: true },
        entry,
        issue,
      }
      lies.set(key, lie)
      lie.finding.ignored &&= entry.lies?.[index]?.isIgnored
      if (counted.has(key) || isEcho(entry) > isEcho(lie.entry)) continue
      counted.add(key)
      if (index === 0) lie.finding.declaredAt ??= violation.declaredAt
      lie.finding.count += violation.count
      addSource(lie.finding.sources, { label: sourceOf(violation, nameOf), count: violation.count })
    }
  }
  return [...lies.values()]
}

/** The types, with those of the lies that their counts lack. What is given is not changed. */
export function withLoggedLies(types: TypeDrift[], lies: LoggedLie[]): TypeDrift[] {
  const byId = new Map(types.map((type) => [type.id, type]))
  for (const { type: id, finding } of lies) {
    const type = byId.get(id) ?? { id, seen: 0, sampled: false, sources: [], findings: [] }
    const isCounted = type.findings.some(
      ({ field, rule, got, literal, expected, of }) =>
        of !== undefined &&
        field === finding.field &&
        // A fix to one literal may turn the rule that another breaks from `const` into `enum`.
        (rule === finding.rule || (expected ?? finding.expected) === undefined) &&
        got === (finding.got ?? got) &&
        (literal === undefined || literal === (finding.literal ?? literal)),
    )
    if (!isCounted) byId.set(id, { ...type, findings: [...type.findings, finding] })
  }
  return [...byId.values()]
}
