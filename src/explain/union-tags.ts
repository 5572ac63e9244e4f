// When a tagged union fails because of its tag, the tag is the one mistake worth reporting.
import { isOfKind, isRecord } from '../schema/kinds.js'
import { allowedKinds, branchesOf, literalsOf } from '../schema/node-queries.js'
import type { Key, Tag, UnionError, ValidatorError } from '../schema/node.js'
import { read } from '../validate/runtime.js'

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
export function blameTag(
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
export function blameSharedLiteral(branches: ValidatorError[][]): ValidatorError[] | undefined {
  for (const error of branches[0] ?? []) {
    if (error.keyword !== 'at') continue
    const allowed = branches.map((errors) => expectedLiterals(errors, error.key))
    if (allowed.every(Boolean))
      return wrongLiteral(error.key, allowed.flat(), error.errors[0]?.data)
  }
  return undefined
}
