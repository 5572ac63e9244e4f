// The last step of explaining: the lines under a violation's headline.
import { isRecord } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { read } from '../validate/runtime.js'
import { showAdvice } from './advice.js'
import { nodesAlong } from './applied-nodes.js'
import type { ExplainedIssue, ExplainOptions } from './issues.js'
import { followPath } from './redactor.js'
import { toMessage } from './sentences.js'
import { oneLine, quote, showCount, showLiteral } from './words.js'

export interface LineOptions extends ExplainOptions {
  /** Writes the path at the start of a line, such as `items[0].price`. */
  showPath: (path: Key[]) => string
  /** The value is a list of arguments, whose items are no rows. */
  isArguments: boolean
  /** How many mistakes the value has, with those that were not explained. */
  total: number
}

/** Up to this many rows with the same mistake each get a line. */
const MAX_REPEATED_LINES = 3
/** The properties by which a row is known, best first. */
const ID_KEYS = ['id', '_id', 'Id', 'ID', 'uuid', 'slug']

/** The names of keys that come from an enum: `Status.Done`, where the path only has `["2"]`. */
function keyNamesOf({ rawIssue, issue }: ExplainedIssue, { node }: LineOptions): string[] {
  const levels = nodesAlong(node, rawIssue)
  return issue.path.flatMap((key, level) => {
    const names = levels[level]
      ?.filter(({ certain }) => certain)
      .map((applied) => applied.node.keyNames)
      .find((each) => each && Object.hasOwn(each, key))
    if (!names) return []
    const name = oneLine(String(names[key]))
    return level === issue.path.length - 1 ? name : `${quote(String(key))} is ${name}`
  })
}

/** `id "a7"`, for the row at `rowPath`. An id that is secret, or is itself the mistake, is not given. */
function showId(
  row: object,
  rowPath: Key[],
  { rawIssue }: ExplainedIssue,
  options: LineOptions,
): string | undefined {
  for (const key of ID_KEYS) {
    const id = read(row, key)
    if (typeof id !== 'string' && typeof id !== 'number' && typeof id !== 'bigint') continue
    if (rawIssue.path[rowPath.length] === key) return undefined
    const containers = options.locate([...rowPath, key])?.steps.map(({ container }) => container)
    const { redactor } = followPath(options.redactor, [...rowPath, key], containers)
    const isSecret = redactor.hides(id) || redactor.maskText(String(id)) !== String(id)
    return isSecret ? undefined : `${key} ${showLiteral(id)}`
  }
  return undefined
}

/** Which row has the mistake. Its index alone is no help once the list has been sorted or paged. */
function rowOf(explained: ExplainedIssue, options: LineOptions): string | undefined {
  const { path } = explained.rawIssue
  const location = options.locate(path)
  if (!location) return undefined
  const values = [...location.steps.slice(1).map(({ container }) => container), location.value]
  let isInnermost = true
  for (let level = path.length - 1; level >= (options.isArguments ? 1 : 0); level--) {
    const row = values[level]
    if (typeof path[level] !== 'number' || !isRecord(row)) continue
    const id = showId(row, path.slice(0, level + 1), explained, options)
    if (id && isInnermost) return id
    if (id) return `${options.showPath(explained.issue.path.slice(0, level + 1))} has ${id}`
    isInnermost = false
  }
  return undefined
}

/** `[1].heading (id "fulmar")`. */
function placeOf(explained: ExplainedIssue, options: LineOptions): string {
  const path = options.showPath(explained.issue.path)
  try {
    const notes = [...keyNamesOf(explained, options), rowOf(explained, options)].filter(Boolean)
    return notes.length ? `${path} (${notes.join(', ')})` : path
  } catch {
    // The id is behind a getter that throws.
    return path
  }
}

function adviceOf(explained: ExplainedIssue | undefined): string | undefined {
  const advice = explained?.sentence.advice
  return advice && showAdvice(advice)
}

/** One line for each issue, but the same mistake in many rows takes one line in all. */
export function linesOf(issues: ExplainedIssue[], options: LineOptions): string[] {
  const lines: string[] = []
  let covered = 0
  let previous: ExplainedIssue | undefined
  for (const explained of issues) {
    const { rawIssue, sentence, alike } = explained
    const sharesLine = alike.length > MAX_REPEATED_LINES
    if (sharesLine && alike[0] !== rawIssue) continue
    // An object that lacks ten keys need not be told ten times what it has instead.
    const repeatsAdvice =
      rawIssue.error.keyword === 'required' &&
      rawIssue.error.data === previous?.rawIssue.error.data &&
      adviceOf(explained) === adviceOf(previous)
    const message = toMessage(repeatsAdvice ? { ...sentence, advice: undefined } : sentence)
    const place = placeOf(explained, options)
    const line = place ? `${place}: ${message}` : message
    lines.push(sharesLine ? `${line} (in ${showCount(alike.length)} places)` : line)
    covered += sharesLine ? alike.length : 1
    previous = explained
  }
  const { total } = options
  if (total > covered)
    lines.push(`…and ${showCount(total - covered)} more, ${showCount(total)} in all`)
  return lines
}
