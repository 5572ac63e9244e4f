import { isRecord } from '../schema/kinds.js'
import type { Key, RawError } from '../schema/node.js'
import { messageOf } from '../schema/schema-error.js'
import { closest } from '../schema/spelling.js'
import { ANY_BRANCH, isUnion, narrowUnion, NO_BRANCH } from './unions.js'

/** One mistake in a value, not yet put into words. */
export interface Fault {
  path: Key[]
  rule: string
  error: RawError
}

export interface Faults {
  faults: Fault[]
  /** Errors that were only counted, in a value with a great many. */
  uncounted?: number
}

const MOST_KEYS_COMPARED = 200

export function isLeftoverKey({ keyword }: RawError): boolean {
  return keyword === 'additionalProperties' || keyword === 'unevaluatedProperties'
}

/** For a missing property, the unexpected key in the same object that looks like it. */
export function misspelling({ data, params, parentSchema = {} }: RawError): string | undefined {
  if (!isRecord(data)) return undefined
  const { properties = {}, required } = parentSchema
  const unexpected = Object.keys(data)
    .slice(0, MOST_KEYS_COMPARED)
    .filter(
      (key) =>
        !Object.hasOwn(properties, key) && !(Array.isArray(required) && required.includes(key)),
    )
  return closest(String(params!.key), unexpected)
}

function ruleOf({ keyword, schema, parentSchema }: RawError): string {
  if (keyword === 'kinds') return 'type'
  if (keyword === 'required' && parentSchema?.requiredBy !== undefined) return 'dependentRequired'
  return ['standard', NO_BRANCH, ANY_BRANCH].includes(keyword) ? String(schema) : keyword
}

/** Keys that are unexpected only through another mistake: a misspelling, or a branch that failed. */
function excusedKeys(errors: RawError[], unionFailed: boolean): unknown[] {
  const covers = errors.find(({ keyword }) => keyword === 'unevaluatedProperties')?.parentSchema
    ?.unevaluatedProperties?.covers
  return [
    ...errors.map((error) => error.keyword === 'required' && misspelling(error)),
    ...((unionFailed && covers) || []).flatMap((cover) => cover.names ?? []),
  ]
}

/** The errors about one value and its direct members, with unions narrowed and echoes dropped. */
function tidy(raw: RawError[]): RawError[] {
  if (raw.length === 1 && !isUnion(raw[0]!)) return raw
  // Ajv's `if` error only repeats that `then` or `else` failed.
  const errors = raw.flatMap((error) =>
    isUnion(error) ? narrowUnion(error, tidy) : error.keyword === 'if' ? [] : error,
  )
  const find = (...keywords: string[]): RawError | undefined =>
    errors.find(({ keyword }) => keywords.includes(keyword))
  // A value of the wrong kind breaks every other rule too. A list of values says the most.
  const wrongKind = find('kinds', NO_BRANCH)
  if (wrongKind) return [find('const', 'enum') || wrongKind]

  const excused = errors.some(isLeftoverKey) ? excusedKeys(errors, raw.some(isUnion)) : []
  const members = new Map<Key, RawError>()
  const said = new Set<string>()
  const kept: RawError[] = []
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
export function findFaults(errors: RawError[], prefix: Key[] = []): Faults {
  const faults: Fault[] = []
  let uncounted = 0
  const path = [...prefix]
  const reached = new Set<RawError>()

  function visit(list: RawError[]): void {
    for (const error of tidy(notYet(reached, list))) {
      if (error.keyword === 'at') {
        path.push(error.key!)
        visit(error.errors!)
        path.pop()
      } else if (error.keyword === 'more') {
        uncounted += error.params!.count!
      } else {
        const key = error.params?.key
        faults.push({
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
    faults.push({
      path,
      rule: 'unreadable',
      error: { keyword: 'unreadable', message: messageOf(thrown) },
    })
  }
  return { faults, uncounted }
}

/** In a value with cycles or shared parts, an error is told only where it is first reached. */
function notYet(reached: Set<RawError>, errors: RawError[]): RawError[] {
  return errors.filter((error) => !error.shared || reached.size < reached.add(error).size)
}

/** Equal for the same mistake in any row of a list. */
export function shapeOf({ path, rule }: Fault): string {
  let shape = rule
  for (const key of path) shape += typeof key === 'number' ? '\n' : `\t${key}`
  return shape
}
