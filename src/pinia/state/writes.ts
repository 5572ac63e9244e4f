// Remembers the writes between two checks.
import type { Trace } from '../../report/stack.js'
import type { Violation } from '../../report/violation.js'
import type { Key } from '../../schema/node.js'
import { toRaw } from '../../schema/reactive.js'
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
