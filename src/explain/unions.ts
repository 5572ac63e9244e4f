// A value that fails a union fails every branch, but its author meant only one of them. Narrowing
// finds that branch, so that the message lists its errors alone.
import { isOfKind, isRecord } from '../schema/kinds.js'
import type { Key, SchemaNode, Tag, UnionError, ValidatorError } from '../schema/node.js'
import { allowedKinds, branchesOf, flattenAllOf, literalsOf } from '../schema/node-queries.js'
import { read } from '../validate/runtime.js'
import { offendingKey } from './errors.js'

/** A branch that the value may have been meant for, and what that branch finds wrong. */
interface Candidate {
  branch: SchemaNode
  errors: ValidatorError[]
}

/** Errors that refuse the value as a whole, so that it cannot have been meant for their branch. */
const OUTRIGHT_REFUSALS = ['kinds', 'noBranch', 'const', 'enum']

/** What each of a branch's properties adds to the resemblance, if the value has it. */
const SCORES = { valid: 2, invalid: 1, wrongConstant: -2 }

/** How much the value looks as if it was meant for the branch. */
function resemblance({ branch, errors }: Candidate, value: unknown): number {
  if (!isRecord(value)) return 0
  const errorsByKey = new Map<Key, ValidatorError[]>()
  for (const error of errors) {
    if (error.keyword === 'at') errorsByKey.set(error.key, error.errors)
  }
  const declared = [...flattenAllOf(branch)].flatMap(({ properties = {}, required }) => [
    ...Object.keys(properties),
    ...(Array.isArray(required) ? required : []),
  ])
  let score = 0
  for (const key of new Set(declared)) {
    if (read(value, key) === undefined) continue
    const firstError = errorsByKey.get(key)?.[0]
    if (!firstError) score += SCORES.valid
    else score += firstError.keyword === 'const' ? SCORES.wrongConstant : SCORES.invalid
  }
  return score
}

/** A branch that is itself a union with a tie counts as all of its tied branches. */
function expandTie({ errors }: Candidate): ValidatorError[][] {
  const [first] = errors
  return errors.length === 1 && first?.keyword === 'tiedBranches' ? first.params.branches : [errors]
}

/** Whether one sentence can offer all the branches: `needs "id" or "slug"`, `at most 1 or at least 5`. */
function fitOneSentence(branches: ValidatorError[][]): boolean {
  if (branches.flat().every(({ keyword }) => keyword === 'required')) {
    const missingKeys = branches.map((errors) => errors.map(offendingKey).join())
    return new Set(missingKeys).size > 1
  }
  const isAboutWholeValue = (error: ValidatorError): boolean =>
    error.keyword !== 'at' && offendingKey(error) === undefined
  return branches.every((errors) => errors.length === 1 && errors.every(isAboutWholeValue))
}

/** How far `reach` looks into a value. Unions inside unions multiply its work at each level. */
const MAX_REACH = 6

/**
 * How far a value gets before the error: 1 for each level of members, and a half if the last one is
 * at least of the right kind.
 */
function reach(error: ValidatorError | undefined, levelsLeft = MAX_REACH): number {
  if (!error || !levelsLeft || OUTRIGHT_REFUSALS.includes(error.keyword)) return 0
  if (error.keyword === 'at') return 1 + reach(error.errors[0], levelsLeft - 1)
  if (error.keyword !== 'anyOf' && error.keyword !== 'oneOf') return 0.5
  const tried = (error.params.branches ?? []).flatMap((errors) => errors?.[0] ?? [])
  return Math.max(0, ...tried.map((first) => reach(first, levelsLeft - 1)))
}

function totalReach(errors: ValidatorError[]): number {
  return errors.reduce((sum, error) => sum + reach(error), 0)
}

// When a tagged union fails because of its tag, the tag is the one mistake worth reporting.

function wrongLiteral(key: Key, allowed: unknown[], data: unknown): ValidatorError[] {
  return [{ keyword: 'at', key, errors: [{ keyword: 'enum', schema: allowed, data }] }]
}

/** Whether no branch would take the object without its tag. */
function needsTag({ parentSchema, params, data }: UnionError, tag: Tag): boolean {
  if (tag.required) return true
  return (branchesOf(parentSchema) ?? []).every((branch, index) => {
    const errors = params.branches?.[index]
    if (!errors) return !isOfKind(data, allowedKinds(branch) ?? [])
    return errors.some((error) => error.keyword === 'required' && error.params.key === tag.key)
  })
}

/** An error about the union's tag, if a wrong or missing tag kept the value from every branch. */
function blameTag(
  union: UnionError,
  { resemblesBranch }: { resemblesBranch: boolean },
): ValidatorError[] | undefined {
  const { data } = union
  const { tag } = union.parentSchema
  if (!tag || !isRecord(data)) return undefined
  const value = read(data, tag.key)
  const allowed = [...new Set(tag.values.flatMap((values) => values ?? []))]

  if (value !== undefined) {
    const selectedBranch = allowed.includes(value) && Boolean(union.params.branches?.length)
    return resemblesBranch || selectedBranch ? undefined : wrongLiteral(tag.key, allowed, value)
  }
  if (!needsTag(union, tag)) return undefined
  const parentSchema = { properties: { [tag.key]: { enum: allowed } } }
  return [{ keyword: 'required', params: { key: tag.key }, parentSchema, data, isTag: true }]
}

/** The values that a branch allows for a property, if it failed because the property has another. */
function expectedLiterals(branchErrors: ValidatorError[], key: Key): unknown[] | undefined {
  const member = branchErrors
    .filter((error) => error.keyword === 'at')
    .find((error) => error.key === key)
  const wrong = member?.errors.find(({ keyword }) => keyword === 'const' || keyword === 'enum')
  return wrong && literalsOf({ [wrong.keyword]: wrong.schema })
}

/** For a union in which the linker found no tag: a property whose value every branch refuses. */
function blameSharedLiteral(branches: ValidatorError[][]): ValidatorError[] | undefined {
  for (const error of branches[0] ?? []) {
    if (error.keyword !== 'at') continue
    const allowed = branches.map((errors) => expectedLiterals(errors, error.key))
    if (allowed.every(Boolean))
      return wrongLiteral(error.key, allowed.flat(), error.errors[0]?.data)
  }
  return undefined
}

/** The errors of the likeliest candidate, or nothing if there is none. */
function pickBranch(union: UnionError, candidates: Candidate[]): ValidatorError[] | undefined {
  const scores = candidates.map((candidate) => resemblance(candidate, union.data))
  const topScore = Math.max(...scores)
  const tagErrors = blameTag(union, { resemblesBranch: topScore > 0 })
  if (tagErrors) return tagErrors
  if (candidates.length < 2) return candidates[0]?.errors

  const literalErrors = blameSharedLiteral(candidates.map(({ errors }) => errors))
  if (literalErrors) return literalErrors

  const branches = candidates.filter((_, index) => scores[index] === topScore).flatMap(expandTie)
  if (branches.length > 1 && fitOneSentence(branches)) {
    return [{ ...union, keyword: 'tiedBranches', schema: union.keyword, params: { branches } }]
  }
  // The fewest errors, and among as many, the deepest.
  return branches.sort((a, b) => a.length - b.length || totalReach(b) - totalReach(a))[0]
}

/** What is left of a union's errors. */
export interface Narrowed {
  errors: ValidatorError[]
  /** The branch that has these errors. There is none for a wrong tag or a tie. */
  branch?: SchemaNode
}

/**
 * Narrows a failed union to the errors of the branch that the value was meant for. `simplify` is
 * applied to the errors of each branch first, and narrows the unions among them.
 */
export function narrowUnion(
  union: UnionError,
  simplify: (errors: ValidatorError[]) => ValidatorError[],
): Narrowed {
  const { count: passedBranches, branches: errorsByBranch } = union.params
  // A `oneOf` that failed because several branches passed.
  if (passedBranches) return { errors: [union] }
  const candidates = (branchesOf(union.parentSchema) ?? [])
    .flatMap((branch, index) => {
      const errors = errorsByBranch?.[index]
      return errors ? { branch, errors: simplify(errors) } : []
    })
    .filter(({ errors }) => !errors.some(({ keyword }) => OUTRIGHT_REFUSALS.includes(keyword)))
  const errors = pickBranch(union, candidates)
  if (!errors) return { errors: [{ ...union, keyword: 'noBranch', schema: union.keyword }] }
  return candidates.find((candidate) => candidate.errors === errors) ?? { errors }
}
