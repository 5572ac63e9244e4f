// The rules that Ignore offers, from the narrowest that the page has worked out for each row.
import type { IgnoreRule } from '../../../report/ignore/rule.js'
import { showRule } from '../../rule-text.js'
import type { Row } from './row.js'

/** One way to ignore a row. */
export interface RuleChoice {
  label: string
  rules: IgnoreRule[]
  /** The narrowest choice that is likely to hold when the fault comes again. */
  isSensible: boolean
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
function sensible(rule: IgnoreRule): IgnoreRule {
  return rule.values?.every((value) => value === '' || value === null) ? rule : anyValue(rule)
}

function anyMissingKey(rule: IgnoreRule): IgnoreRule {
  if (rule.rule !== 'required' || !rule.path) return sensible(rule)
  const parent = rule.path.replace(LAST_KEY, '')
  return { ...anyValue(rule), path: parent ? `${parent}.*` : '*' }
}

function rulesOf(rows: Row[], widen: (rule: IgnoreRule) => IgnoreRule): IgnoreRule[] {
  return distinct(rows.flatMap(({ rules = [] }) => rules.map(widen)))
}

/** A baseline: rules for just these faults, which let any other through. */
export function sensibleRules(rows: Row[]): IgnoreRule[] {
  return rulesOf(rows, sensible)
}

/**
 * From narrow to wide. An ignored cause has no echoes: each would be reported on
 * its own from then on, which is why they get rules too.
 */
export function choicesFor(row: Row, echoes: Row[]): RuleChoice[] {
  const narrow = (widen: (rule: IgnoreRule) => IgnoreRule): IgnoreRule[] =>
    rulesOf([row, ...echoes], widen)
  // What is wide for the row must not silence the whole store that its echoes are in.
  const wide = (widen: (rule: IgnoreRule) => IgnoreRule): IgnoreRule[] =>
    distinct([...rulesOf([row], widen), ...rulesOf(echoes, anyValue)])
  const rules = row.rules ?? []
  const these = rules.length > 1 ? 'These mistakes' : 'This mistake'
  const hasValues = rules.some(({ values }) => values)
  const hasBlanks = rules.some((rule) => sensible(rule).values)
  const hasData = rules.some((rule) => rule.values && !sensible(rule).values)
  const lacksKey = rules.some((rule) => rule.rule === 'required' && rule.path)
  const hasPaths = rules.every(({ path }) => path)

  const choices: (RuleChoice | false)[] = [
    hasData && {
      label: `${these}, only with the values seen`,
      rules: narrow((rule) => rule),
      isSensible: false,
    },
    hasBlanks && { label: `${these}, only while empty`, rules: narrow(sensible), isSensible: true },
    {
      label: hasValues ? `${these}, with any value` : these,
      rules: narrow(anyValue),
      isSensible: !hasBlanks,
    },
    lacksKey && {
      label: 'Any key that is missing there',
      rules: narrow(anyMissingKey),
      isSensible: false,
    },
    hasPaths && {
      label: 'Any mistake at this path',
      rules: wide(({ subject, path }) => ({ subject, path })),
      isSensible: false,
    },
    {
      label: `Everything in ${row.violation.subject}`,
      rules: wide(({ subject }) => ({ subject })),
      isSensible: false,
    },
  ]
  return choices.filter((choice) => choice !== false)
}
