import type { ReactiveEffect } from 'vue'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { toRaw } from '../../schema/reactive.js'
import { findDetached, rootKeysAbove, type Child, type WatchedContainer } from './container.js'
import { isContainer, isOpaque, readMembers, valueAt, type Members } from './members.js'

interface GraphOptions {
  /** The keys of the state that have a type. Absent if one type covers all of it. */
  rootKeys?: Set<Key>
  /** How many containers may be watched: the `track` option. */
  budget: number
  startEffect(raw: object): ReactiveEffect
  stopEffect(effect: ReactiveEffect): void
}

/**
 * Which containers of a state are watched, and which holds which. It is a graph and not a tree, since
 * state can share rows and have cycles. The budget goes to the containers nearest the root.
 */
export class ContainerGraph {
  /** By raw object. */
  readonly containers = new Map<object, WatchedContainer>()
  /** Absent if the budget allows nothing. */
  readonly root?: WatchedContainer
  /** Whether a container went unwatched for lack of budget. */
  overBudget: boolean

  /** Stands in for every value that is not watched, so its parents are the containers that hold one. */
  private readonly unwatched: Child = { parents: new Map() }
  private cachedUnwatchedKeys?: Set<Key>
  /** Containers that have lost a parent, and so may have left the state. */
  private readonly maybeDetached = new Set<WatchedContainer>()
  private needsRebalance = false
  /** While rebalancing: the containers of before, whose effects can be used again. */
  private reusable?: Map<object, WatchedContainer>

  constructor(
    private readonly state: object,
    private readonly options: GraphOptions,
  ) {
    this.overBudget = options.budget < 1
    if (this.overBudget) return
    this.root = this.watch(state, options.rootKeys)
    this.watchBelow([this.root])
  }

  /** The keys of the state under which something can change without our noticing. */
  get unwatchedKeys(): Set<Key> {
    this.cachedUnwatchedKeys ??= this.findUnwatchedKeys()
    return this.cachedUnwatchedKeys
  }

  /** Brings the links up to date after `keys` of a container have changed. */
  update(container: WatchedContainer, members: Members, keys: Key[]): void {
    const before = container.members
    const arrivals: WatchedContainer[] = []
    container.members = members
    for (const key of keys) {
      this.unlink(container, key, valueAt(before, key))
      this.link(container, key, arrivals)
    }
    this.watchBelow(arrivals)
    const hasMovedObjects = keys.some(
      (key) => isObjectLike(valueAt(before, key)) || isObjectLike(valueAt(members, key)),
    )
    if (!hasMovedObjects) return
    this.cachedUnwatchedKeys = undefined
    this.needsRebalance ||= this.overBudget || this.holdsUnwatched(container)
  }

  /** Stops watching what has left the state. */
  prune(): void {
    // Over budget this is left to `rebalance`, which can reuse the effects of rows that come back.
    if (!this.root || this.overBudget || !this.maybeDetached.size) return
    const attached = new Set([this.root])
    // Releasing a container adds its members to the set, so they are visited too.
    for (const suspect of this.maybeDetached) {
      this.maybeDetached.delete(suspect)
      if (this.containers.get(suspect.raw) !== suspect) continue
      const detached = findDetached(suspect, attached)
      if (!detached.length) attached.add(suspect)
      for (const container of detached) this.release(container)
    }
    this.cachedUnwatchedKeys = undefined
  }

  /** Spends the budget anew, nearest the root first, if writes have changed what is nearest. */
  rebalance(): void {
    if (!this.needsRebalance) return
    const before = new Map(this.containers)
    this.containers.clear()
    this.unwatched.parents.clear()
    this.maybeDetached.clear()
    this.overBudget = false
    this.needsRebalance = false
    this.cachedUnwatchedKeys = undefined
    this.reusable = before
    this.watchBelow([this.watch(this.state)])
    this.reusable = undefined
    for (const [raw, { effect }] of before) {
      if (!this.containers.has(raw)) this.options.stopEffect(effect)
    }
  }

  private findUnwatchedKeys(): Set<Key> {
    const { root, unwatched, options } = this
    // The empty key makes a state that has no keys yet count as unwatched too.
    if (!root) return new Set(['', ...(options.rootKeys ?? Object.keys(this.state))])
    const keys = rootKeysAbove(unwatched.parents.keys(), root)
    for (const key of unwatched.parents.get(root) ?? []) keys.add(key)
    return keys
  }

  /** Not asked of the root, where `unwatched.parents` tells it key by key. */
  private holdsUnwatched(container: WatchedContainer): boolean {
    return container !== this.root && this.unwatched.parents.has(container)
  }

  private watch(raw: object, onlyKeys?: Set<Key>): WatchedContainer {
    let container = this.reusable?.get(raw)
    if (container) container.parents = new Map()
    container ??= {
      raw,
      members: readMembers(raw, onlyKeys),
      effect: this.options.startEffect(raw),
      parents: new Map(),
    }
    this.containers.set(raw, container)
    return container
  }

  /** Links all members of the queue's containers, breadth first. New containers join the queue. */
  private watchBelow(queue: WatchedContainer[]): void {
    for (const container of queue) {
      for (const key of container.members.values.keys()) {
        this.link(container, key, queue)
        // The rest of a long list would tell us nothing new.
        if (this.overBudget && !this.hasRoom() && this.holdsUnwatched(container)) break
      }
    }
  }

  private hasRoom(): boolean {
    return this.containers.size < this.options.budget
  }

  private link(parent: WatchedContainer, key: Key, queue: WatchedContainer[]): void {
    const child = this.childAt(parent.members, key, queue)
    if (!child) return
    const keys = child.parents.get(parent) ?? new Set<Key>()
    child.parents.set(parent, keys.add(key))
  }

  /** What stands for a member in the graph. Nothing for a value that has no members itself. */
  private childAt(members: Members, key: Key, queue: WatchedContainer[]): Child | undefined {
    const value = valueAt(members, key)
    try {
      if (members.opaqueKeys?.includes(key) || isOpaque(value)) return this.unwatched
      const raw = toRaw(value)
      if (!isContainer(raw)) return undefined
      const known = this.containers.get(raw)
      if (known) return known
      if (this.hasRoom()) {
        const child = this.watch(raw)
        queue.push(child)
        return child
      }
      this.overBudget = true
    } catch {
      // An object that throws when it is looked at stays unwatched.
    }
    return this.unwatched
  }

  private unlink(parent: WatchedContainer, key: Key, value: unknown): void {
    if (parent === this.root) this.unwatched.parents.get(parent)?.delete(key)
    const child = isObjectLike(value) ? this.containers.get(toRaw(value)) : undefined
    const keys = child?.parents.get(parent)
    if (!child || !keys?.delete(key) || keys.size) return
    child.parents.delete(parent)
    this.maybeDetached.add(child)
  }

  private release(container: WatchedContainer): void {
    this.containers.delete(container.raw)
    this.unwatched.parents.delete(container)
    this.options.stopEffect(container.effect)
    for (const [key, value] of container.members.values.entries())
      this.unlink(container, key, value)
  }
}
