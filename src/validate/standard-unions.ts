// For a failed union, zod says only "Invalid input". Like valibot, it keeps what each branch found
// in fields that are no part of Standard Schema, and those are read here where they exist.
import type { StandardSchemaV1 } from '@standard-schema/spec'

interface LibraryIssue extends StandardSchemaV1.Issue {
  code?: unknown
  type?: unknown
  expected?: unknown
  /** zod 4: per branch. Paths start at the union. */
  errors?: LibraryIssue[][]
  /** zod 3: per branch. Paths start at the root. */
  unionErrors?: { issues: LibraryIssue[] }[]
  /** valibot: of all branches in one list. Paths start at the union. */
  issues?: LibraryIssue[]
}

/** zod's codes for a value that is of another kind altogether. */
const OUTRIGHT_REFUSALS: unknown[] = [
  'invalid_type',
  'invalid_value',
  'invalid_literal',
  'invalid_union',
]

function depthOf({ path = [] }: LibraryIssue): number {
  return path.length
}

function under(union: LibraryIssue, issues: LibraryIssue[]): LibraryIssue[] {
  return issues.map((issue) => ({ ...issue, path: [...(union.path ?? []), ...(issue.path ?? [])] }))
}

function narrowZodUnion(union: LibraryIssue): LibraryIssue[] {
  const branches = (
    union.unionErrors?.map(({ issues }) => issues) ??
    union.errors?.map((issues) => under(union, issues)) ??
    []
  ).map((issues) => issues.flatMap(narrowUnion))
  const isRefusal = (issue: LibraryIssue): boolean =>
    depthOf(issue) === depthOf(union) && OUTRIGHT_REFUSALS.includes(issue.code)
  const [best, runnerUp] = branches
    .filter((issues) => issues.length && !issues.some(isRefusal))
    .sort((a, b) => a.length - b.length)
  if (best) return best.length === runnerUp?.length ? [union] : best

  const kinds = [...new Set(branches.flat().map(({ expected }) => expected))]
  const canSayMore =
    union.message === 'Invalid input' &&
    kinds.length &&
    kinds.every((kind) => typeof kind === 'string')
  return [
    canSayMore ? { ...union, message: `Invalid input: expected ${kinds.join(' or ')}` } : union,
  ]
}

/** Several issues inside the value may be of different branches, so only a single one is taken. */
function narrowValibotUnion(union: LibraryIssue): LibraryIssue[] {
  const inside = union.issues?.filter(depthOf) ?? []
  return inside.length === 1 ? under(union, inside).flatMap(narrowUnion) : [union]
}

/** The issues of the one branch that the value was meant for. Any other issue is left as it is. */
export function narrowUnion(issue: LibraryIssue): LibraryIssue[] {
  if (issue.code === 'invalid_union') return narrowZodUnion(issue)
  return issue.type === 'union' ? narrowValibotUnion(issue) : [issue]
}
