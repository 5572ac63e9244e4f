// The fields of a node that hold other nodes, by how they hold them.
import type { SchemaNode, RefTarget } from '../node.js'

export const SINGLE_CHILD = [
  'items',
  'contains',
  'additionalProperties',
  'propertyNames',
  'mapKeys',
  'members',
  'resolves',
  'not',
  'if',
  'then',
  'else',
] as const
export const CHILD_LISTS = ['prefixItems', 'allOf', 'anyOf', 'oneOf'] as const
export const CHILD_MAPS = ['properties', 'patternProperties'] as const
export const UNEVALUATED = ['unevaluatedItems', 'unevaluatedProperties'] as const

/** The nodes nested directly in this one. A ref target's node is not among them. */
export function childrenOf(node: SchemaNode): SchemaNode[] {
  return [
    ...SINGLE_CHILD.flatMap((keyword) => node[keyword] ?? []),
    ...CHILD_LISTS.flatMap((keyword) => node[keyword] ?? []),
    ...CHILD_MAPS.flatMap((keyword) => Object.values(node[keyword] ?? {})),
    ...UNEVALUATED.flatMap((keyword) => node[keyword]?.node ?? []),
  ]
}

/**
 * Walks a graph depth first, without using the call stack, which a long chain of references would
 * overflow. `enter` gives the items to go on to, or nothing to skip this one. Unless it was skipped,
 * `leave` is called for an item when all of those are done.
 */
export function walkDepthFirst<Item>(
  root: Item,
  enter: (item: Item) => Item[] | undefined,
  leave: (item: Item) => void,
): void {
  const path: { item: Item; next: Iterator<Item> }[] = []
  const visit = (item: Item): void => {
    const next = enter(item)?.values()
    if (next) path.push({ item, next })
  }
  visit(root)
  for (let last = path.at(-1); last; last = path.at(-1)) {
    const step = last.next.next()
    if (step.done) leave(path.pop()!.item)
    else visit(step.value)
  }
}

/** Every ref target that the node reaches, at any depth. */
export function refTargetsOf(root: SchemaNode): Set<RefTarget> {
  const refTargets = new Set<RefTarget>()
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    for (const child of childrenOf(node)) pending.push(child)
    if (node.refTarget && !refTargets.has(node.refTarget)) {
      refTargets.add(node.refTarget)
      pending.push(node.refTarget.node)
    }
  }
  return refTargets
}

/** Every node that can be reached from these, through references too. */
export function nodesOf(roots: SchemaNode[]): Set<SchemaNode> {
  const nodes = new Set(roots)
  // A Set's iterator also visits what is added on the way.
  for (const node of nodes) {
    for (const child of childrenOf(node)) nodes.add(child)
    if (node.refTarget) nodes.add(node.refTarget.node)
  }
  return nodes
}
