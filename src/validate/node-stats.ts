import { isDataRef } from '../schema/node-queries.js'
import type { SchemaNode, RefTarget } from '../schema/node.js'
import { childrenOf } from '../schema/link/traverse.js'

/** A ref target of up to this many nodes is compiled into its user, which saves a call for each value. */
const MAX_INLINED_NODES = 40

export interface NodeStats {
  /** The number of nodes, with inlined ref targets counted in. */
  size: number
  /** How many levels above its own value it reads. That works only within one compiled function. */
  levelsReadAbove: number
  reachesRecursion: boolean
}

const surveys = /* @__PURE__ */ new WeakMap<SchemaNode, NodeStats>()

export function isInlined(refTarget: RefTarget): boolean {
  if (refTarget.recursive) return false
  const { size, levelsReadAbove } = statsOf(refTarget.node)
  return levelsReadAbove > 0 || size <= MAX_INLINED_NODES
}

function ownReach(node: SchemaNode): number {
  if (node.custom) return Infinity
  const levels = Object.values(node)
    .filter(isDataRef)
    .map(({ $data }) =>
      /^\d/.test($data) ? parseInt($data) + Number($data.endsWith('#')) : Infinity,
    )
  return Math.max(0, ...levels)
}

export function statsOf(node: SchemaNode): NodeStats {
  const known = surveys.get(node)
  if (known) return known
  const result: NodeStats = {
    size: 1,
    levelsReadAbove: ownReach(node),
    reachesRecursion: Boolean(node.refTarget?.recursive),
  }
  const inPlace = [
    node.refTarget?.node,
    node.not,
    node.if,
    node.then,
    node.else,
    node.allOf,
    node.anyOf,
    node.oneOf,
  ].flat()
  const add = (child: SchemaNode, inline: boolean): void => {
    const part = statsOf(child)
    if (inline) result.size += part.size
    result.levelsReadAbove = Math.max(
      result.levelsReadAbove,
      part.levelsReadAbove - (inPlace.includes(child) ? 0 : 1),
    )
    result.reachesRecursion ||= part.reachesRecursion
  }
  for (const child of childrenOf(node)) add(child, true)
  if (node.refTarget && !node.refTarget.recursive)
    add(node.refTarget.node, isInlined(node.refTarget))
  surveys.set(node, result)
  return result
}
