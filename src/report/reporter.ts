// A check hands in a draft. Ignore rules take out the issues that they match. What is left either
// repeats a logged violation, and is counted, or is put into words and logged. A new violation is
// printed unless it is an echo: it follows from an earlier one's bad value (causes.ts), or holds no
// lie that is news (lies.ts).
import { expectationOf } from '../explain/expectation.js'
import type { RawIssue } from '../explain/raw-issues.js'
import type { Masking } from '../explain/secret-keys.js'
import { tracking } from '../schema/globals.js'
import { messageOf } from '../schema/schema-error.js'
import { Causes, evidenceOf, type Evidence } from './causes.js'
import { print, showViolation } from './console.js'
import { locateValues, startingWith, type ReportOptions, type ViolationDraft } from './draft.js'
import { appFrames, originalFrames } from './frames.js'
import { IgnoreList } from './ignore/ignore-list.js'
import { Lies, type Lie } from './lies.js'
import { Listeners } from './listeners.js'
import { Log, type LoggedViolation } from './log.js'
import { currentObserver } from './observer.js'
import { originOf, type Origin } from './origin.js'
import { traceOf } from './stack.js'
import type { Frame, Violation } from './violation.js'
import { writeUp } from './write-up.js'

const MAX_SEARCHES_IN_A_LOOP = 5

/** One report of a draft, with what the reporter has worked out about it. */
interface Occurrence extends ReportOptions {
  fingerprint: string
  now: number
}

/** What a draft's place in the log is found by. */
interface LogLookup {
  /** Equal for drafts that would get the same message. */
  rowKey: string
  evidence: Evidence
  /** If all its lies are known: the violation that has reported the first of them. */
  firstReportId?: string
  /** False if it will be put into words even as a repeat. */
  mayRepeat: boolean
}

/** Where a draft belongs in the log. */
interface LogPosition {
  key: string
  origin?: Origin
  cause?: string
}

/** Where one guard's violations go: to the log, the console and the listeners. */
export class Reporter {
  readonly log = new Log()
  readonly ignored = new IgnoreList(this.log)
  readonly causes = new Causes(this.log)
  private readonly lies = new Lies(this.log)
  /** By row: how many origins were searched for since the app last waited, and the latest one. */
  private readonly searches = new Map<string, { count: number; origin: Origin }>()
  /** Is called first. The checks of replies use it to run what they have put off. */
  beforeReport?: (subject: string) => void
  /** Hears of each report, repeats too. A page of a dev server uses it to mark rows as mended. */
  onReport?: (entry: LoggedViolation, draft: ViolationDraft) => void
  /** The `log` option. */
  printing = true
  /** The `redact` and `unmask` options. */
  readonly masking: Masking = { redact: [], unmask: [] }
  readonly listeners = new Listeners((thrown) => {
    if (this.printing)
      print('error', `[storeguard] An onViolation listener failed: ${messageOf(thrown)}`)
  })

  /** Reports the draft's issues that no ignore rule matches. If that leaves none, returns nothing. */
  report(draft: ViolationDraft, options: ReportOptions): Violation | undefined {
    this.beforeReport?.(options.subject)
    const rawIssues = this.ignored.remainingIssues(draft, options.subject)
    if (rawIssues === draft.rawIssues) return this.reportAll(draft, options)
    return rawIssues.length ? this.reportAll({ ...draft, rawIssues }, options) : undefined
  }

  /** Counts a draft that repeats a violation. Any other is logged, printed and told to listeners. */
  reportAll(draft: ViolationDraft, options: ReportOptions): Violation {
    const { subject, mode, thrown } = options
    const now = Date.now()
    locateValues(draft)
    const fingerprint = this.lies.fingerprintOf(draft, subject)
    // An error must tell of this call's value, so in throw mode no repeat is merely counted.
    const flooding = mode === 'throw' ? undefined : this.log.absorbFlood(fingerprint, now)
    const evidence = tracking.pause(() => evidenceOf(draft, subject))
    const entry =
      flooding ??
      tracking.pause(() => this.logEntry(draft, evidence, { ...options, fingerprint, now }))
    const { violation } = entry
    const hasComeBack = violation.mended
    if (hasComeBack) delete violation.mended
    this.log.count(entry, mode, now)
    this.onReport?.(entry, draft)
    this.causes.remember(evidence, entry)
    const failsTest = !violation.advisory && currentObserver()?.reported(violation, this.log)
    if (violation.count > 1 && !hasComeBack) return violation

    if (this.printing && !thrown && !failsTest && !violation.cause && !violation.warnedByVue)
      print(mode === 'throw' ? 'error' : 'warn', showViolation(violation))
    this.listeners.notify(violation)
    return violation
  }

  /** Finds the entry that the draft repeats, or adds one. */
  private logEntry(
    given: ViolationDraft,
    givenEvidence: Evidence,
    occurrence: Occurrence,
  ): LoggedViolation {
    const { log } = this
    const { subject, fingerprint, mode, now } = occurrence
    const stack = appFrames(traceOf(occurrence.callSite))
    const line = given.sameFromAnyLine ? '' : lineOf(stack)
    const { type, node } = given.describe(given.rawIssues)
    const lies = this.lies.identify(given, { subject, node, line })
    const firstReportOf = (rawIssue: RawIssue): string | undefined =>
      this.lies.firstReportOf(lies.get(rawIssue)!)

    const news = given.rawIssues.filter((rawIssue) => !firstReportOf(rawIssue))
    const draft = startingWith(news, given)
    const evidence = draft === given ? givenEvidence : evidenceOf(draft, subject)
    // After an edit to the type, the same mistake needs another message.
    const expectations = new Set(given.rawIssues.map(({ error }) => expectationOf(error)))
    const rowKey = [fingerprint, line, type, ...[...expectations].sort()].join('\0')
    const firstReportId =
      news.length || !draft.rawIssues[0] ? undefined : firstReportOf(draft.rawIssues[0])
    const { key, origin, cause } = this.place(draft, {
      rowKey,
      evidence,
      firstReportId,
      mayRepeat: mode !== 'throw',
    })

    let entry = log.entries.get(key)
    // A thrown repeat takes the earlier violation's place, and carries on its id and count.
    if (!entry || mode === 'throw') {
      const earlier = entry?.violation
      const unmasked = { subject, stack: originalFrames(stack), origin }
      const { fields, rawIssues, ...forPanel } = writeUp(draft, unmasked, this.masking)
      const violation: Violation = {
        id: earlier?.id ?? log.nextId(),
        kind: draft.kind,
        ...(draft.action !== undefined && { action: draft.action }),
        ...fields,
        ...(cause && { cause }),
        ...(draft.warnedByVue && { warnedByVue: true }),
        ...(occurrence.advisory && { advisory: true }),
        mode,
        count: earlier?.count ?? 0,
        firstSeen: earlier?.firstSeen ?? now,
        lastSeen: now,
      }
      entry = {
        violation,
        fingerprint,
        revision: log.revision,
        lies: rawIssues.map((rawIssue): Lie => lies.get(rawIssue)!),
        file: draft.file,
        origin,
        ...forPanel,
      }
    }
    log.put(key, entry, now)
    if (!cause) this.lies.remember(lies.values(), entry.violation.id)
    return entry
  }

  /**
   * One line may meet a fault in two requests, echo two causes, or be a cause itself later. Each has
   * an entry of its own, so that an entry is true of all that it counts.
   */
  private place(
    draft: ViolationDraft,
    { rowKey, evidence, firstReportId, mayRepeat }: LogLookup,
  ): LogPosition {
    const { log, causes } = this
    const placeWith = (origin: Origin | undefined, found: string | undefined): LogPosition => {
      const key = origin ? [rowKey, origin.label, origin.status].join('\0') : rowKey
      const own = log.entries.get(key)?.violation
      const cause = found ?? (own ? undefined : firstReportId)
      // The same value, checked again by the same line, is a repeat and not its own echo.
      return !cause || cause === own?.id
        ? { key, origin }
        : { key: `${key}\0${cause}`, origin, cause }
    }
    const found = this.namedCause(draft) ?? causes.find(evidence)
    const placeBy = (origin: Origin | undefined): LogPosition =>
      placeWith(origin, found ?? causes.findByOrigin(evidence, origin))

    // A search may take milliseconds. A repeat does without if its row names no origin, or in a loop.
    const earlier = this.searches.get(rowKey)
    if (mayRepeat && !evidence.isReply && !draft.origin) {
      const isInLoop = earlier && earlier.count >= MAX_SEARCHES_IN_A_LOOP
      const repeated = [...(isInLoop ? [placeBy(earlier.origin)] : []), placeBy(undefined)].find(
        ({ key }) => log.entries.has(key),
      )
      if (repeated) return repeated
    }

    const origin = originOf(evidence.badValues[0], draft.origin)
    if (origin) {
      if (!this.searches.size) void Promise.resolve().then(() => this.searches.clear())
      this.searches.set(rowKey, { count: (earlier?.count ?? 0) + 1, origin })
    }
    return placeBy(origin)
  }

  private namedCause({ cause }: ViolationDraft): string | undefined {
    const id = cause?.cause ?? cause?.id
    return id !== undefined && this.log.has(id) ? id : undefined
  }
}

/** The position of the stack's first frame. */
function lineOf([frame]: Frame[]): string {
  if (!frame) return ''
  // A dev server stamps a module's URL anew on each hot reload.
  const file = frame.file.replace(/\bt=\d+&?/, '').replace(/\?$/, '')
  return `${file}:${frame.line}:${frame.column}`
}
