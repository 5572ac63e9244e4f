// Remembers the writes between two checks.
import type { Trace } from '../../report/stack.js'
import type { Violation } from '../../report/violation.js'
import type { Key } from '../../schema/node.js'
import { toRaw } from '../../schema/reactive.js'
import type { Change } from '../../validate/type-resolver.js'
import type { Writer } from '../actions/call.js'
import type { WatchedContainer } from './container.js'
import { isList, valueAt } from './members.js'

/** One assignment, or one call such as `push`. */
export interface Write {
  /** Absent if the write was not seen as it happened. */
  trace?: Trace
  writer: Writer
  /** Where the value came from, if the store started with it or was hydrated with it. */
  origin?: Violation['origin']
  /** For a write that was not seen: the action after which it came to light, and may have made it. */
  noticedAfter?: string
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

// Turns writes into paths, so that a type can be checked against what changed and not the whole value.

/** With more changed containers than this, or keys in one, a full check is the cheaper one. */
const MAX_CHANGES = 200
/** How many places one shared container may have in the state. */
const MAX_PATHS = 16
/** Ends the search in a cycle, where the paths are endless. */
const MAX_PATH_STEPS = 400

/** Every path from the root to the container; nothing if they are too many. */
function pathsTo(container: WatchedContainer, root?: WatchedContainer): Key[][] | undefined {
  const paths: Key[][] = []
  const queue = [{ from: container, path: [] as Key[] }]
  for (const { from, path } of queue) {
    if (from === root) paths.push(path)
    if (paths.length > MAX_PATHS) return undefined
    for (const [parent, keys] of from.parents) {
      if (queue.length + keys.size > MAX_PATH_STEPS) return undefined
      for (const key of keys) queue.push({ from: parent, path: [key, ...path] })
    }
  }
  return paths
}

/** The changes, with paths from the state's root; nothing if they are too many to be worth listing. */
export function listChanges(batch: WriteBatch, root?: WatchedContainer): Change[] | undefined {
  if (batch.size > MAX_CHANGES) return undefined
  const changes: Change[] = []
  for (const { container, keys } of batch.values()) {
    const paths = pathsTo(container, root)
    if (!paths || keys.size > MAX_CHANGES) return undefined
    for (const path of paths) changes.push({ path, keys: [...keys] })
  }
  return changes
}
