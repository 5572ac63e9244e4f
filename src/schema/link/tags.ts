import { isObjectLike } from '../kinds.js'
import { branchesOf, flattenAllOf, findInAllOf, literalsOf } from '../node-queries.js'
import type { SchemaNode, Tag } from '../node.js'

/** The values to which a branch limits one of its properties. The shortest list is the best. */
function tagValues(branch: SchemaNode, key: string, depth = 0): unknown[] | null {
  let best: unknown[] | null = null
  for (const part of flattenAllOf(branch)) {
    const property = part.properties?.[key]
    const nested = depth < 3 && branchesOf(part)?.map((inner) => tagValues(inner, key, depth + 1))
    const values =
      (property && findInAllOf(property, literalsOf)) ??
      (nested && !nested.includes(null) ? nested.flat() : undefined)
    if (values && !values.some(isObjectLike) && values.length < (best?.length ?? Infinity))
      best = values
  }
  return best
}

function propertyNames(branch: SchemaNode): string[] {
  return [...flattenAllOf(branch)].flatMap((part) => Object.keys(part.properties ?? {}))
}

/** Finds the property whose constant values best tell a union's branches apart. */
export function findTag(branches: SchemaNode[]): Tag | undefined {
  let best: Tag | undefined
  let mostDistinct = 1
  // A tag is in nearly every branch, so a few branches show all candidates.
  for (const key of new Set(branches.slice(0, 4).flatMap(propertyNames))) {
    const values = branches.map((branch) => tagValues(branch, key))
    const distinct = new Set(values.flatMap((list) => (list ? [list.map(String).join()] : []))).size
    if (distinct > mostDistinct) {
      best = { key, values }
      mostDistinct = distinct
    }
  }
  return best
}

/** `named` has, per branch, the values that an OpenAPI mapping or the schema's name gives it. */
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
