import type { Sentence } from '../explain/sentences.js'
import type { SchemaNode } from '../schema/node.js'
import type { Gap } from './snapshot.js'
import type { Violation } from './violation.js'

/** A violation, with what the panel shows besides. */
export interface Entry {
  violation: Violation
  /** Expected against actual, for each of the violation's issues. */
  sentences: Sentence[]
  gaps: Gap[]
  /** The type that `violation.value` as a whole must fit: for arguments, a tuple. */
  node?: SchemaNode
  /** The log's `revision` at this entry's last change. */
  revision: number
}

/** All entries of one fault, which differ by call site. */
export interface FaultRecord {
  key: string
  bySite: Map<string, Entry>
  /** Takes the repeats whose call site is not looked up. */
  latest: Entry
  windowStart: number
  hitsInWindow: number
}

/** The violations of one guard, oldest first. */
export class Log {
  readonly entries = new Map<Entry, [record: FaultRecord, site: string]>()
  readonly records = new Map<string, FaultRecord>()
  limit = 1000
  /** How many entries `limit` has pushed out since the last `clear`. */
  dropped = 0
  /** Rises with every new or repeated violation, so that a reader can ask for what has changed. */
  revision = 0
  /** Rises with every `clear`. */
  generation = 0

  add(key: string, site: string, entry: Entry): void {
    const record = this.records.get(key) ?? {
      key,
      bySite: new Map(),
      latest: entry,
      windowStart: entry.violation.firstSeen,
      hitsInWindow: 1,
    }
    record.latest = entry
    record.bySite.set(site, entry)
    this.records.set(key, record)
    this.entries.set(entry, [record, site])
    this.trim()
  }

  trim(): void {
    for (const [entry, [record, site]] of this.entries) {
      if (this.entries.size <= this.limit) return
      this.entries.delete(entry)
      this.dropped++
      record.bySite.delete(site)
      const [other] = record.bySite.values()
      if (!other) this.records.delete(record.key)
      else if (record.latest === entry) record.latest = other
    }
  }

  violations(): Violation[] {
    return Array.from(this.entries.keys(), (entry) => entry.violation)
  }

  clear(): void {
    this.entries.clear()
    this.records.clear()
    this.dropped = 0
    this.generation++
  }
}
