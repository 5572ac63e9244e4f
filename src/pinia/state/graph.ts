import { toRaw, type ReactiveEffect } from 'vue'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { natureOf, readMembers, valueAt, type Members } from './members.js'

/** One watched object, array, Map or Set. */
export interface Tracked {
  raw: object
  effect: ReactiveEffect
  members: Members
  /** Each container that holds it, with the keys under which it does. */
  parents: Map<Tracked, Set<Key>>
}

export interface Effects {
  start(raw: object): ReactiveEffect
  stop(effect: ReactiveEffect): void
}

const MOST_PATHS = 16
const MOST_PATH_STEPS = 400

/** Which containers of a state are watched, and how they hang together. */
export class Graph {
  nodes = new Map<object, Tracked>()
  readonly root?: Tracked
  overBudget = false
  /** Containers that hold something unwatched. */
  private blind = new Set<Tracked>()
  private blindRootKeys = new Set<Key>()
  private blindKeysCache?: Set<Key>
  /** They have lost a parent, and may have left the state. */
  private loosened = new Set<Tracked>()
  private unbalanced = false
  /** While rebalancing: the nodes that may be taken over with their effects. */
  private reusable?: Map<object, Tracked>

  constructor(
    state: object,
    readonly rootKeys: Set<Key> | undefined,
    readonly budget: number,
    private readonly effects: Effects,
  ) {
    this.overBudget = budget < 1
    if (this.overBudget) return
    this.root = this.adopt(state, rootKeys)
    this.grow([this.root])
  }

  /** Brings the links up to date after `keys` of a container have changed. */
  update(node: Tracked, members: Members, keys: Key[]): void {
    const before = node.members
    node.members = members
    const queue: Tracked[] = []
    let structural = false
    for (const key of keys) {
      const old = valueAt(before, key)
      structural ||= isObjectLike(old) || isObjectLike(valueAt(members, key))
      if (node === this.root) this.blindRootKeys.delete(key)
      this.unlink(node, key, old)
      this.link(node, key, queue)
    }
    this.grow(queue)
    if (!structural) return
    this.blindKeysCache = undefined
    this.unbalanced ||= this.overBudget || this.blind.has(node)
  }

  /** Frees what has left the state. Over budget that waits for `rebalance`, which can reuse it. */
  prune(): void {
    if (this.overBudget || !this.loosened.size) return
    const attached = new Set([this.root!])
    for (const suspect of this.loosened) {
      this.loosened.delete(suspect)
      if (this.nodes.get(suspect.raw) !== suspect) continue
      const above = this.above([suspect], attached)
      if (above) for (const node of above) this.release(node)
      else attached.add(suspect)
    }
    this.blindKeysCache = undefined
  }

  /** Spends the budget anew, nearest the root first. */
  rebalance(): void {
    if (!this.unbalanced) return
    const reusable = (this.reusable = this.nodes)
    this.nodes = new Map()
    this.blind = new Set()
    this.blindRootKeys = new Set()
    this.loosened = new Set()
    this.overBudget = this.unbalanced = false
    this.grow([this.adopt(this.root!.raw)])
    this.reusable = this.blindKeysCache = undefined
    for (const { effect } of reusable.values()) this.effects.stop(effect)
  }

  /** Whether something under this key of the state can change unseen. Without a key, under any. */
  isBlind(key?: Key): boolean {
    const { root } = this
    if (!root) return true
    if (!this.blindKeysCache) {
      const keys = (this.blindKeysCache = new Set(this.blindRootKeys))
      for (const node of this.above(this.blind)!)
        for (const each of node.parents.get(root) ?? []) keys.add(each)
    }
    return key === undefined ? this.blindKeysCache.size > 0 : this.blindKeysCache.has(key)
  }

  /** Every path from the root to the node; nothing if they are too many, as in a cycle. */
  pathsTo(node: Tracked): Key[][] | undefined {
    const paths: Key[][] = []
    const pending: [Tracked, Key[]][] = [[node, []]]
    for (const [current, below] of pending) {
      if (current === this.root && paths.push(below) > MOST_PATHS) return undefined
      for (const [parent, keys] of current.parents) {
        for (const key of keys)
          if (pending.push([parent, [key, ...below]]) > MOST_PATH_STEPS) return undefined
      }
    }
    return paths
  }

  /** The nodes and all that hold them; nothing as soon as one of those is in `stop`. */
  above(start: Iterable<Tracked>, stop?: Set<Tracked>): Set<Tracked> | undefined {
    const found = new Set(start)
    for (const node of found) {
      if (stop?.has(node)) return undefined
      for (const parent of node.parents.keys()) found.add(parent)
    }
    return found
  }

  private adopt(raw: object, only?: Set<Key>): Tracked {
    const node = this.reusable?.get(raw) ?? {
      raw,
      members: readMembers(raw, only),
      effect: this.effects.start(raw),
      parents: new Map(),
    }
    if (this.reusable?.delete(raw)) node.parents.clear()
    this.nodes.set(raw, node)
    return node
  }

  private release(node: Tracked): void {
    this.nodes.delete(node.raw)
    this.blind.delete(node)
    this.effects.stop(node.effect)
    for (const [key, value] of node.members.values.entries()) this.unlink(node, key, value)
  }

  private grow(queue: Tracked[]): void {
    for (const node of queue) {
      for (const key of node.members.values.keys()) {
        this.link(node, key, queue)
        if (this.overBudget && this.blind.has(node) && this.nodes.size >= this.budget) break
      }
    }
  }

  private link(parent: Tracked, key: Key, queue: Tracked[]): void {
    const value = valueAt(parent.members, key)
    let child: Tracked | undefined
    try {
      const nature = parent.members.opaque?.includes(key) ? 'opaque' : natureOf(value)
      if (nature === 'leaf') return
      if (nature === 'container') {
        const raw = toRaw(value) as object
        child = this.nodes.get(raw)
        if (!child && this.nodes.size < this.budget) queue.push((child = this.adopt(raw)))
        this.overBudget ||= !child
      }
    } catch {
      // An object that throws when it is looked at stays unwatched.
    }
    if (child) child.parents.set(parent, (child.parents.get(parent) ?? new Set<Key>()).add(key))
    else if (parent === this.root) this.blindRootKeys.add(key)
    else this.blind.add(parent)
  }

  private unlink(parent: Tracked, key: Key, value: unknown): void {
    const child = isObjectLike(value) ? this.nodes.get(toRaw(value)) : undefined
    const keys = child?.parents.get(parent)
    if (!keys?.delete(key) || keys.size) return
    child!.parents.delete(parent)
    this.loosened.add(child!)
  }
}
