// This folder turns a validator's errors into words, in three steps:
//
// 1. Here, the tree of errors becomes a flat list of raw issues, one for each mistake. `unions.ts`
//    picks the branch that a value was meant for. Most failures are repeats, and stop at this step.
// 2. `issues.ts` gives each a `Sentence`, with secrets masked by `redactor.ts`.
// 3. `lines.ts` joins the sentences into the lines of a message.
import type { Key, MemberErrors, SchemaNode, ValidatorError } from '../schema/node.js'
import { messageOf } from '../schema/schema-error.js'
import { isUnexpectedKey, isUnion, misspeltKey, offendingKey } from './errors.js'
import { isEnumKey } from './member-nodes.js'
import { narrowUnion } from './unions.js'

/**
 * One mistake in a value, not yet put into words. Words are costly, and most failures repeat an
 * earlier one, so raw issues are what is compared to find out whether a failure is new.
 */
export interface RawIssue {
  path: Key[]
  /** The broken keyword, under the name that users know. */
  rule: string
  error: ValidatorError
  route?: IssueRoute
  /** For an error that comes without its value: what is at its path. */
  located?: { value: unknown }
}

/** What a path does not tell about the way to a mistake. A level is an index into the path. */
export interface IssueRoute {
  /** The levels whose key is a map's, as `a7` is in `byId.a7.size`, and not a declared property. */
  mapLevels: number[]
  /** For each union on the way: the branch that the value was meant for, where that is known. */
  branches: { level: number; branch: SchemaNode }[]
}

const DIRECT_ROUTE: IssueRoute = { mapLevels: [], branches: [] }

export interface RawIssues {
  rawIssues: RawIssue[]
  /** How many more errors the validator dropped, in a value with a great many. */
  uncounted?: number
}

function ruleOf(error: ValidatorError): string {
  switch (error.keyword) {
    case 'kinds':
      return 'type'
    case 'required':
      return error.parentSchema?.requiredBy === undefined ? 'required' : 'dependentRequired'
    case 'standard':
    case 'noBranch':
    case 'tiedBranches':
      return String(error.schema)
    default:
      return error.keyword
  }
}

/** Keys that are typos for missing properties. The missing property's issue mentions them. */
function misspeltKeys(errors: ValidatorError[]): string[] {
  return errors.flatMap((error) => (error.keyword === 'required' ? (misspeltKey(error) ?? []) : []))
}

/** Keys that some branch declares. `unevaluatedProperties` refuses them when that branch fails. */
function keysOfBranches(errors: ValidatorError[]): string[] {
  const error = errors.find(({ keyword }) => keyword === 'unevaluatedProperties')
  const evaluated = error?.parentSchema?.unevaluatedProperties?.evaluated ?? []
  return evaluated.flatMap(({ names }) => names ?? [])
}

/** Equal for two errors about one value that say the same, as members of an `allOf` may. */
function identityOf(error: ValidatorError): string {
  const { keyword, schema, message } = error
  const limit = typeof schema === 'object' ? '' : `${String(schema)} ${message}`
  return `${keyword} ${offendingKey(error) ?? limit}`
}

/** Drops repeated errors, and gathers all errors of one member in a single `at`. */
function mergeDuplicates(errors: ValidatorError[]): ValidatorError[] {
  const members = new Map<Key, MemberErrors>()
  const seen = new Set<string>()
  const merged: ValidatorError[] = []
  for (const error of errors) {
    if (error.keyword === 'at') {
      const earlier = members.get(error.key)
      if (earlier) {
        earlier.errors = earlier.errors.concat(error.errors)
      } else {
        const copy = { ...error }
        members.set(error.key, copy)
        merged.push(copy)
      }
      continue
    }
    const identity = identityOf(error)
    if (seen.has(identity) && error.keyword !== 'more') continue
    seen.add(identity)
    merged.push(error)
  }
  return merged
}

/**
 * Reduces the errors about one value to one per mistake. It does not descend into members.
 * The branches that it narrows unions to are added to `meantBranches`.
 */
function simplify(original: ValidatorError[], meantBranches: SchemaNode[]): ValidatorError[] {
  const hasUnion = original.some(isUnion)
  if (original.length === 1 && !hasUnion) return original
  const errors = original.flatMap((error) => {
    // Ajv's `if` error only repeats that `then` or `else` failed.
    if (error.keyword === 'if') return []
    if (!isUnion(error)) return error
    const narrowed = narrowUnion(error, (ofBranch) => simplify(ofBranch, meantBranches))
    if (narrowed.branch) meantBranches.push(narrowed.branch)
    return narrowed.errors
  })

  // A value of the wrong kind breaks other rules too, so only one error is kept. A list of the
  // allowed values is more helpful than the name of their kind.
  const wrongKind = errors.find(({ keyword }) => keyword === 'kinds' || keyword === 'noBranch')
  if (wrongKind) {
    return [errors.find(({ keyword }) => keyword === 'const' || keyword === 'enum') ?? wrongKind]
  }

  if (!errors.some(isUnexpectedKey)) return mergeDuplicates(errors)
  const excused = [...misspeltKeys(errors), ...(hasUnion ? keysOfBranches(errors) : [])]
  return mergeDuplicates(
    errors.filter((error) => !(isUnexpectedKey(error) && excused.includes(error.params.key))),
  )
}

function withBranches(route: IssueRoute, branches: SchemaNode[], level: number): IssueRoute {
  if (!branches.length) return route
  return {
    ...route,
    branches: [...route.branches, ...branches.map((branch) => ({ level, branch }))],
  }
}

function withMember(route: IssueRoute, { key, isRow }: MemberErrors, level: number): IssueRoute {
  const isMapKey = isRow && typeof key === 'string'
  return isMapKey ? { ...route, mapLevels: [...route.mapLevels, level] } : route
}

/** Flattens a validator's tree of errors into one raw issue per mistake. Paths start with `prefix`. */
export function findRawIssues(errors: ValidatorError[], prefix: Key[] = []): RawIssues {
  const rawIssues: RawIssue[] = []
  let uncounted = 0
  const path = [...prefix]
  const visited = new Set<ValidatorError>()

  /** An object that is in the value twice has its mistakes reported at the first path only. */
  function isFirstVisit(error: ValidatorError): boolean {
    if (!error.shared) return true
    if (visited.has(error)) return false
    visited.add(error)
    return true
  }

  function visit(siblings: ValidatorError[], outerRoute: IssueRoute): void {
    const level = path.length
    const meantBranches: SchemaNode[] = []
    const simplified = simplify(siblings.filter(isFirstVisit), meantBranches)
    const route = withBranches(outerRoute, meantBranches, level)
    for (const error of simplified) {
      if (error.keyword === 'at') {
        path.push(error.key)
        visit(error.errors, withMember(route, error, level))
        path.pop()
      } else if (error.keyword === 'more') {
        uncounted += error.params.count
      } else {
        const key = offendingKey(error)
        rawIssues.push({
          path: key === undefined ? [...path] : [...path, key],
          rule: ruleOf(error),
          error,
          route:
            key !== undefined && isEnumKey(error.parentSchema, key)
              ? { ...route, mapLevels: [...route.mapLevels, level] }
              : route,
        })
      }
    }
  }

  try {
    visit(errors, DIRECT_ROUTE)
  } catch (thrown) {
    // Narrowing a union reads the value again, and a getter may throw only the second time.
    rawIssues.push({
      path,
      rule: 'unreadable',
      error: { keyword: 'unreadable', message: messageOf(thrown) },
    })
  }
  return { rawIssues, uncounted }
}

/** The rule and the path without its indexes, which is equal for one mistake in any row of a list. */
export function shapeOf({ path, rule }: RawIssue): string {
  let shape = rule
  for (const key of path) shape += typeof key === 'number' ? '\n' : `\t${key}`
  return shape
}

/** The same, and without the keys of maps. `length` is how much of the path counts. */
export function rowShapeOf({ path, rule, route }: RawIssue, length = path.length): string {
  let shape = rule
  for (let level = 0; level < length; level++) {
    const key = path[level]
    shape += typeof key === 'number' || route?.mapLevels.includes(level) ? '\n' : `\t${key}`
  }
  return shape
}
