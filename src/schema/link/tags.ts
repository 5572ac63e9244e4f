import { isObjectLike } from '../kinds.js'
import { branchesOf, flattenAllOf, findInAllOf, literalsOf } from '../node-queries.js'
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
function tagValues(branch: SchemaNode, key: string, depth = 0): unknown[] | null {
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
  const declared = branches.map((branch) => tagValues(branch, key) ?? [])
  const values = branches.map((_branch, index) => {
    // A list that all branches inherit from their parent tells none of them apart.
    const isOwn = (value: unknown): boolean =>
      branches.every((_other, i) => i === index || ![...named[i]!, ...declared[i]!].includes(value))
    const own = declared[index]!.filter(isOwn)
    const allowed = named[index]!.filter((name) => !own.length || declared[index]!.includes(name))
    const all = [...new Set([...allowed, ...own])]
    return all.length ? all : null
  })
  return { key, values, required: true }
}
