import { isDataRef, type Key } from '../schema/node.js'
import { shapeOf, type RawIssue, type RawIssues } from './raw-issues.js'
import { groupBy } from './group-by.js'
import type { Sentence } from './mismatch.js'
import type { Redactor } from './redactor.js'
import { sentenceFor, toMessage } from './sentences.js'
import { clip, showCount, showPath } from './words.js'

/** One mistake in a value. */
export interface Issue {
  /** Where it is. For an argument, the path starts with the argument's index. */
  path: (string | number)[]
  /** The JSON Schema keyword that it breaks, such as `type` or `required`. */
  rule: string
  message: string
}

export interface Explanation {
  issues: Issue[]
  /** The sentence behind each issue. */
  sentences?: Sentence[]
  /** The report's lines: the same mistake in many rows is one of them. */
  lines: string[]
}

const MAX_KEY_LENGTH = 200
/** Up to this many rows with the same mistake each get a line. */
const MAX_REPEATED_LINES = 3
const MAX_LINES_PER_RULE = 10

export function clipKey<K extends Key>(key: K): K {
  return typeof key === 'string' ? (clip(key, MAX_KEY_LENGTH) as K) : key
}

function groupsOf<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  return [...groupBy(items, keyOf).values()]
}

/** Groups rows of a list by their path, and rows of a map, whose keys differ, by their schema. */
function groupAlike(faults: RawIssue[]): RawIssue[][] {
  const byShape = groupsOf(faults, shapeOf)
  return groupsOf(byShape, ([fault]) => fault!.error.parentSchema ?? fault)
    .flatMap((groups) =>
      groupsOf(groups, ([fault]) =>
        fault!.rule === 'required' ? fault!.path.at(-1) : fault!.rule,
      ),
    )
    .flatMap((groups) => (groups.length > MAX_LINES_PER_RULE ? [groups.flat()] : groups))
}

function isMasked({ path, error }: RawIssue, secrecy: Redactor): boolean {
  const along = (keys: Key[]): Redactor =>
    keys.reduce<Redactor>((inner, key) => inner.at(key), secrecy)
  // A foreign issue comes without its value, which may well be a string.
  const hidden = along(path).hides('data' in error ? error.data : '')
  if (hidden || !isDataRef(error.schema)) return hidden
  const [up, ...keys] = error.schema.$data.split('/')
  return along([...(up ? path.slice(0, path.length - Number(up)) : []), ...keys]).hides(0)
}

/** Puts at most `limit` faults into words. `showPlace` writes a path as the report names it. */
export function explain(
  { rawIssues, uncounted = 0 }: RawIssues,
  secrecy: Redactor,
  limit: number,
  showPlace: (path: Key[]) => string = showPath,
): Explanation {
  const groups = groupAlike(rawIssues)
  // Each different mistake gets its place before any gets a second.
  const ranked = new Set([...groups.map(([first]) => first!), ...rawIssues.slice(0, limit)])
  const chosen = new Set([...ranked].slice(0, limit))
  const issues: Issue[] = []
  const sentences: Sentence[] = []
  const lines: string[] = []
  let told = 0
  for (const fault of rawIssues) {
    if (!chosen.has(fault)) continue
    const { path, rule, error } = fault
    const sentence = sentenceFor(error, isMasked(fault, secrecy))
    const message = toMessage(sentence)
    issues.push({ path: path.map(clipKey), rule, message })
    sentences.push(sentence)

    const group = groups.find((each) => each.includes(fault))!
    const folded = group.length > MAX_REPEATED_LINES
    if (folded && group[0] !== fault) continue
    const place = showPlace(path)
    told += folded ? group.length : 1
    lines.push(
      `${place && `${place}: `}${message}${folded ? ` (in ${showCount(group.length)} places)` : ''}`,
    )
  }
  const total = rawIssues.length + uncounted
  if (total > told) lines.push(`…and ${showCount(total - told)} more, ${showCount(total)} in all`)
  return { issues, sentences, lines }
}
