import { shapeOf, type Faults } from '../explain/faults.js'
import { explain } from '../explain/issues.js'
import { isSecretKey, Secrecy, type Redact } from '../explain/secrets.js'
import { clip, oneLine } from '../explain/words.js'
import { isThenable } from '../schema/kinds.js'
import type { Key, SchemaNode } from '../schema/node.js'
import { tracking } from '../schema/reactive.js'
import { messageOf } from '../schema/schema-error.js'
import { print, showViolation } from './console.js'
import { Log, type Entry, type FaultRecord } from './log.js'
import { takeSnapshot } from './snapshot.js'
import { appFrames, capture, type Callable, type Trace } from './stack.js'
import type { Frame, Mode, Violation } from './violation.js'

export type Listener = (violation: Violation) => unknown

/** Something wrong, before it is known to be new. The words are only made if it is. */
export interface Finding extends Faults {
  kind: Violation['kind']
  subject: string
  action?: string
  mode: Mode
  value: unknown
  describe(): Description
  /** The stack, if it was captured earlier. Else it is captured now, above `above`. */
  trace?: Trace
  above?: Callable
  /** The caller throws it, so the console need not show it. */
  thrown?: boolean
  /** One violation, whatever the call site. */
  anywhere?: boolean
  /** Set by the reporter if it was one of a flood. */
  flood?: FaultRecord
}

export interface Description {
  type: string
  /** Follows the subject: "argument 1 is not an Item". */
  headline: string
  node?: SchemaNode
  showPlace?: (path: Key[]) => string
  /** The headline says it all, and the issue only repeats it. */
  complete?: boolean
}

const MOST_ISSUES = 50
const MOST_SHAPES_IN_KEY = 50
/** In a flood, the call site of one repeat in so many is looked up. */
const FLOOD = { hits: 200, withinMs: 1000, sampleEvery: 503 }
/** Listeners that cause new violations are cut off after this many in a row. */
const MOST_CHAINED_NOTICES = 100

function faultKey({ kind, subject, action = '', faults }: Finding): string {
  let shapes: string
  if (faults.length === 1) shapes = shapeOf(faults[0]!)
  else {
    const distinct = new Set<string>()
    for (const fault of faults) if (distinct.add(shapeOf(fault)).size >= MOST_SHAPES_IN_KEY) break
    shapes = [...distinct].sort().join('\0')
  }
  const first = faults[0]
  // Argument 1 and argument 2 are different faults, though their indexes are folded.
  const detail =
    kind === 'argument'
      ? first?.path[0]
      : kind === 'schema' || kind === 'port'
        ? first?.error.message
        : action
  return clip(`${kind}\0${subject}\0${detail}\0${shapes}`, 4000)
}

function siteOf([frame]: Frame[]): string {
  // A dev server stamps a module's URL anew on each hot reload.
  return frame
    ? `${frame.file.replace(/\bt=\d+&?/, '').replace(/\?$/, '')}:${frame.line}:${frame.column}`
    : ''
}

/** Turns findings into violations, and tells the log, the console and the listeners. */
export class Reporter {
  readonly log = new Log()
  readonly listeners = new Set<Listener>()
  printing = true
  redact: Redact = []
  private lastId = 0
  private notices?: Violation[]

  report(finding: Finding): Violation {
    const { log } = this
    const now = Date.now()
    const key = faultKey(finding)
    const record = log.records.get(key)
    if (record && !finding.thrown) {
      if (this.countInFlood(record, finding.mode)) return (finding.flood = record).latest.violation
      record.hitsInWindow++
      if (finding.anywhere) return this.repeat(record.latest, finding.mode, now)
    }

    const stack = appFrames(finding.trace ?? capture(finding.above))
    const site = finding.anywhere ? '' : siteOf(stack)
    const known = record?.bySite.get(site)
    if (known && !finding.thrown) return this.repeat((record!.latest = known), finding.mode, now)

    const entry = tracking.pause(() => this.createEntry(finding, stack, now))
    if (known) {
      // What is thrown must tell of this call's value, not of the first one's.
      const { id, count, firstSeen } = known.violation
      entry.violation = { ...entry.violation, id, count, firstSeen }
      return this.repeat(Object.assign(known, entry), finding.mode, now)
    }
    entry.violation.id = String(++this.lastId)
    log.add(key, site, entry)
    if (this.printing && !finding.thrown) {
      print(finding.mode === 'throw' ? 'error' : 'warn', showViolation(entry.violation))
    }
    this.notify(entry.violation)
    return entry.violation
  }

  /** Counts a repeat without looking up its call site, and says so, if the fault is flooding. */
  countInFlood(record: FaultRecord, mode: Mode): boolean {
    const now = Date.now()
    if (now - record.windowStart > FLOOD.withinMs) {
      record.windowStart = now
      record.hitsInWindow = 0
    }
    const hits = record.hitsInWindow
    if (hits < FLOOD.hits || hits % FLOOD.sampleEvery === 0 || !this.log.entries.has(record.latest))
      return false
    record.hitsInWindow++
    this.repeat(record.latest, mode, now)
    return true
  }

  private repeat(entry: Entry, mode: Mode, now: number): Violation {
    const { violation } = entry
    violation.count++
    violation.lastSeen = now
    violation.mode = mode
    entry.revision = ++this.log.revision
    return violation
  }

  private createEntry(finding: Finding, stack: Frame[], now: number): Entry {
    const { kind, subject, action, mode } = finding
    const { type, headline, node, showPlace, complete } = finding.describe()
    // The argument of `setToken` and the result of the getter `token` have no key of their own.
    const namedSecret =
      kind !== 'state' && isSecretKey(subject.slice(subject.lastIndexOf('.') + 1), this.redact)
    const secrecy = new Secrecy(this.redact, [node], namedSecret ? 2 : 0)
    const { issues, sentences, lines } = explain(finding, secrecy, MOST_ISSUES, showPlace)
    const { value, gaps } = takeSnapshot(
      finding.value,
      issues.map((issue) => issue.path),
      secrecy,
    )
    if (complete) issues[0]!.message = headline
    const message = [`${oneLine(subject)}: ${headline}`, ...(complete ? [] : lines)].join('\n  ')
    const violation: Violation = {
      id: '',
      kind,
      subject,
      ...(action !== undefined && { action }),
      type,
      message,
      issues,
      value,
      stack,
      mode,
      count: 1,
      firstSeen: now,
      lastSeen: now,
    }
    return { violation, sentences, gaps, node, revision: ++this.log.revision }
  }

  private notify(violation: Violation): void {
    if (this.notices) {
      if (this.notices.length < MOST_CHAINED_NOTICES) this.notices.push(violation)
      return
    }
    const complain = (thrown: unknown): void => {
      if (this.printing)
        print('error', `[storeguard] An onViolation listener failed: ${messageOf(thrown)}`)
    }
    for (const notice of (this.notices = [violation])) {
      for (const listener of [...this.listeners]) {
        try {
          const result = tracking.pause(() => listener(notice))
          if (isThenable(result)) result.then(undefined, complain)
        } catch (thrown) {
          complain(thrown)
        }
      }
    }
    this.notices = undefined
  }
}
