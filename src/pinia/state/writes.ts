// Remembers the writes between two checks, and finds the one that is to blame for an issue.
import { toRaw } from 'vue'
import type { Trace } from '../../report/stack.js'
import type { Key } from '../../schema/node.js'
import type { PendingActions } from '../actions/open-calls.js'
import type { WatchedContainer } from './container.js'
import type { ContainerGraph } from './container-graph.js'
import { isList, valueAt } from './members.js'

/** One assignment, or one call such as `push`. */
export interface Write extends PendingActions {
  /** Absent past the watcher's work limit, where one `Write` stands for several. */
  trace?: Trace
}

/** What has happened to one container since the last check. */
interface ContainerWrites {
  container: WatchedContainer
  /** The keys that were set, added or removed. */
  keys: Set<Key>
  last: Write
  /** The write that put each member there: by key, or in a list, whose members move, by value. */
  byMember: Map<unknown, Write>
}

/** The writes since the last check, by raw container. The one written last comes last. */
export type WriteBatch = Map<unknown, ContainerWrites>

/** One step on the way from the state's root to an issue: `container[key]` is `member`. */
export interface Step {
  container: object
  key: Key
  member: unknown
}

/** Tells which write made an issue, from the steps that lead to it and the value at their end. */
export type Blame = (steps: Step[], value: unknown) => Write | undefined

export function addWrite(
  batch: WriteBatch,
  write: Write,
  { container, keys }: { container: WatchedContainer; keys: Key[] },
): void {
  const { raw, members } = container
  const writes = batch.get(raw) ?? { container, keys: new Set(), last: write, byMember: new Map() }
  writes.last = write
  batch.delete(raw)
  batch.set(raw, writes)
  for (const key of keys) {
    writes.keys.add(key)
    if (isList(raw)) {
      // The write that brought a value in counts, not the sort that moved it.
      const member = toRaw(valueAt(members, key))
      if (!writes.byMember.has(member)) writes.byMember.set(member, write)
    } else {
      writes.byMember.set(key, write)
    }
  }
}

/** For each raw container, the latest write to it or to anything inside it. */
function findLastWritesInside(batch: WriteBatch): Map<unknown, Write> {
  const found = new Map<unknown, Write>()
  for (const { container, last } of [...batch.values()].reverse()) {
    const queue = [container]
    for (const { raw, parents } of queue) {
      if (found.has(raw)) continue
      found.set(raw, last)
      for (const parent of parents.keys()) queue.push(parent)
    }
  }
  return found
}

/**
 * Blames the deepest write on the way to an issue. If there is none, a rule that relates two members
 * was broken from the other side, and the latest write to the nearest container around it is blamed.
 */
export function blameFor(
  batch: WriteBatch,
  graph: ContainerGraph,
  { hasTypePerKey }: { hasTypePerKey: boolean },
): Blame {
  let lastWritesInside: Map<unknown, Write> | undefined
  return (steps, value) => {
    const onTheWay = steps.map(({ container, key, member }) =>
      batch.get(container)?.byMember.get(isList(container) ? member : key),
    )
    const write = batch.get(value)?.last ?? onTheWay.findLast(Boolean)
    if (write) return write

    // In an unwatched container, a write that we never saw is the likelier cause.
    const innermost = steps.at(-1)?.container
    if (innermost && !graph.containers.has(innermost)) return undefined
    const around = [...steps.map(({ container }) => container), value]
    // With a type per key, a write to another key of the state cannot be the cause.
    if (hasTypePerKey) around.shift()
    lastWritesInside ??= findLastWritesInside(batch)
    return around.map((container) => lastWritesInside?.get(container)).findLast(Boolean)
  }
}
