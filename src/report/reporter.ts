import { shapeOf } from '../explain/raw-issues.js'
import type { Redact } from '../explain/redactor.js'
import { clip } from '../explain/words.js'
import { isThenable } from '../schema/kinds.js'
import { tracking } from '../schema/reactive.js'
import { messageOf } from '../schema/schema-error.js'
import { print, showViolation } from './console.js'
import { entryFor, type Finding } from './draft.js'
import { createLog, trim, type FaultRecord, type Log } from './log.js'
import { appFrames, traceOf } from './stack.js'
import type { Frame, Mode, Violation } from './violation.js'

export type Listener = (violation: Violation) => unknown

/** Where one guard's violations go: the log, the console and the listeners. */
export interface Reporter {
  log: Log
  listeners: Set<Listener>
  printing: boolean
  redact: Redact
  lastId: number
  /** While listeners are being called: the violations that they are to hear of. */
  notices?: Violation[]
}

const MAX_SHAPES_IN_KEY = 50
const FLOOD_HITS = 200
const FLOOD_WINDOW_MS = 1000
/** In a flood, the call site of one repeat in so many is looked up. */
const FLOOD_SAMPLE_EVERY = 503
/** Listeners that cause new violations are cut off after this many in a row. */
const MAX_CHAINED_NOTICES = 100

function keyOf({ kind, subject, action = '', rawIssues }: Finding): string {
  const shapes = [...new Set(rawIssues.map(shapeOf))].slice(0, MAX_SHAPES_IN_KEY).sort()
  const first = rawIssues[0]
  // Argument 1 and argument 2 are different faults, though their indexes are folded.
  const detail =
    kind === 'argument'
      ? first?.path[0]
      : kind === 'schema' || kind === 'port'
        ? first?.error.message
        : action
  return clip([kind, subject, detail, ...shapes].join('\0'), 4000)
}

function siteOf([frame]: Frame[]): string {
  // A dev server stamps a module's URL anew on each hot reload.
  const file = frame?.file.replace(/\bt=\d+&?/, '').replace(/\?$/, '')
  return `${file}:${frame?.line}:${frame?.column}`
}

export function createReporter(): Reporter {
  return { log: createLog(), listeners: new Set(), printing: true, redact: [], lastId: 0 }
}

function count(log: Log, record: FaultRecord, mode: Mode, now: number): void {
  const { violation } = record.latest
  record.hitsInWindow++
  violation.mode = mode
  violation.count++
  violation.lastSeen = now
  record.latest.revision = ++log.revision
}

/** Counts a repeat without looking up its call site, and says so, if the fault is flooding. */
export function countInFlood(log: Log, record: FaultRecord, mode: Mode, now: number): boolean {
  if (now - record.windowStart > FLOOD_WINDOW_MS) {
    record.windowStart = now
    record.hitsInWindow = 0
  }
  const hits = record.hitsInWindow
  if (hits < FLOOD_HITS || hits % FLOOD_SAMPLE_EVERY === 0) return false
  count(log, record, mode, now)
  return true
}

function notify(reporter: Reporter, violation: Violation): void {
  const { notices, listeners } = reporter
  if (notices) {
    if (notices.length < MAX_CHAINED_NOTICES) notices.push(violation)
    return
  }
  const complain = (thrown: unknown): void => {
    if (reporter.printing)
      print('error', `[storeguard] An onViolation listener failed: ${messageOf(thrown)}`)
  }
  for (const notice of (reporter.notices = [violation])) {
    for (const listener of [...listeners]) {
      try {
        const result = tracking.pause(() => listener(notice))
        if (isThenable(result)) result.then(undefined, complain)
      } catch (thrown) {
        complain(thrown)
      }
    }
  }
  reporter.notices = undefined
}

/** Counts a known finding, or makes a violation of a new one and tells of it. */
export function report(reporter: Reporter, finding: Finding): Violation {
  const { log } = reporter
  const { mode, thrown } = finding
  const now = Date.now()
  const faultKey = keyOf(finding)
  const record = log.records.get(faultKey) ?? ({ windowStart: now, hitsInWindow: 0 } as FaultRecord)
  // What may be thrown must tell of this call's value, not of the first one's.
  const mayRepeat = mode !== 'throw'
  if (mayRepeat && countInFlood(log, record, mode, now)) {
    finding.flood = record
    return record.latest.violation
  }

  const stack = appFrames(traceOf(finding.origin))
  const key = faultKey + (finding.anywhere ? '' : siteOf(stack))
  const known = log.entries.get(key)
  const entry =
    known && mayRepeat ? known : tracking.pause(() => entryFor(finding, stack, reporter.redact))
  const { violation } = entry
  violation.id = known?.violation.id ?? String(++reporter.lastId)
  violation.count = known?.violation.count ?? 0
  violation.firstSeen = known?.violation.firstSeen ?? now
  entry.faultKey = faultKey
  record.latest = entry
  log.entries.set(key, entry)
  log.records.set(faultKey, record)
  count(log, record, mode, now)
  if (!known) {
    trim(log)
    if (reporter.printing && !thrown)
      print(mode === 'throw' ? 'error' : 'warn', showViolation(violation))
    notify(reporter, violation)
  }
  return violation
}
