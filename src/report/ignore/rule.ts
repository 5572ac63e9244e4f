import { GOT, type Got } from '../../explain/fields.js'
import { isRecord } from '../../schema/kinds.js'
import { messageOf } from '../../schema/schema-error.js'
import { didYouMean } from '../../schema/spelling.js'
import type { Violation } from '../violation.js'
import { parsePathPattern } from './path-pattern.js'

export type RuleValue = string | number | boolean | null

/**
 * Silences a known fault. It matches an issue if all its keys do, and needs a `subject`, a
 * `path` or a `field`.
 *
 * @example
 * { subject: 'settings', path: 'form.*', values: ['', null], reason: 'Half-typed fields' }
 */
export interface IgnoreRule {
  /** A declared property, wherever it is met: `'src/types.ts#Book.shelf'`. */
  field?: string
  /** A subject or its start, as for `setMode`: `'cart'` covers `'cart.add'`. */
  subject?: string
  /** The file that declares the subject, which tells functions of the same name apart. */
  file?: string
  /** The violation's kind, such as `'argument'`. */
  kind?: Violation['kind']
  /** The issue's path and all below it. `[]` is any index and `*` any key. */
  path?: string
  /** Only the `path` itself, or the whole value if there is none, and nothing below it. */
  exact?: boolean
  /** The kind of thing that came instead. */
  got?: Got
  /** The issue's `rule`, such as `'enum'`. */
  rule?: string
  /** The actual value is one of these. */
  values?: readonly RuleValue[]
  /** Why it is ignored, for those who read the rule. */
  reason?: string
}

/** In the order in which they are written. */
export const RULE_KEYS = [
  'field',
  'subject',
  'file',
  'kind',
  'path',
  'exact',
  'got',
  'rule',
  'values',
  'reason',
] as const
const KEYS: readonly string[] = RULE_KEYS

const KINDS: Record<Violation['kind'], true> = {
  value: true,
  argument: true,
  return: true,
  this: true,
  state: true,
  getter: true,
  prop: true,
  port: true,
  schema: true,
}

function whyNotOneOf(key: string, value: unknown, allowed: readonly string[]): string | undefined {
  if (value === undefined || allowed.includes(value as string)) return undefined
  const advice = typeof value === 'string' ? didYouMean(value, [...allowed]) : ''
  return `"${key}" must be one of ${allowed.map((each) => `"${each}"`).join(', ')}.${advice}`
}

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
    return `Unknown key ${JSON.stringify(unknown)}. A rule takes ${KEYS.join(', ')}.${didYouMean(unknown, [...KEYS])}`

  for (const key of ['field', 'subject', 'file', 'path', 'rule']) {
    const text = rule[key]
    if (text !== undefined && (typeof text !== 'string' || !text))
      return `"${key}" must be a string that is not empty.`
  }
  const { field, subject, path, exact, values, reason } = rule
  if (subject === undefined && path === undefined && field === undefined)
    return 'A rule needs a "subject" or a "path", or else a "field".'
  if (typeof field === 'string' && !/.#./s.test(field))
    return '"field" must name a file and a property, such as "src/types.ts#Book.shelf".'
  if (exact !== undefined && typeof exact !== 'boolean') return '"exact" must be true or false.'
  const unlisted =
    whyNotOneOf('got', rule.got, GOT) ?? whyNotOneOf('kind', rule.kind, Object.keys(KINDS))
  if (unlisted) return unlisted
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
export function ruleIdentity(rule: IgnoreRule): string {
  return JSON.stringify(RULE_KEYS.map((key) => (key === 'reason' ? null : rule[key] || null)))
}
