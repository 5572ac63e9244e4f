// The second step of explaining: from raw issues to issues in words, and the lines of a message.
import { isDataRef } from '../schema/node-queries.js'
import type { Key } from '../schema/node.js'
import { shapeOf, type RawIssue, type RawIssues } from './raw-issues.js'
import { groupBy } from './group-by.js'
import type { Sentence } from './mismatch.js'
import type { Redactor } from './redactor.js'
import { sentenceFor, toMessage } from './sentences.js'
import { clip, showCount, showPath as showPlainPath } from './words.js'

/** One mistake in a value. */
export interface Issue {
  /** Where it is. For an argument, the path starts with the argument's index. */
  path: (string | number)[]
  /** The JSON Schema keyword that it breaks, such as `type` or `required`. */
  rule: string
  message: string
}

/** What is wrong with a value, in words. */
export interface Explanation {
  issues: Issue[]
  /** The sentence behind each issue. */
  sentences: Sentence[]
  /** The lines of the violation's message. The same mistake in many rows takes one line. */
  lines: string[]
}

export interface ExplainOptions {
  /** Knows which parts of the value are secret. */
  redactor: Redactor
  maxIssues: number
  /** Writes the path at the start of a line, such as `items[0].price`. */
  showPath?: (path: Key[]) => string
}

const MAX_KEY_LENGTH = 200
/** Up to this many rows with the same mistake each get a line. */
const MAX_REPEATED_LINES = 3
/** Up to this many different paths that break the same rule of one schema each get a line. */
const MAX_LINES_PER_RULE = 10

export function clipKey<K extends Key>(key: K): K {
  return typeof key === 'string' ? (clip(key, MAX_KEY_LENGTH) as K) : key
}

/** Raw issues that are the same mistake in different rows. */
type Group = [first: RawIssue, ...others: RawIssue[]]

function groupsOf<T>(items: T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  return [...groupBy(items, keyOf).values()] as [T, ...T[]][]
}

/**
 * Rows of a list have the same path but for the index. Rows of an object that is used as a map do
 * not, so many paths that break the same rule of the same schema are taken for such rows.
 */
function groupAlike(rawIssues: RawIssue[]): Group[] {
  const byShape = groupsOf(rawIssues, shapeOf)
  const bySchema = groupsOf(byShape, ([first]) => first.error.parentSchema ?? first)
  const byRule = bySchema.flatMap((groups) =>
    groupsOf(groups, ([{ rule, path }]) => (rule === 'required' ? path.at(-1) : rule)),
  )
  return byRule.flatMap((groups) =>
    groups.length > MAX_LINES_PER_RULE ? [groups.flat() as Group] : groups,
  )
}

/** Whether the value that failed is secret, or the one that `$data` compared it with. */
function isMasked({ path, error }: RawIssue, root: Redactor): boolean {
  const redactorAt = (keys: Key[]): Redactor =>
    keys.reduce<Redactor>((redactor, key) => redactor.at(key), root)
  // A Standard Schema's error comes without its value, which may well be a string.
  const value = 'data' in error ? error.data : ''
  if (redactorAt(path).hides(value)) return true
  if (!isDataRef(error.schema)) return false

  // A relative pointer starts with the number of levels to go up, and an absolute one with "/".
  const [levelsUp, ...keys] = error.schema.$data.split('/')
  const start = levelsUp ? path.slice(0, path.length - Number(levelsUp)) : []
  // Only numbers are ever shown from there, so any number will do for asking.
  return redactorAt([...start, ...keys]).hides(0)
}

/** Puts raw issues into words. */
export function explain(
  { rawIssues, uncounted = 0 }: RawIssues,
  { redactor, maxIssues, showPath = showPlainPath }: ExplainOptions,
): Explanation {
  const groups = groupAlike(rawIssues)
  // If there are too many, each different mistake is chosen once before any is chosen twice.
  const ranked = new Set([...groups.map(([first]) => first), ...rawIssues.slice(0, maxIssues)])
  const chosen = new Set([...ranked].slice(0, maxIssues))
  const issues: Issue[] = []
  const sentences: Sentence[] = []
  const lines: string[] = []
  let coveredByLines = 0
  for (const rawIssue of rawIssues) {
    if (!chosen.has(rawIssue)) continue
    const { path, rule, error } = rawIssue
    const sentence = sentenceFor(error, { masked: isMasked(rawIssue, redactor) })
    const message = toMessage(sentence)
    issues.push({ path: path.map(clipKey), rule, message })
    sentences.push(sentence)

    const group = groups.find((each) => each.includes(rawIssue)) ?? [rawIssue]
    const sharesLine = group.length > MAX_REPEATED_LINES
    if (sharesLine && group[0] !== rawIssue) continue
    const where = showPath(path)
    const line = where ? `${where}: ${message}` : message
    lines.push(sharesLine ? `${line} (in ${showCount(group.length)} places)` : line)
    coveredByLines += sharesLine ? group.length : 1
  }
  const total = rawIssues.length + uncounted
  if (total > coveredByLines) {
    lines.push(`…and ${showCount(total - coveredByLines)} more, ${showCount(total)} in all`)
  }
  return { issues, sentences, lines }
}
