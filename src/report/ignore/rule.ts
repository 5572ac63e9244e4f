import { isRecord } from '../../schema/kinds.js'
import { messageOf } from '../../schema/schema-error.js'
import { didYouMean } from '../../schema/spelling.js'
import { parsePathPattern } from './path-pattern.js'

export type RuleValue = string | number | boolean | null

/**
 * Silences a known fault. It matches an issue if all its keys do, and needs a `subject` or a `path`.
 *
 * @example
 * { subject: 'settings', path: 'form.*', values: ['', null], reason: 'Half-typed fields' }
 */
export interface IgnoreRule {
  /** A subject or its start, as for `setMode`: `'cart'` covers `'cart.add'`. */
  subject?: string
  /** The path and all below it. `[]` is any index and `*` any key. */
  path?: string
  /** The issue's `rule`, such as `'enum'`. */
  rule?: string
  /** The actual value is one of these. */
  values?: readonly RuleValue[]
  /** Why it is ignored, for those who read the rule. */
  reason?: string
}

const KEYS = ['subject', 'path', 'rule', 'values', 'reason']

function isJsonPrimitive(value: unknown): boolean {
  return (
    value === null ||
    typeof value === 'string' ||
    typeof value === 'boolean' ||
    Number.isFinite(value)
  )
}

/** What keeps this from being a rule, as a sentence that says what to write; nothing if it is one. */
export function whyNotARule(rule: unknown): string | undefined {
  if (!isRecord(rule))
    return 'A rule is an object, such as { "subject": "cart", "path": "items[].qty" }.'
  const unknown = Object.keys(rule).find((key) => !KEYS.includes(key))
  if (unknown !== undefined)
    return `Unknown key ${JSON.stringify(unknown)}. A rule takes ${KEYS.join(', ')}.${didYouMean(unknown, KEYS)}`

  for (const key of ['subject', 'path', 'rule']) {
    const text = rule[key]
    if (text !== undefined && (typeof text !== 'string' || !text))
      return `"${key}" must be a string that is not empty.`
  }
  const { subject, path, values, reason } = rule
  if (subject === undefined && path === undefined) return 'A rule needs a "subject" or a "path".'
  if (reason !== undefined && typeof reason !== 'string') return '"reason" must be a string.'
  const isList = Array.isArray(values) && values.length > 0 && values.every(isJsonPrimitive)
  if (values !== undefined && !isList)
    return '"values" must be a list of strings, numbers, booleans or null, such as ["", null].'
  try {
    if (typeof path === 'string') parsePathPattern(path)
    return undefined
  } catch (thrown) {
    return messageOf(thrown)
  }
}

/** Equal for two rules that match the same issues, whatever their reasons. */
export function ruleIdentity({ subject, path, rule, values }: IgnoreRule): string {
  return JSON.stringify([subject, path, rule, values])
}
