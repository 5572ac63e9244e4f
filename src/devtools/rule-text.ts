// What the page, the panel and the dev server agree on about the ignore file.
import { RULE_KEYS, type IgnoreRule } from '../report/ignore/rule.js'

// The panel applies rules itself, to the rows that it keeps of pages that are gone.
export { coveringRules, parseRule } from '../report/ignore/matching.js'
export { ruleIdentity } from '../report/ignore/rule.js'

export const IGNORE_FILE = 'storeguard.ignore.json'

/** One line of JSON, with the keys always in one order. It is also valid JavaScript. */
export function showRule(rule: IgnoreRule): string {
  const show = (value: unknown): string =>
    Array.isArray(value) ? `[${value.map(show).join(', ')}]` : JSON.stringify(value)
  const members = RULE_KEYS.filter((key) => rule[key] !== undefined).map(
    (key) => `"${key}": ${show(rule[key])}`,
  )
  return `{ ${members.join(', ')} }`
}
