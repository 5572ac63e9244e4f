// Writes the rules that would silence a logged violation: one for each lie. They end up in a file
// under version control, so they hold no received text but plain words.
import { isSecretKey, type Masking } from '../../explain/secret-keys.js'
import { maskText } from '../../explain/secret-text.js'
import type { Issue } from '../../explain/issues.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import type { Lie } from '../lies.js'
import type { LoggedViolation } from '../log.js'
import type { Violation } from '../violation.js'
import { showPathPattern, type Segment } from './path-pattern.js'
import { ruleIdentity, type IgnoreRule, type RuleValue } from './rule.js'
import { isVerbatim, memberAt, primitiveAt } from './snapshot-value.js'

/** With `redact: false` the snapshot shows passwords, which a file must still not. */
const DEFAULT_MASKING: Masking = { redact: [], unmask: [] }
const MAX_WORDS_LENGTH = 40
/** A word in lower case, in capitals or with one capital, perhaps numbered: `in`, `Progress`, `V2`. */
const WORD = /\p{Lu}?[\p{Ll}\p{Lo}\p{M}]{2,15}\d{0,2}|\p{Lu}{1,15}\d{0,2}|\p{L}\d{0,2}|\d{1,4}/gu
const MAX_WORDS = 4
const MAX_DIGITS = 4

/** The rules whose issue ends with a key that must not be there. */
export const SURPLUS_KEY_RULES = [
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
  'mapKeys',
]

function isSecretText(text: string): boolean {
  return !isVerbatim(text) || maskText(text, DEFAULT_MASKING) !== text
}

/** Whether received text reads as a name, such as `in-progress`. A token falls into many pieces. */
function isPlainWords(text: string): boolean {
  if (text.length > MAX_WORDS_LENGTH || isSecretText(text)) return false
  if (text.replace(/\D/g, '').length > MAX_DIGITS) return false
  return (text.match(WORD)?.length ?? 0) <= MAX_WORDS && /^[ _./:-]*$/.test(text.replace(WORD, ''))
}

function leadsIntoSecret(path: Key[]): boolean {
  return path.some((key) => isSecretKey(String(key), DEFAULT_MASKING))
}

/** The path, with a wildcard for each key that is data: an index, a key of a map, or a secret. */
function patternFor({ path, rule }: Issue, lie: Lie, violation: Violation): string {
  const segments = path.map((key, level): Segment => {
    if (level === 0 && violation.kind === 'argument') return { matches: 'key', key: String(key) }
    if (typeof key === 'number') return { matches: 'any index' }
    const parent = path.slice(0, level)
    const isInSecret = !isObjectLike(memberAt(violation.value, parent)) || leadsIntoSecret(parent)
    const isSurplus = level === path.length - 1 && SURPLUS_KEY_RULES.includes(rule)
    const isData = isSurplus
      ? lie.variant !== key || !isPlainWords(key)
      : lie.mapLevels.includes(level)
    return isData || isInSecret || isSecretText(key)
      ? { matches: 'any key' }
      : { matches: 'key', key }
  })
  return showPathPattern(segments)
}

/** The literal that came, if the lie is about that very one, and it may be written down. */
function valueFor(
  { path, rule }: Issue,
  { variant }: Lie,
  snapshot: unknown,
): RuleValue | undefined {
  if (SURPLUS_KEY_RULES.includes(rule)) return undefined
  if (variant === '' || variant === undefined) return variant
  const isShown = primitiveAt(snapshot, path) === variant && !leadsIntoSecret(path)
  return isShown && (typeof variant !== 'string' || isPlainWords(variant)) ? variant : undefined
}

function ruleFor(issue: Issue, lie: Lie, { violation, file }: LoggedViolation): IgnoreRule {
  const { kind, subject } = violation
  const { field, path, rule } = issue
  const { got } = lie
  if (kind === 'schema') return { subject, kind, rule }
  const value = valueFor(issue, lie, violation.value)
  // Whichever keyword refuses a value that is missing or null, it is the same lie.
  const what = {
    ...(got && { got }),
    ...(got !== 'missing' && got !== 'null' && { rule }),
    ...(value !== undefined && { values: [value] }),
  }
  if (field) return { field, ...what }
  const where = path.length > 0 && { path: patternFor(issue, lie, violation) }
  return { subject, ...(file && { file }), kind, ...where, exact: true, ...what }
}

export function narrowestRules(logged: LoggedViolation): IgnoreRule[] {
  const { kind, subject, issues } = logged.violation
  // An incomplete adapter is refused whatever the rules say.
  if (kind === 'port' || !subject) return []
  const rules = issues.map((issue, index) => ruleFor(issue, logged.lies[index]!, logged))
  return [...new Map(rules.map((rule) => [ruleIdentity(rule), rule])).values()]
}
