import { read } from '../validate/runtime.js'
import { isOfKind, isRecord } from '../schema/kinds.js'
import {
  branchesOf,
  conjuncts,
  findInConjuncts,
  literalsOf,
  type Key,
  type ValidatorError,
  type SchemaNode,
} from '../schema/node.js'

/** Stands for a union that the value was meant for no branch of. */
export const NO_BRANCH = 'noBranch'
/** Stands for several branches that fit equally well. `params.branches` has the errors of each. */
export const ANY_BRANCH = 'anyBranch'

const MISMATCHES = ['kinds', NO_BRANCH, 'const', 'enum']

export function isUnion({ keyword }: ValidatorError): boolean {
  return keyword === 'anyOf' || keyword === 'oneOf'
}

/** How much the value looks as if it was meant for the branch. */
function affinity(branch: SchemaNode, errors: ValidatorError[], value: unknown): number {
  if (!isRecord(value)) return 0
  const failed = new Map(errors.map((error) => [error.key, error]))
  const declared = [...conjuncts(branch)].flatMap(({ properties = {}, required }) => [
    ...Object.keys(properties),
    ...(Array.isArray(required) ? required : []),
  ])
  let score = 0
  for (const key of new Set(declared)) {
    if (read(value, key) === undefined) continue
    const inner = failed.get(key)?.errors
    score += !inner ? 2 : inner[0]!.keyword === 'const' ? -2 : 1
  }
  return score
}

function wrongLiteral(key: Key, allowed: unknown[], data: unknown): ValidatorError[] {
  return [{ keyword: 'at', key, errors: [{ keyword: 'enum', schema: allowed, data }] }]
}

/** The errors that blame a wrong or missing tag, if that is what kept the value from its branch. */
function blameTag(error: ValidatorError, meantForOne: boolean): ValidatorError[] | undefined {
  const { parentSchema: node, data } = error
  const tag = node?.tag
  if (!tag || !isRecord(data)) return undefined
  const branches = branchesOf(node)!
  const value = read(data, tag.key)
  const allowed = [...new Set(tag.values.flatMap((values) => values ?? []))]
  if (value !== undefined)
    return meantForOne || (allowed.includes(value) && error.params!.branches?.length)
      ? undefined
      : wrongLiteral(tag.key, allowed, value)
  const needsTag = (errors: ValidatorError[] | undefined, index: number): boolean =>
    errors
      ? errors.some(({ keyword, params }) => keyword === 'required' && params!.key === tag.key)
      : !isOfKind(data, findInConjuncts(branches[index]!, (part) => part.kinds) ?? [])
  if (!tag.required && !branches.every((_, i) => needsTag(error.params!.branches?.[i], i)))
    return undefined
  const parentSchema = { properties: { [tag.key]: { enum: allowed } } }
  return [{ keyword: 'required', params: { key: tag.key }, parentSchema, data, schema: 'tag' }]
}

/** For a union without a known tag: the one property whose value every branch refuses outright. */
function blameSharedLiteral(branches: ValidatorError[][]): ValidatorError[] | undefined {
  for (const { key, errors } of branches[0]!) {
    const allowed = branches.map((list) => {
      const wrong =
        errors &&
        list
          .find((each) => each.key === key)
          ?.errors!.find(({ keyword }) => /^(const|enum)$/.test(keyword))
      return wrong && literalsOf({ [wrong.keyword]: wrong.schema })
    })
    if (allowed.every(Boolean)) return wrongLiteral(key!, allowed.flat(), errors![0]!.data)
  }
  return undefined
}

/** A branch that the value may have been meant for, and what it finds wrong. */
interface Tried {
  branch: SchemaNode
  errors: ValidatorError[]
}

function fewest(lists: ValidatorError[][]): ValidatorError[] | undefined {
  return lists.sort((a, b) => a.length - b.length)[0]
}

/** Weighs the branches by their properties and literals, which only a schema can have. */
function likeliest(error: ValidatorError, tried: Tried[]): ValidatorError[] | undefined {
  const scores = tried.map(({ branch, errors }) => affinity(branch, errors, error.data))
  const top = Math.max(...scores)
  const tagErrors = blameTag(error, top > 0)
  if (tagErrors) return tagErrors
  if (tried.length < 2) return tried[0]?.errors

  const wrongTag = blameSharedLiteral(tried.map(({ errors }) => errors))
  if (wrongTag) return wrongTag

  const best = tried
    .filter((_, index) => scores[index] === top)
    .flatMap(({ errors }) => {
      const [first] = errors
      return errors.length === 1 && first!.keyword === ANY_BRANCH
        ? (first!.params!.branches as ValidatorError[][])
        : [errors]
    })
  const onlyLacksKeys = best.every((errors) =>
    errors.every(({ keyword }) => keyword === 'required'),
  )
  const oneRuleEach = best.every(
    ([first, second]) => !second && !first!.errors && first!.params?.key === undefined,
  )
  const keys = best.map((errors) => errors.map((each) => each.params?.key).join())
  if (best.length > 1 && (onlyLacksKeys ? new Set(keys).size > 1 : oneRuleEach)) {
    return [{ ...error, keyword: ANY_BRANCH, schema: error.keyword, params: { branches: best } }]
  }
  return fewest(best)
}

/**
 * Narrows a failed union to the errors of the branch that the value was meant for. `resolve` does
 * the same for unions nested in a branch.
 */
export function narrowUnion(
  error: ValidatorError,
  resolve: (errors: ValidatorError[]) => ValidatorError[],
): ValidatorError[] {
  const { params } = error
  if (params!.count) return [error]
  const tried = branchesOf(error.parentSchema!)!
    .flatMap((branch, index) => {
      const errors = params!.branches?.[index]
      return errors ? { branch, errors: resolve(errors) } : []
    })
    .filter(({ errors }) => !errors.some(({ keyword }) => MISMATCHES.includes(keyword)))
  const meant = likeliest(error, tried)
  return meant ?? [{ ...error, keyword: NO_BRANCH, schema: error.keyword }]
}
