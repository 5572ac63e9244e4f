import type { Masking } from '../explain/secret-keys.js'
import { BoundedMap } from '../schema/bounded-map.js'
import { tracking } from '../schema/globals.js'
import { messageOf } from '../schema/schema-error.js'
import { Causes, evidenceOf, type Evidence } from './causes.js'
import { print, showViolation } from './console.js'
import type { ReportOptions, ViolationDraft } from './draft.js'
import { fingerprintOf, lineOf } from './fingerprint.js'
import { appFrames, originalFrames } from './frames.js'
import { IgnoreList } from './ignore/ignore-list.js'
import { Listeners } from './listeners.js'
import { Log, type LoggedViolation } from './log.js'
import { currentObserver } from './observer.js'
import { originOf, type Origin } from './origin.js'
import { traceOf } from './stack.js'
import type { Violation } from './violation.js'
import { writeUp, type WriteUp } from './write-up.js'

const MAX_REMEMBERED_ORIGINS = 500

/** One report of a draft, with what the reporter has worked out about it. */
interface Occurrence extends ReportOptions {
  fingerprint: string
  evidence: Evidence
  now: number
}

/** Where one guard's violations go: to the log, the console and the listeners. */
export class Reporter {
  readonly log = new Log()
  readonly ignored = new IgnoreList(this.log)
  readonly causes = new Causes(this.log)
  /** By fingerprint and line: the origin by which its latest echo was known. Repeats need no search. */
  private readonly originsOfEchoes = new BoundedMap<string, Origin>(MAX_REMEMBERED_ORIGINS)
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
    const rawIssues = this.ignored.remainingIssues(draft, options.subject)
    if (rawIssues === draft.rawIssues) return this.reportAll(draft, options)
    return rawIssues.length ? this.reportAll({ ...draft, rawIssues }, options) : undefined
  }

  /** Counts a draft that repeats a violation. Any other is logged, printed and told to listeners. */
  reportAll(draft: ViolationDraft, options: ReportOptions): Violation {
    const { subject, mode, thrown } = options
    const now = Date.now()
    const fingerprint = fingerprintOf(draft, subject)
    const evidence = tracking.pause(() => evidenceOf(draft, subject))
    // An error must tell of this call's value, so in throw mode no repeat is merely counted.
    const flooding = mode === 'throw' ? undefined : this.log.absorbFlood(fingerprint, now)
    const entry = flooding ?? this.logEntry(draft, { ...options, fingerprint, evidence, now })
    const { violation } = entry
    const hasComeBack = violation.mended
    if (hasComeBack) delete violation.mended
    this.log.count(entry, mode, now)
    this.onReport?.(entry, draft)
    this.causes.remember(evidence, violation)
    const failsTest = currentObserver()?.reported(violation, this.log)
    if (violation.count > 1 && !hasComeBack) return violation

    if (this.printing && !thrown && !failsTest && !violation.cause)
      print(mode === 'throw' ? 'error' : 'warn', showViolation(violation))
    this.listeners.notify(violation)
    return violation
  }

  /** Finds the entry that the draft repeats, or adds one. */
  private logEntry(draft: ViolationDraft, occurrence: Occurrence): LoggedViolation {
    const { log, causes } = this
    const { subject, fingerprint, evidence, mode, now } = occurrence
    const stack = appFrames(traceOf(occurrence.callSite))
    const lineKey = draft.sameFromAnyLine ? fingerprint : fingerprint + lineOf(stack)
    const putIntoWords = (): WriteUp =>
      tracking.pause(() => {
        // The search may take milliseconds, so it is left until the violation seems to be new.
        const origin = originOf(evidence.badValues[0], draft.origin)
        return writeUp(draft, { subject, stack: originalFrames(stack), origin }, this.masking)
      })

    let cause =
      this.namedCause(draft) ??
      causes.find(evidence) ??
      causes.findByOrigin(evidence, this.originsOfEchoes.get(lineKey))
    // The same value, checked again by the same line, is a repeat and not its own echo.
    if (cause === log.entries.get(lineKey)?.violation.id) cause = undefined

    const words = cause || log.entries.has(lineKey) ? undefined : putIntoWords()
    const origin = words?.fields.origin
    if (origin) {
      cause = causes.findByOrigin(evidence, origin)
      if (cause) this.originsOfEchoes.set(lineKey, origin)
    }

    // One line may echo two causes, or be a cause itself later. None must hide under another.
    const key = cause ? `${lineKey}\0${cause}` : lineKey
    const known = log.entries.get(key)
    const entry =
      known && mode !== 'throw'
        ? known
        : this.createEntry(draft, occurrence, {
            words: words ?? putIntoWords(),
            cause,
            earlier: known?.violation,
          })
    log.put(key, entry, now)
    return entry
  }

  private namedCause({ cause }: ViolationDraft): string | undefined {
    const id = cause?.cause ?? cause?.id
    return id !== undefined && this.log.has(id) ? id : undefined
  }

  /** With `earlier`, the entry takes that violation's place, and carries on its id and count. */
  private createEntry(
    draft: ViolationDraft,
    { mode, fingerprint, now }: Occurrence,
    { words, cause, earlier }: { words: WriteUp; cause?: string; earlier?: Violation },
  ): LoggedViolation {
    const { fields, ...forPanel } = words
    const violation: Violation = {
      id: earlier?.id ?? this.log.nextId(),
      kind: draft.kind,
      ...(draft.action !== undefined && { action: draft.action }),
      ...fields,
      ...(cause && { cause }),
      mode,
      count: earlier?.count ?? 0,
      firstSeen: earlier?.firstSeen ?? now,
      lastSeen: now,
    }
    return { violation, fingerprint, revision: this.log.revision, ...forPanel }
  }
}
