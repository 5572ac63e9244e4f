import { toRaw } from 'vue'
import type { Trace } from '../../report/stack.js'
import type { Key } from '../../schema/node.js'
import type { PendingActions } from '../actions/open-calls.js'
import type { Graph, Tracked } from './graph.js'
import { valueAt } from './members.js'

/** One assignment. Past the work limit it stands for several, and has no trace. */
export interface Write extends PendingActions {
  trace?: Trace
}

/** What has happened to one container. */
interface Written {
  node: Tracked
  keys: Set<Key>
  last: Write
  /** By key; in a list, whose members move, by value. */
  byMember: Map<unknown, Write>
}

/** The writes since the state was last judged, by container and in the order of their last one. */
export type Writes = Map<object, Written>

/** A container on the way to a fault, the key by which the way leaves it, and what is there. */
export type Step = [container: object, key: Key, member: unknown]

/** Tells which write made a fault, from the way to it and the value at its end. */
export type Blame = (steps: Step[], value: unknown) => Write | undefined

export function isList(container: object): boolean {
  return Array.isArray(container) || container instanceof Set
}

export function addWrite(writes: Writes, node: Tracked, changed: Key[], last: Write): void {
  const { raw } = node
  const { keys = new Set<Key>(), byMember = new Map<unknown, Write>() } = writes.get(raw) ?? {}
  writes.delete(raw)
  writes.set(raw, { node, keys, last, byMember })
  for (const key of changed) {
    keys.add(key)
    const handle = isList(raw) ? toRaw(valueAt(node.members, key)) : key
    // The write that brought a value in counts, not the sort that moved it.
    if (!isList(raw) || !byMember.has(handle)) byMember.set(handle, last)
  }
}

/** Per container, the latest write to it or to anything in it. */
function findLastBelow(writes: Writes): Map<unknown, Write> {
  const found = new Map<unknown, Write>()
  for (const { node, last } of [...writes.values()].reverse()) {
    const pending = [node]
    for (const { raw, parents } of pending) {
      if (found.has(raw)) continue
      found.set(raw, last)
      for (const parent of parents.keys()) pending.push(parent)
    }
  }
  return found
}

/** The deepest write on the way to a fault; else, for a rule across members, the nearest one. */
export function blameFor(writes: Writes, { nodes }: Graph, typedByKey: boolean): Blame {
  let lastBelow: Map<unknown, Write> | undefined
  return (steps, value) => {
    const onTheWay = steps.map(([container, key, member]) =>
      writes.get(container)?.byMember.get(isList(container) ? member : key),
    )
    const write = writes.get(value as object)?.last ?? onTheWay.findLast(Boolean)
    // An expression has no rule across members.
    if (write) return write
    const containers = steps.map(([container]) => container)
    if (containers.length && !nodes.has(containers.at(-1)!)) return undefined
    lastBelow ??= findLastBelow(writes)
    // With a type per key, a write to another key cannot be the cause.
    const around = [...containers, value].slice(typedByKey ? 1 : 0)
    return around.map((container) => lastBelow!.get(container)).findLast(Boolean)
  }
}
