import type { Sentence } from '../explain/mismatch.js'
import type { SchemaNode } from '../schema/node.js'
import type { Lie } from './lies.js'
import type { Origin } from './origin.js'
import type { Gap } from './snapshot.js'
import type { Mode, Violation } from './violation.js'

/** A violation, with what the panel needs besides the public record. */
export interface LoggedViolation {
  violation: Violation
  /** Equal for the same mistake in the same subject, whichever line made it. */
  fingerprint: string
  /** Expected against actual, for each of the violation's issues. */
  sentences: Sentence[]
  /** For each issue. */
  lies: Lie[]
  /** The file that declares the subject, if that is known. */
  file?: string
  /** The violation's origin, without any masking. */
  origin?: Origin
  /** Where `violation.value` differs from the real value. */
  gaps: Gap[]
  /** The type that `violation.value` as a whole must fit: for arguments, a tuple. */
  node?: SchemaNode
  /** The log's `revision` when this was added or last repeated. */
  revision: number
}

// Reading a stack costs far more than a failed check. A loop that fails thousands of times would
// freeze the page, so in such a flood most repeats are only counted.

const HITS_BEFORE_FLOOD = 200
const WINDOW_MS = 1000
/** In a flood, one stack in so many is still read. A prime, so that no loop's rhythm hides a line. */
const SAMPLE_EVERY = 503

/** Counts how often one mistake is reported, from whichever line. */
class FloodMeter {
  private windowStart = 0
  private hits = 0

  /** Counts one more report, and tells whether it is part of a flood and may go without its stack. */
  hit(now: number): boolean {
    if (now - this.windowStart > WINDOW_MS) {
      this.windowStart = now
      this.hits = 0
    }
    const earlierHits = this.hits++
    return earlierHits >= HITS_BEFORE_FLOOD && earlierHits % SAMPLE_EVERY !== 0
  }
}

/** All violations with one fingerprint. */
interface Repeats {
  meter: FloodMeter
  /** The one that was last seen. It takes the repeats whose line is not looked up. */
  latest: LoggedViolation
}

const DEFAULT_LIMIT = 1000

/** The violations of one guard. */
export class Log {
  /** By fingerprint, line, type, origin and cause, oldest first. */
  readonly entries = new Map<string, LoggedViolation>()
  /** How many entries the limit has pushed out since the last `clear`. */
  dropped = 0
  /** Rises with every new or repeated violation, so that the panel can ask for what has changed. */
  revision = 0
  /** Rises with every `clear`. */
  generation = 0
  /** The `revision` at which an entry other than the oldest was last taken out. */
  removedAt = 0
  private readonly byId = new Map<string, LoggedViolation>()
  /** The keys of the echoes, oldest first. */
  private readonly echoKeys = new Set<string>()
  private readonly byFingerprint = new Map<string, Repeats>()
  private limit = DEFAULT_LIMIT
  private lastId = 0

  nextId(): string {
    return String(++this.lastId)
  }

  /** Whether the violation with this id is still in the log. */
  has(id: string): boolean {
    return this.byId.has(id)
  }

  get(id: string): LoggedViolation | undefined {
    return this.byId.get(id)
  }

  /** Adds the entry, or puts it in the place of the one with the same key. */
  put(key: string, entry: LoggedViolation, now: number): void {
    this.entries.set(key, entry)
    this.byId.set(entry.violation.id, entry)
    if (entry.violation.cause) this.echoKeys.add(key)
    const repeats = this.byFingerprint.get(entry.fingerprint)
    if (repeats) {
      repeats.latest = entry
    } else {
      const meter = new FloodMeter()
      meter.hit(now)
      this.byFingerprint.set(entry.fingerprint, { meter, latest: entry })
    }
    this.trim(key)
  }

  /** Notes that the entry's violation has happened once more. */
  count(entry: LoggedViolation, mode: Mode, now: number): void {
    entry.violation.mode = mode
    entry.violation.count++
    entry.violation.lastSeen = now
    entry.revision = ++this.revision
  }

  /** Notes a report. If it is part of a flood, returns the entry that should count it. */
  absorbFlood(fingerprint: string, now: number): LoggedViolation | undefined {
    const repeats = this.byFingerprint.get(fingerprint)
    return repeats?.meter.hit(now) ? repeats.latest : undefined
  }

  setLimit(limit: number): void {
    this.limit = limit
    this.trim()
  }

  /** Takes out the violations that pass the test, as if they had never happened. */
  remove(test: (entry: LoggedViolation) => boolean): void {
    for (const [key, entry] of this.entries) {
      if (!test(entry)) continue
      this.delete(key, entry)
      this.removedAt = ++this.revision
    }
  }

  clear(): void {
    this.entries.clear()
    this.byId.clear()
    this.echoKeys.clear()
    this.byFingerprint.clear()
    this.dropped = 0
    this.generation++
  }

  /** Echoes go first. Without its cause, the next echo would be printed as news. */
  private trim(newest?: string): void {
    while (this.entries.size > this.limit) {
      const [echo] = this.echoKeys
      const [oldest] = this.entries.keys()
      const key = echo === undefined || echo === newest ? oldest! : echo
      this.delete(key, this.entries.get(key)!)
      if (key !== oldest) this.removedAt = ++this.revision
      this.dropped++
    }
  }

  private delete(key: string, entry: LoggedViolation): void {
    this.entries.delete(key)
    this.byId.delete(entry.violation.id)
    this.echoKeys.delete(key)
    if (this.byFingerprint.get(entry.fingerprint)?.latest === entry)
      this.byFingerprint.delete(entry.fingerprint)
  }
}
