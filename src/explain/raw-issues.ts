import { isRecord } from '../schema/kinds.js'
import type { Key, ValidatorError } from '../schema/node.js'
import { messageOf } from '../schema/schema-error.js'
import { closest } from '../schema/spelling.js'
import { ANY_BRANCH, isUnion, narrowUnion, NO_BRANCH } from './unions.js'

/** One mistake in a value, not yet put into words. */
export interface RawIssue {
  path: Key[]
  rule: string
  error: ValidatorError
}

export interface RawIssues {
  rawIssues: RawIssue[]
  /** Errors that were only counted, in a value with a great many. */
  uncounted?: number
}

const MAX_KEYS_COMPARED = 200

export function isLeftoverKey({ keyword }: ValidatorError): boolean {
  return keyword === 'additionalProperties' || keyword === 'unevaluatedProperties'
}

/** For a missing property, the unexpected key in the same object that looks like it. */
export function misspelling({
  data,
  params,
  parentSchema = {},
}: ValidatorError): string | undefined {
  if (!isRecord(data)) return undefined
  const { properties = {}, required } = parentSchema
  const unexpected = Object.keys(data)
    .slice(0, MAX_KEYS_COMPARED)
    .filter(
      (key) =>
        !Object.hasOwn(properties, key) && !(Array.isArray(required) && required.includes(key)),
    )
  return closest(String(params!.key), unexpected)
}

function ruleOf({ keyword, schema, parentSchema }: ValidatorError): string {
  if (keyword === 'kinds') return 'type'
  if (keyword === 'required' && parentSchema?.requiredBy !== undefined) return 'dependentRequired'
  return ['standard', NO_BRANCH, ANY_BRANCH].includes(keyword) ? String(schema) : keyword
}

/** Keys that are unexpected only through another mistake: a misspelling, or a branch that failed. */
function excusedKeys(errors: ValidatorError[], unionFailed: boolean): unknown[] {
  const covers = errors.find(({ keyword }) => keyword === 'unevaluatedProperties')?.parentSchema
    ?.unevaluatedProperties?.covers
  return [
    ...errors.map((error) => error.keyword === 'required' && misspelling(error)),
    ...((unionFailed && covers) || []).flatMap((cover) => cover.names ?? []),
  ]
}

/** The errors about one value and its direct members, with unions narrowed and echoes dropped. */
function tidy(raw: ValidatorError[]): ValidatorError[] {
  if (raw.length === 1 && !isUnion(raw[0]!)) return raw
  // Ajv's `if` error only repeats that `then` or `else` failed.
  const errors = raw.flatMap((error) =>
    isUnion(error) ? narrowUnion(error, tidy) : error.keyword === 'if' ? [] : error,
  )
  const find = (...keywords: string[]): ValidatorError | undefined =>
    errors.find(({ keyword }) => keywords.includes(keyword))
  // A value of the wrong kind breaks every other rule too. A list of values says the most.
  const wrongKind = find('kinds', NO_BRANCH)
  if (wrongKind) return [find('const', 'enum') || wrongKind]

  const excused = errors.some(isLeftoverKey) ? excusedKeys(errors, raw.some(isUnion)) : []
  const members = new Map<Key, ValidatorError>()
  const said = new Set<string>()
  const kept: ValidatorError[] = []
  for (const error of errors) {
    if (error.keyword === 'at') {
      const earlier = members.get(error.key!)
      if (earlier) earlier.errors = earlier.errors!.concat(error.errors!)
      else members.set(error.key!, kept[kept.push({ ...error }) - 1]!)
      continue
    }
    const key = error.params?.key
    const detail =
      key ?? (typeof error.schema === 'object' ? '' : `${String(error.schema)} ${error.message}`)
    const identity = `${error.keyword} ${detail}`
    const repeats = said.has(identity) && error.keyword !== 'more'
    if (repeats || (isLeftoverKey(error) && excused.includes(key as string))) continue
    said.add(identity)
    kept.push(error)
  }
  return kept
}

/** Flattens a validator's tree of errors into one fault per mistake. */
export function findRawIssues(errors: ValidatorError[], prefix: Key[] = []): RawIssues {
  const rawIssues: RawIssue[] = []
  let uncounted = 0
  const path = [...prefix]
  const reached = new Set<ValidatorError>()

  function visit(list: ValidatorError[]): void {
    for (const error of tidy(notYet(reached, list))) {
      if (error.keyword === 'at') {
        path.push(error.key!)
        visit(error.errors!)
        path.pop()
      } else if (error.keyword === 'more') {
        uncounted += error.params!.count!
      } else {
        const key = error.params?.key
        rawIssues.push({
          path: key === undefined ? [...path] : [...path, key],
          rule: ruleOf(error),
          error,
        })
      }
    }
  }

  try {
    visit(errors)
  } catch (thrown) {
    // Narrowing reads the value again, and a getter may throw only the second time.
    rawIssues.push({
      path,
      rule: 'unreadable',
      error: { keyword: 'unreadable', message: messageOf(thrown) },
    })
  }
  return { rawIssues, uncounted }
}

/** In a value with cycles or shared parts, an error is told only where it is first reached. */
function notYet(reached: Set<ValidatorError>, errors: ValidatorError[]): ValidatorError[] {
  return errors.filter((error) => !error.shared || reached.size < reached.add(error).size)
}

/** Equal for the same mistake in any row of a list. */
export function shapeOf({ path, rule }: RawIssue): string {
  let shape = rule
  for (const key of path) shape += typeof key === 'number' ? '\n' : `\t${key}`
  return shape
}
