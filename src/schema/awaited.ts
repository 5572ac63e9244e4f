import { branchesOf } from './node-queries.js'
import type { SchemaNode, RefTarget } from './node.js'

/** How many references are followed in search of a promise. The limit also ends a cycle. */
const MAX_DEPTH = 8

/** The type of what a promise of this type resolves to; the node itself if it names no promise. */
export function awaited(node: SchemaNode, depth = 0): SchemaNode {
  const { refTarget } = node
  const isPromise = node.kinds?.length === 1 && node.kinds[0] === 'Promise'
  if (isPromise) return node.resolves ?? {}
  if (refTarget) return refTarget.awaited ?? awaitedIn(refTarget, depth) ?? node
  const branches = branchesOf(node) ?? []
  const anyOf = branches.map((branch) => awaited(branch, depth))
  return anyOf.every((result, index) => result === branches[index]) ? node : { anyOf }
}

/** The same for a named type, but nothing if it names no promise. */
export function awaitedIn({ node }: RefTarget, depth = 0): SchemaNode | undefined {
  const result = depth > MAX_DEPTH ? node : awaited(node, depth + 1)
  return result === node ? undefined : result
}
