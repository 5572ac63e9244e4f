import type { Sentence } from '../explain/mismatch.js'
import type { SchemaNode } from '../schema/node.js'
import type { Gap } from './snapshot.js'
import type { Violation } from './violation.js'

/** A violation, with what the panel shows besides. */
export interface Entry {
  violation: Violation
  /** The same for each call site of one fault. */
  faultKey?: string
  /** Expected against actual, for each of the violation's issues. */
  sentences?: Sentence[]
  gaps?: Gap[]
  /** The type that `violation.value` as a whole must fit: for arguments, a tuple. */
  node?: SchemaNode
  /** The log's `revision` at this entry's last change. */
  revision?: number
}

/** How often a fault is happening, from whichever call site. */
export interface FaultRecord {
  /** Takes the repeats whose call site is not looked up. */
  latest: Entry
  windowStart: number
  hitsInWindow: number
}

/** The violations of one guard, oldest first. */
export interface Log {
  /** By fault and call site. */
  entries: Map<string, Entry>
  records: Map<string, FaultRecord>
  limit: number
  /** For the panel, as are the next two: how many entries `limit` has pushed out since the last `clear`. */
  dropped: number
  /** Rises with every new or repeated violation, so that a reader can ask for what has changed. */
  revision: number
  /** Rises with every `clear`. */
  generation: number
}

export function createLog(): Log {
  return {
    entries: new Map(),
    records: new Map(),
    limit: 1000,
    dropped: 0,
    revision: 0,
    generation: 0,
  } as Log
}

export function trim(log: Log): void {
  const { entries, records } = log
  for (const [key, entry] of entries) {
    if (entries.size <= log.limit) return
    entries.delete(key)
    log.dropped++
    if (records.get(entry.faultKey!)?.latest === entry) records.delete(entry.faultKey!)
  }
}

export function clear(log: Log): void {
  log.entries.clear()
  log.records.clear()
  log.dropped = 0
  log.generation++
}
