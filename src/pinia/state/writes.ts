import { toRaw } from 'vue'
import type { Trace } from '../../report/stack.js'
import type { Key } from '../../schema/node.js'
import type { Moment } from '../open-calls.js'
import type { Graph, Tracked } from './graph.js'
import { valueAt } from './members.js'

/** One assignment. Past the work limit it stands for several, and has no trace. */
export interface Write extends Moment {
  trace?: Trace
}

/** A container on the way to a fault, the key by which the way leaves it, and what is there. */
export interface Step {
  container: object
  key: Key
  member: unknown
}

export function isList(container: object): boolean {
  return Array.isArray(container) || container instanceof Set
}

/** The writes since the state was last judged, kept to tell which one made a fault. */
export class Writes {
  /** In the order of their last write. */
  readonly keys = new Map<Tracked, Set<Key>>()
  private readonly last = new Map<object, Write>()
  /** By key; in a list, whose members move, by value. */
  private readonly byMember = new Map<object, Map<unknown, Write>>()
  private lastBelow?: Map<object, Write>

  constructor(private readonly graph: Graph) {}

  add(node: Tracked, changed: Key[], write: Write): void {
    const { raw } = node
    const keys = this.keys.get(node) ?? new Set()
    const byMember = this.byMember.get(raw) ?? new Map<unknown, Write>()
    this.keys.delete(node)
    this.keys.set(node, keys)
    this.byMember.set(raw, byMember)
    this.last.set(raw, write)
    for (const key of changed) {
      keys.add(key)
      const handle = isList(raw) ? toRaw(valueAt(node.members, key)) : key
      // The write that brought a value in counts, not the sort that moved it.
      if (!isList(raw) || !byMember.has(handle)) byMember.set(handle, write)
    }
  }

  /** The deepest write on the way to a fault; else, for a rule across members, the nearest one. */
  blame(steps: Step[], value: unknown): Write | undefined {
    const onValue = this.last.get(value as object)
    if (onValue) return onValue
    for (const { container, key, member } of [...steps].reverse()) {
      const write = this.byMember.get(container)?.get(isList(container) ? member : key)
      if (write) return write
    }
    const holder = steps.at(-1)?.container
    if (holder && !this.graph.nodes.has(holder)) return undefined
    const lastBelow = (this.lastBelow ??= this.findLastBelow())
    const around = [...steps.map((step) => step.container), value as object]
    // With a type per key, a write to another key cannot be the cause.
    const within = around.slice(this.graph.rootKeys ? 1 : 0).reverse()
    return within.map((container) => lastBelow.get(container)).find(Boolean)
  }

  private findLastBelow(): Map<object, Write> {
    const found = new Map<object, Write>()
    for (const written of [...this.keys.keys()].reverse()) {
      const pending = [written]
      for (const node of pending) {
        if (found.has(node.raw)) continue
        found.set(node.raw, this.last.get(written.raw)!)
        for (const parent of node.parents.keys()) pending.push(parent)
      }
    }
    return found
  }
}
