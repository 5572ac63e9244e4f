import { toRaw, type ReactiveEffect } from 'vue'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { isContainer, isOpaque, readMembers, valueAt, type Members } from './members.js'

/** One watched object, array, Map or Set. */
export interface Tracked {
  raw: object
  effect: ReactiveEffect
  members: Members
  /** Each container that holds it, with the keys under which it does. */
  parents: Map<Tracked, Set<Key>>
}

/** Which containers of a state are watched, and how they hang together. */
export interface Graph {
  nodes: Map<object, Tracked>
  /** Absent if the budget allows nothing. */
  root?: Tracked
  /** Brings the links up to date after `keys` of a container have changed. */
  update(node: Tracked, members: Members, keys: Key[]): void
  /** Spends the budget anew, nearest the root first. */
  rebalance(): void
  /** The keys of the state under which something can change unseen. */
  blindKeys(): Set<Key>
  /** Frees what has left the state. A precompiled build leaves that to `rebalance`. */
  prune?(): void
  /** For the panel. */
  isOverBudget?(): boolean
}

/** The nodes and all that hold them; nothing as soon as one of those is in `stop`. */
export function above(start: Iterable<Tracked>, stop?: Set<Tracked>): Set<Tracked> | undefined {
  const found = new Set(start)
  for (const node of found) {
    if (stop?.has(node)) return undefined
    for (const parent of node.parents.keys()) found.add(parent)
  }
  return found
}

/** The keys of the state under which the nodes are, and `more`. */
export function keysAbove(nodes: Iterable<Tracked>, root?: Tracked, more?: Set<Key>): Set<Key> {
  const keys = new Set(more)
  for (const node of above(nodes)!) for (const key of node.parents.get(root!) ?? []) keys.add(key)
  return keys
}

export function createGraph(
  state: object,
  rootKeys: Set<Key> | undefined,
  budget: number,
  startEffect: (raw: object) => ReactiveEffect,
  stopEffect: (node: Tracked) => void,
): Graph {
  const nodes = new Map<object, Tracked>()
  /** Stands for all that is not watched, so its parents are the containers that hold any. */
  const unseen = { parents: new Map() } as Tracked
  /** They have lost a parent, and may have left the state. */
  const loosened = new Set<Tracked>()
  let overBudget = budget < 1
  let unbalanced = false
  // With no budget all is unseen, even in a state that has no key yet.
  let blindKeys = overBudget ? new Set<Key>(['', ...Object.keys(state)]) : undefined
  /** While rebalancing: the nodes that may be taken over with their effects. */
  let reusable: Map<object, Tracked> | undefined

  const isBlind = (node: Tracked): boolean => node !== root && unseen.parents.has(node)

  function adopt(raw: object, only?: Set<Key>): Tracked {
    const node: Tracked =
      reusable?.get(raw) ??
      ({ raw, members: readMembers(raw, only), effect: startEffect(raw) } as Tracked)
    node.parents = new Map()
    nodes.set(raw, node)
    return node
  }

  function link(parent: Tracked, key: Key, queue: Tracked[]): void {
    const value = valueAt(parent.members, key)
    let child: Tracked | undefined
    try {
      if (!parent.members.opaque?.includes(key) && !isOpaque(value)) {
        const raw = toRaw(value)
        if (!isContainer(raw)) return
        child = nodes.get(raw)
        if (!child && nodes.size < budget) queue.push((child = adopt(raw)))
        overBudget ||= !child
      }
    } catch {
      // An object that throws when it is looked at stays unwatched.
    }
    const { parents } = child ?? unseen
    parents.set(parent, (parents.get(parent) ?? new Set<Key>()).add(key))
  }

  function grow(queue: Tracked[]): void {
    for (const node of queue) {
      for (const key of node.members.values.keys()) {
        link(node, key, queue)
        if (overBudget && nodes.size >= budget && isBlind(node)) break
      }
    }
  }

  function unlink(parent: Tracked, key: Key, value: unknown): void {
    if (parent === root) unseen.parents.get(root)?.delete(key)
    const child = isObjectLike(value) ? nodes.get(toRaw(value)) : undefined
    const keys = child?.parents.get(parent)
    if (!keys?.delete(key) || keys.size) return
    child!.parents.delete(parent)
    loosened.add(child!)
  }

  function update(node: Tracked, members: Members, keys: Key[]): void {
    const before = node.members
    const queue: Tracked[] = []
    node.members = members
    for (const key of keys) {
      unlink(node, key, valueAt(before, key))
      link(node, key, queue)
    }
    grow(queue)
    if (
      !keys.some((key) => isObjectLike(valueAt(before, key)) || isObjectLike(valueAt(members, key)))
    )
      return
    blindKeys = undefined
    unbalanced ||= overBudget || isBlind(node)
  }

  function release(node: Tracked): void {
    nodes.delete(node.raw)
    unseen.parents.delete(node)
    stopEffect(node)
    for (const [key, value] of node.members.values.entries()) unlink(node, key, value)
  }

  function prune(): void {
    // Over budget it waits for `rebalance`, which can reuse what has left.
    if (overBudget || !loosened.size) return
    const attached = new Set([root!])
    for (const suspect of loosened) {
      loosened.delete(suspect)
      if (nodes.get(suspect.raw) !== suspect) continue
      const detached = above([suspect], attached)
      if (detached) for (const node of detached) release(node)
      else attached.add(suspect)
    }
    blindKeys = undefined
  }

  function rebalance(): void {
    if (!unbalanced) return
    reusable = new Map(nodes)
    nodes.clear()
    unseen.parents.clear()
    loosened.clear()
    overBudget = unbalanced = false
    grow([adopt(state)])
    for (const [raw, node] of reusable) if (!nodes.has(raw)) stopEffect(node)
    reusable = blindKeys = undefined
  }

  const root = overBudget ? undefined : adopt(state, rootKeys)
  if (root) grow([root])
  return {
    nodes,
    root,
    update,
    rebalance,
    blindKeys: () => (blindKeys ??= keysAbove([unseen], root)),
    prune,
    isOverBudget: () => overBudget,
  }
}
