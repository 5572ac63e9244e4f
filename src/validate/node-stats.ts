import { isDataRef } from '../schema/node-queries.js'
import type { DataRef, SchemaNode, RefTarget } from '../schema/node.js'
import { childrenOf, walkDepthFirst } from '../schema/link/traverse.js'

/**
 * A ref target of up to this many nodes is compiled into each validator that uses it, to save a
 * call.
 */
const MAX_INLINED_NODES = 40

/**
 * What the compiler must know about a node and all below it, to decide how to split up the code.
 */
export interface NodeStats {
  /** The number of nodes, including those of inlined ref targets. */
  size: number
  /**
   * How many levels above its own value the node reads, through `$data`. Infinite for an absolute
   * pointer or a user's keyword. Ajv can look upwards only within one generated function.
   */
  levelsReadAbove: number
  reachesRecursion: boolean
}

/** A cache. Nodes do not change once they are linked. */
const knownStats = /* @__PURE__ */ new WeakMap<SchemaNode, NodeStats>()

/** A target that reads above its own value can do so only from inside its user's function. */
export function mustBeInlined(target: RefTarget): boolean {
  return !target.recursive && statsOf(target.node).levelsReadAbove > 0
}

export function isInlined(target: RefTarget): boolean {
  if (target.recursive) return false
  return mustBeInlined(target) || statsOf(target.node).size <= MAX_INLINED_NODES
}

function levelsUp({ $data }: DataRef): number {
  const isRelative = /^\d/.test($data)
  if (!isRelative) return Infinity
  // A closing "#" asks for the key of the value there, which its parent holds.
  return parseInt($data) + ($data.endsWith('#') ? 1 : 0)
}

function ownLevelsReadAbove(node: SchemaNode): number {
  if (node.custom) return Infinity
  return Math.max(0, ...Object.values(node).filter(isDataRef).map(levelsUp))
}

/** The nodes whose stats go into this one's. */
function partsOf(node: SchemaNode): SchemaNode[] {
  const { refTarget } = node
  return refTarget && !refTarget.recursive
    ? [...childrenOf(node), refTarget.node]
    : childrenOf(node)
}

export function statsOf(root: SchemaNode): NodeStats {
  if (!knownStats.has(root)) {
    walkDepthFirst(
      root,
      (node) => (knownStats.has(node) ? undefined : partsOf(node)),
      (node) => knownStats.set(node, sumUp(node)),
    )
  }
  return knownStats.get(root)!
}

/** The stats of a node whose parts have theirs. */
function sumUp(node: SchemaNode): NodeStats {
  const result: NodeStats = {
    size: 1,
    levelsReadAbove: ownLevelsReadAbove(node),
    reachesRecursion: Boolean(node.refTarget?.recursive),
  }
  const aboutSameValue = [
    node.refTarget?.node,
    node.not,
    node.if,
    node.then,
    node.else,
    node.allOf,
    node.anyOf,
    node.oneOf,
  ].flat()
  const add = (child: SchemaNode, { inlined }: { inlined: boolean }): void => {
    const stats = statsOf(child)
    if (inlined) result.size += stats.size
    result.levelsReadAbove = Math.max(
      result.levelsReadAbove,
      stats.levelsReadAbove - (aboutSameValue.includes(child) ? 0 : 1),
    )
    result.reachesRecursion ||= stats.reachesRecursion
  }
  for (const child of childrenOf(node)) add(child, { inlined: true })
  if (node.refTarget && !node.refTarget.recursive)
    add(node.refTarget.node, { inlined: isInlined(node.refTarget) })
  return result
}
