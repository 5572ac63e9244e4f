import { didYouMean } from '../schema/spelling.js'

/** What people write for one of our keys, where the spelling is no clue. */
const SYNONYMS = new Map([
  ['arguments', 'args'],
  ['params', 'args'],
  ['parameters', 'args'],
  ['result', 'returns'],
])

/**
 * Throws a `TypeError` that names the first key of `object` that is not `known`.
 *
 * @param owner What the object is, as in "the options of guardPlugin()".
 * @param fallbackAdvice Ends the message if no known key is close.
 */
export function assertKeys(
  object: object,
  known: string[],
  owner: string,
  fallbackAdvice = '',
): void {
  const key = Object.keys(object).find((each) => !known.includes(each))
  if (key === undefined) return
  const synonym = known.find((each) => each === SYNONYMS.get(key))
  const advice = synonym ? ` Did you mean "${synonym}"?` : didYouMean(key, known) || fallbackAdvice
  throw new TypeError(
    `Unknown key ${JSON.stringify(key)} in ${owner}, which takes ${known.join(', ')}.${advice}`,
  )
}
