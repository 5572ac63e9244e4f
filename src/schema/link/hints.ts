import type { Dialect } from '../dialects.js'
import { BUILT_IN_NAMES } from '../expression.js'
import { isKnownKeyword, KEYWORDS, suits } from '../keywords.js'
import { closest } from '../spelling.js'

/** Real keywords of other tools that are one letter away from one of ours. */
const LOOKALIKES = [
  'ref',
  'formats',
  'patterns',
  'enums',
  'types',
  'requires',
  'dependents',
  'item',
]

/** Likely mistakes that leave a schema valid, but checking less than its author meant. */
export function hintsFor(
  schema: Record<string, unknown>,
  { shorthand }: Dialect,
  isCustom: (keyword: string) => boolean,
): string[] {
  const keys = Object.keys(schema)
  const unknown = keys.filter((key) => !isKnownKeyword(key) && !isCustom(key))
  const looksLikeType = (key: string): boolean => {
    const value = schema[key]
    return typeof value === 'string' && BUILT_IN_NAMES.includes(value.replace(/(\[\]|[!?])+$/, ''))
  }
  const typos = unknown.flatMap((key) => {
    if (key.startsWith('x-') || (!shorthand && LOOKALIKES.includes(key))) return []
    const meant = closest(key, KEYWORDS.keys(), 1)
    if (!meant || meant in schema || !suits(meant, schema[key])) return []
    return [`${JSON.stringify(key)} is no keyword, so it is ignored. Did you mean "${meant}"?`]
  })
  // `{ name: 'string' }`, where `{ object: { name: 'string' } }` was meant.
  const bareProperties =
    shorthand &&
    !typos.length &&
    !keys.some((key) => KEYWORDS.has(key)) &&
    unknown.some(looksLikeType)
  return bareProperties
    ? [
        `this schema accepts every value. For an object with these properties, write { object: { ${unknown[0]}: … } }.`,
      ]
    : typos
}
