// The second step of explaining: from raw issues to issues in words. lines.ts makes a message of them.
import { isDataRef } from '../schema/node-queries.js'
import type { Key, SchemaNode } from '../schema/node.js'
import { nodesAlong } from './applied-nodes.js'
import { fieldOf, gotOf, lieKey } from './fields.js'
import { groupBy } from './group-by.js'
import type { Sentence, ErrorPlace } from './mismatch.js'
import type { RawIssue } from './raw-issues.js'
import { followPath, type Redactor } from './redactor.js'
import { sentenceFor, toMessage } from './sentences.js'

/** One mistake in a value. */
export interface Issue {
  /** Where it is. For an argument, the path starts with the argument's index. */
  path: (string | number)[]
  /** The JSON Schema keyword that it breaks, such as `type` or `required`. */
  rule: string
  message: string
  /**
   * The declared property that it contradicts, such as `src/types.ts#Book.shelf`. A production build
   * holds no source paths, so there an issue has none.
   */
  field?: string
}

/** One mistake in words, with what a violation's message needs besides. */
export interface ExplainedIssue {
  rawIssue: RawIssue
  /** Keys that are secrets are masked in its path. */
  issue: Issue
  sentence: Sentence
  /** The same mistake in all the rows that have it, this one included. */
  alike: RawIssue[]
}

export interface ExplainOptions {
  /** The type of the whole value. */
  node?: SchemaNode
  /** Knows which parts of the value are secret. */
  redactor: Redactor
  /** Follows a path through the live value. It gives nothing if the path leads nowhere. */
  locate(path: Key[]): { steps: { container: object }[]; value: unknown } | undefined
  maxIssues: number
}

/** Up to this many different paths that break the same rule of one schema each get a line. */
const MAX_LINES_PER_RULE = 10

/** Raw issues that are the same mistake in different rows. */
type Group = [first: RawIssue, ...others: RawIssue[]]

function groupsOf<T>(items: T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  return [...groupBy(items, keyOf).values()] as [T, ...T[]][]
}

/**
 * Rows of a list or a map are alike if they tell the same lie at the same place. Many other paths that break
 * the same rule of the same schema, as a great many unexpected keys do, are taken for rows too.
 */
function groupAlike(rawIssues: RawIssue[]): Group[] {
  const byShape = groupsOf(rawIssues, (rawIssue) => lieKey(rawIssue, undefined, ''))
  const bySchema = groupsOf(byShape, ([first]) => first.error.parentSchema ?? first)
  const byRule = bySchema.flatMap((groups) =>
    groupsOf(groups, ([first]) =>
      first.rule === 'required' ? first.path.at(-1) : `${first.rule} ${gotOf(first)}`,
    ),
  )
  return byRule.flatMap((groups) =>
    groups.length > MAX_LINES_PER_RULE ? [groups.flat() as Group] : groups,
  )
}

/** Whether the keyword's value was read through `$data` from a place that is secret. */
function comparesWithSecret({ path, error }: RawIssue, root: Redactor): boolean {
  if (!isDataRef(error.schema)) return false
  // A relative pointer starts with the number of levels to go up, and an absolute one with "/".
  const [levelsUp, ...keys] = error.schema.$data.split('/')
  const start = levelsUp ? path.slice(0, path.length - Number(levelsUp)) : []
  // Only numbers are ever shown from there, so any number will do for asking.
  return followPath(root, [...start, ...keys]).redactor.hides(0)
}

function explainOne(
  rawIssue: RawIssue,
  options: ExplainOptions,
): Pick<ExplainedIssue, 'issue' | 'sentence'> {
  const { path, rule, error } = rawIssue
  const location = options.locate(path)
  const containers = location?.steps.map(({ container }) => container)
  const { shownPath, redactor } = followPath(options.redactor, path, containers)

  // A Standard Schema's error comes without its value, and its message may quote any part of that.
  const isForeign = !('data' in error)
  const value = isForeign ? location?.value : error.data
  const holdsSecret = typeof value === 'string' && redactor.maskText(value) !== value
  const place: ErrorPlace = {
    masked:
      holdsSecret ||
      redactor.hides(value) ||
      (isForeign && redactor.hides('')) ||
      comparesWithSecret(rawIssue, options.redactor),
    maskText: redactor.maskText,
    container: () => ({
      nodes: nodesAlong(options.node, rawIssue).at(-2) ?? [],
      showKey: followPath(options.redactor, path.slice(0, -1), containers).redactor.showKey,
    }),
  }
  const sentence = sentenceFor(error, place)
  const field = fieldOf(options.node, rawIssue)
  const issue = {
    path: shownPath,
    rule,
    message: toMessage(sentence),
    ...(field && !field.isHidden && { field: field.id }),
  }
  return { issue, sentence }
}

/** Puts raw issues into words. Of too many, each different mistake is chosen before any repeat. */
export function explain(rawIssues: RawIssue[], options: ExplainOptions): ExplainedIssue[] {
  const { maxIssues } = options
  const groups = groupAlike(rawIssues)
  const ranked = new Set([...groups.map(([first]) => first), ...rawIssues.slice(0, maxIssues)])
  const chosen = new Set([...ranked].slice(0, maxIssues))
  return rawIssues
    .filter((rawIssue) => chosen.has(rawIssue))
    .map((rawIssue) => ({
      rawIssue,
      ...explainOne(rawIssue, options),
      alike: groups.find((group) => group.includes(rawIssue)) ?? [rawIssue],
    }))
}
