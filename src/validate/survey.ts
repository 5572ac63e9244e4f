import { isDataRef, type SchemaNode, type RefTarget } from '../schema/node.js'
import { childrenOf } from '../schema/link/traverse.js'

/** A unit of up to this many nodes is compiled into its user, which saves a call for each value. */
const MAX_INLINED_NODES = 40

export interface Survey {
  /** The number of nodes, with inlined units counted in. */
  size: number
  /** How many levels above its own value it reads. That works only within one compiled function. */
  reach: number
  reachesRecursion: boolean
}

const surveys = /* @__PURE__ */ new WeakMap<SchemaNode, Survey>()

export function isInlined(unit: RefTarget): boolean {
  if (unit.recursive) return false
  const { size, reach } = survey(unit.node)
  return reach > 0 || size <= MAX_INLINED_NODES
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

export function survey(node: SchemaNode): Survey {
  const known = surveys.get(node)
  if (known) return known
  const result: Survey = {
    size: 1,
    reach: ownReach(node),
    reachesRecursion: Boolean(node.unit?.recursive),
  }
  const inPlace = [
    node.unit?.node,
    node.not,
    node.if,
    node.then,
    node.else,
    node.allOf,
    node.anyOf,
    node.oneOf,
  ].flat()
  const add = (child: SchemaNode, inline: boolean): void => {
    const part = survey(child)
    if (inline) result.size += part.size
    result.reach = Math.max(result.reach, part.reach - (inPlace.includes(child) ? 0 : 1))
    result.reachesRecursion ||= part.reachesRecursion
  }
  for (const child of childrenOf(node)) add(child, true)
  if (node.unit && !node.unit.recursive) add(node.unit.node, isInlined(node.unit))
  surveys.set(node, result)
  return result
}
