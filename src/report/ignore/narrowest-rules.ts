// Writes the rules that would silence a logged violation. They end up in a file under version
// control, so they hold nothing that the snapshot has masked.
import { isSecretKey, type Masking } from '../../explain/secret-keys.js'
import { maskText } from '../../explain/secret-text.js'
import { groupBy } from '../../explain/group-by.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import type { LoggedViolation } from '../log.js'
import type { Violation } from '../violation.js'
import { showPathPattern, type Segment } from './path-pattern.js'
import type { IgnoreRule, RuleValue } from './rule.js'
import { isVerbatim, memberAt, primitiveAt } from './snapshot-value.js'

const MAX_VALUES = 5
const MAX_VALUE_LENGTH = 80
/** With `redact: false` the snapshot shows passwords, which a file must still not. */
const DEFAULT_MASKING: Masking = { redact: [], unmask: [] }

function isSecretText(text: string): boolean {
  return !isVerbatim(text) || maskText(text, DEFAULT_MASKING) !== text
}

function leadsIntoSecret(path: Key[]): boolean {
  return path.some((key) => isSecretKey(String(key), DEFAULT_MASKING))
}

/** The path, with a wildcard for each key that is data: an index, a key of a map, or a secret. */
function patternFor(path: Key[], mapLevels: number[], violation: Violation): string {
  const segments = path.map((key, level): Segment => {
    if (level === 0 && violation.kind === 'argument') return { matches: 'key', key: String(key) }
    if (typeof key === 'number') return { matches: 'any index' }
    const parent = path.slice(0, level)
    const isInSecret = !isObjectLike(memberAt(violation.value, parent)) || leadsIntoSecret(parent)
    return mapLevels.includes(level) || isInSecret || isSecretText(key)
      ? { matches: 'any key' }
      : { matches: 'key', key }
  })
  return showPathPattern(segments)
}

function valueFor(path: Key[], snapshot: unknown): RuleValue | undefined {
  const value = primitiveAt(snapshot, path)
  if (value === null) return value
  const text = String(value)
  const isFit = !leadsIntoSecret(path) && !isSecretText(text) && text.length <= MAX_VALUE_LENGTH
  return isFit ? value : undefined
}

/** One rule for each different mistake. It has `values` if all of them are known, and few. */
export function narrowestRules({ violation, mapLevels }: LoggedViolation): IgnoreRule[] {
  const { kind, subject, issues, value: snapshot } = violation
  // An incomplete adapter is refused whatever the rules say.
  if (kind === 'port' || !subject) return []
  const mistakes = issues.map(({ path, rule }, index) => ({
    rule: {
      subject,
      ...(path.length > 0 && { path: patternFor(path, mapLevels[index] ?? [], violation) }),
      rule,
    },
    value: kind === 'schema' ? undefined : valueFor(path, snapshot),
  }))
  const groups = groupBy(mistakes, ({ rule }) => JSON.stringify(rule))
  return Array.from(groups.values(), (group) => {
    const { rule } = group[0]!
    const values = [...new Set(group.map(({ value }) => value))]
    const areKnown = values.every((value) => value !== undefined)
    return areKnown && values.length <= MAX_VALUES ? { ...rule, values } : rule
  })
}
