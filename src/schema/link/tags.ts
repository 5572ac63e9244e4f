import { isObjectLike, isOfKind } from '../kinds.js'
import { allowedKinds, branchesOf, flattenAllOf, findInAllOf, literalsOf } from '../node-queries.js'
import type { SchemaNode, Tag } from '../node.js'

/** How deep a tag is looked for in unions inside unions. */
const MAX_UNION_DEPTH = 3
/** A tag is in nearly every branch, so the first few show all the candidates. */
const BRANCHES_SAMPLED = 4

/** For a node that is a union itself: the values of all its branches, if each of them has some. */
function tagValuesOfUnion(node: SchemaNode, key: string, depth: number): unknown[] | undefined {
  if (depth >= MAX_UNION_DEPTH) return undefined
  const lists = branchesOf(node)?.map((branch) => tagValues(branch, key, depth + 1))
  return lists?.includes(null) ? undefined : lists?.flat()
}

/** The values to which a branch limits one of its properties. Of several lists, the shortest. */
export function tagValues(branch: SchemaNode, key: string, depth = 0): unknown[] | null {
  let shortest: unknown[] | null = null
  for (const node of flattenAllOf(branch)) {
    const property = node.properties?.[key]
    const values =
      (property && findInAllOf(property, literalsOf)) ?? tagValuesOfUnion(node, key, depth)
    if (!values || values.some(isObjectLike)) continue
    if (!shortest || values.length < shortest.length) shortest = values
  }
  return shortest
}

function propertyNames(branch: SchemaNode): string[] {
  return [...flattenAllOf(branch)].flatMap((node) => Object.keys(node.properties ?? {}))
}

/** The keys of a mapping are strings, also where the tag is a boolean or a number. */
function asTagValue(name: string, branch: SchemaNode, key: string): unknown {
  const spelling = name.toLowerCase()
  const parsed = spelling === 'true' || spelling === 'false' ? spelling === 'true' : Number(name)
  const declared = tagValues(branch, key)
  if (declared) return declared.includes(name) || !declared.includes(parsed) ? name : parsed
  const kinds = findInAllOf(
    branch,
    ({ properties }) => properties?.[key] && allowedKinds(properties[key]),
  )
  return kinds && !isOfKind(name, kinds) && isOfKind(parsed, kinds) ? parsed : name
}

/** Finds the property whose constant values best tell a union's branches apart. */
export function findTag(branches: SchemaNode[]): Tag | undefined {
  let best: Tag | undefined
  let mostDistinct = 1
  for (const key of new Set(branches.slice(0, BRANCHES_SAMPLED).flatMap(propertyNames))) {
    const values = branches.map((branch) => tagValues(branch, key))
    const distinct = new Set(values.flatMap((list) => (list ? [list.map(String).join()] : []))).size
    if (distinct > mostDistinct) {
      best = { key, values }
      mostDistinct = distinct
    }
  }
  return best
}

/**
 * The tag for an OpenAPI discriminator. `named` has each branch's values from `mapping`, or its
 * name.
 */
export function discriminatorTag(key: string, branches: SchemaNode[], named: string[][]): Tag {
  const claims = branches.map((branch, index) => ({
    declared: tagValues(branch, key) ?? [],
    names: (named[index] ?? []).map((name) => asTagValue(name, branch, key)),
  }))
  const claimants = new Map<unknown, number>()
  for (const { declared, names } of claims) {
    for (const value of new Set([...declared, ...names]))
      claimants.set(value, (claimants.get(value) ?? 0) + 1)
  }
  const values = claims.map(({ declared, names }) => {
    if (!declared.length) return names.length ? [...new Set(names)] : null
    // A list that all branches inherit from their parent tells none of them apart.
    const own = declared.filter((value) => claimants.get(value) === 1)
    const selecting = [...new Set([...names.filter((name) => declared.includes(name)), ...own])]
    if (selecting.length) return selecting
    // Several branches may share one constant, and differ in another property.
    return declared.length === 1 || !names.length ? declared : [...new Set(names)]
  })
  return { key, values, required: true }
}
