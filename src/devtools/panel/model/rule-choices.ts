// The rules that Ignore offers, from the narrowest that the page has worked out for each row.
import type { IgnoreRule } from '../../../report/ignore/rule.js'
import { showRule } from '../../rule-text.js'
import type { Row } from './row.js'

/** One way to ignore a row. */
export interface RuleChoice {
  label: string
  rules: IgnoreRule[]
  /** The narrowest choice that is likely to hold when the fault comes again. */
  isSensible?: boolean
}

/** The last key of a path pattern, in any of its spellings. */
const LAST_KEY = /(^|\.)[^.[\]"]+$|\[(\d+|"([^"\\]|\\.)*")\]$/

export function canIgnore(row: Row): boolean {
  return Boolean(row.rules?.length)
}

function distinct(rules: IgnoreRule[]): IgnoreRule[] {
  return [...new Map(rules.map((rule) => [showRule(rule), rule])).values()]
}

function anyValue({ values: _values, ...rule }: IgnoreRule): IgnoreRule {
  return rule
}

/** An empty field is the same next time. Any other value is data, and likely to differ. */
function onlyIfEmpty(rule: IgnoreRule): IgnoreRule {
  return rule.values?.every((value) => value === '' || value === null) ? rule : anyValue(rule)
}

/** A rule without a path matches anywhere in the value, so it needs its `values` to stay narrow. */
function sensible(rule: IgnoreRule): IgnoreRule {
  return rule.path ? onlyIfEmpty(rule) : rule
}

function anyMissingKey(rule: IgnoreRule): IgnoreRule {
  if (rule.rule !== 'required' || !rule.path) return sensible(rule)
  const parent = rule.path.replace(LAST_KEY, '')
  return { ...anyValue(rule), path: parent ? `${parent}.*` : '*' }
}

function rulesOf(rows: Row[], widen: (rule: IgnoreRule) => IgnoreRule): IgnoreRule[] {
  return distinct(rows.flatMap(({ rules = [] }) => rules.map(widen)))
}

/** A baseline: rules for these faults, and as few others as can be. */
export function sensibleRules(rows: Row[]): IgnoreRule[] {
  return rulesOf(rows, sensible)
}

/**
 * From narrow to wide. Once their cause is ignored, the echoes would each be reported on their own,
 * so they get rules too.
 */
export function choicesFor(row: Row, echoes: Row[]): RuleChoice[] {
  const narrow = (widen: (rule: IgnoreRule) => IgnoreRule): IgnoreRule[] =>
    rulesOf([row, ...echoes], widen)
  // What is wide for the row must not silence the whole store that its echoes are in.
  const wide = (widen: (rule: IgnoreRule) => IgnoreRule): IgnoreRule[] =>
    distinct([...rulesOf([row], widen), ...rulesOf(echoes, anyValue)])
  const own = row.rules ?? []
  const these = own.length > 1 ? 'These mistakes' : 'This mistake'
  const withValues = own.filter(({ values }) => values)
  const empty = withValues.filter((rule) => onlyIfEmpty(rule).values)

  const choices: RuleChoice[] = []
  function offer(label: string, rules: IgnoreRule[]): void {
    choices.push({ label, rules })
  }
  if (withValues.length > empty.length)
    offer(
      `${these}, only with the values seen`,
      narrow((rule) => rule),
    )
  if (empty.length) offer(`${these}, only while empty`, narrow(onlyIfEmpty))
  offer(withValues.length ? `${these}, with any value` : these, narrow(anyValue))
  const isFirstTooNarrow = withValues.some((rule) => !sensible(rule).values)
  choices[isFirstTooNarrow ? 1 : 0]!.isSensible = true

  if (own.some(({ rule, path }) => rule === 'required' && path))
    offer('Any key that is missing there', narrow(anyMissingKey))
  if (own.every(({ path }) => path))
    offer(
      'Any mistake at this path',
      wide(({ subject, path }) => ({ subject, path })),
    )
  offer(
    `Everything in ${row.violation.subject}`,
    wide(({ subject }) => ({ subject })),
  )
  return choices
}
