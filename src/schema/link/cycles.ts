import type { RefTarget, SchemaNode } from '../node.js'
import { childrenOf, walkDepthFirst } from './traverse.js'

/** The targets whose cycles are marked. Nodes do not change once they are linked. */
const done = /* @__PURE__ */ new WeakSet<RefTarget>()

function referencesIn(node: SchemaNode): RefTarget[] {
  const nested = childrenOf(node).flatMap(referencesIn)
  return node.refTarget ? [node.refTarget, ...nested] : nested
}

/** Marks as `recursive` one target of each cycle that the root reaches: the one that is met first. */
export function markCycles(root: RefTarget): void {
  const onPath = new Set<RefTarget>()
  walkDepthFirst(
    root,
    (target) => {
      if (onPath.has(target)) target.recursive = true
      if (onPath.has(target) || done.has(target)) return undefined
      onPath.add(target)
      return referencesIn(target.node)
    },
    (target) => {
      onPath.delete(target)
      done.add(target)
    },
  )
}
