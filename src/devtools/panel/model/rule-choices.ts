// The rules that Ignore offers, from the narrowest that the page has worked out for each row.
import type { IgnoreRule } from '../../../report/ignore/rule.js'
import { ruleIdentity } from '../../rule-text.js'
import type { Row } from './row.js'

/** One way to ignore a row. */
export interface RuleChoice {
  label: string
  rules: IgnoreRule[]
}

/** The last key of a path pattern, in any of its spellings. */
const LAST_KEY = /(^|\.)[^.[\]"]+$|\[(\d+|"([^"\\]|\\.)*")\]$/

export function canIgnore(row: Row): boolean {
  return Boolean(row.rules?.length)
}

function distinct(rules: IgnoreRule[]): IgnoreRule[] {
  return [...new Map(rules.map((rule) => [ruleIdentity(rule), rule])).values()]
}

function anyValue({ values: _values, ...rule }: IgnoreRule): IgnoreRule {
  return rule
}

function anyMissingKey(rule: IgnoreRule): IgnoreRule {
  if (!isMissingKey(rule)) return rule
  const parent = rule.path!.replace(LAST_KEY, '')
  return { ...rule, path: parent ? `${parent}.*` : '*' }
}

function isMissingKey({ path, got, rule }: IgnoreRule): boolean {
  return Boolean(path) && (got === 'missing' || rule === 'required')
}

function anyMistake({ field, subject, file, kind, path }: IgnoreRule): IgnoreRule {
  return field ? { field } : { subject, ...(file && { file }), ...(kind && { kind }), path }
}

/** An older page, whose rows have no `lies`, puts any received value in its rules. That may be a secret. */
function rulesOf({ rules = [], lies }: Row): IgnoreRule[] {
  const holdsData = ({ path, values }: IgnoreRule): boolean =>
    Boolean(path && values?.some((value) => value !== '' && value !== null))
  return lies ? rules : rules.map((rule) => (holdsData(rule) ? anyValue(rule) : rule))
}

/** A baseline: one rule for each lie of these rows. */
export function narrowestRulesOf(rows: Row[]): IgnoreRule[] {
  const rules = distinct(rows.flatMap(rulesOf))
  const all = new Set(rules.map(ruleIdentity))
  // A rule for any string makes one for the empty string needless.
  return rules.filter((rule) => !rule.values || !all.has(ruleIdentity(anyValue(rule))))
}

/**
 * From narrow to wide. An echo that contradicts another field than its cause, or none, would be
 * reported on its own once the cause is ignored, so it gets a rule too.
 */
export function choicesFor(row: Row, echoes: Row[]): RuleChoice[] {
  const own = narrowestRulesOf([row])
  const ownIdentities = new Set(own.map(ruleIdentity))
  const ofEchoes = narrowestRulesOf(echoes).filter((rule) => !ownIdentities.has(ruleIdentity(rule)))
  const choices: RuleChoice[] = []
  /** What is wide for the row must not silence the whole store that its echoes are in. */
  function offer(label: string, rules: IgnoreRule[], forEchoes = ofEchoes.map(anyValue)): void {
    choices.push({ label, rules: distinct([...rules, ...forEchoes]) })
  }

  const these = own.length > 1 ? 'These mistakes' : 'This mistake'
  const values = own.flatMap((rule) => rule.values ?? [])
  if (values.length) {
    const areEmpty = values.every((value) => value === '' || value === null)
    offer(`${these}, only ${areEmpty ? 'while empty' : 'with the values seen'}`, own, ofEchoes)
    offer(`${these}, with any value`, own.map(anyValue))
  } else offer(these, own, ofEchoes)

  if (own.some(isMissingKey)) offer('Any key that is missing there', own.map(anyMissingKey))
  if (own.every(({ field, path }) => field ?? path)) {
    const where = own.every(({ field }) => field) ? 'in this field' : 'at this path'
    offer(`Any mistake ${where}`, own.map(anyMistake))
  }
  const { subject } = row.violation
  offer(`Everything in ${subject}`, [{ subject }], narrowestRulesOf(echoes).map(anyValue))
  return choices
}
