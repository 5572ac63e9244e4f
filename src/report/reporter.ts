import type { Redact } from '../explain/redactor.js'
import { tracking } from '../schema/globals.js'
import { messageOf } from '../schema/schema-error.js'
import { print, showViolation } from './console.js'
import type { ReportOptions, ViolationDraft } from './draft.js'
import { fingerprintOf, lineOf } from './fingerprint.js'
import { appFrames } from './frames.js'
import { Listeners } from './listeners.js'
import { Log, type LoggedViolation } from './log.js'
import { traceOf } from './stack.js'
import type { Violation } from './violation.js'
import { writeUp } from './write-up.js'

/** Where one guard's violations go: to the log, the console and the listeners. */
export class Reporter {
  readonly log = new Log()
  /** The `log` option. */
  printing = true
  /** The `redact` option. */
  redact: Redact = []
  readonly listeners = new Listeners((thrown) => {
    if (this.printing)
      print('error', `[storeguard] An onViolation listener failed: ${messageOf(thrown)}`)
  })

  /** Counts a draft that repeats a violation. Any other is logged, printed and told to listeners. */
  report(draft: ViolationDraft, { subject, mode, callSite, thrown }: ReportOptions): Violation {
    const { log } = this
    const now = Date.now()
    const fingerprint = fingerprintOf(draft, subject)
    // An error must tell of this call's value, so throw mode writes up even a repeat.
    const mayReuseWords = mode !== 'throw'

    const flooding = mayReuseWords && log.absorbFlood(fingerprint, now)
    if (flooding) {
      log.count(flooding, mode, now)
      return flooding.violation
    }

    const stack = appFrames(traceOf(callSite))
    const key = draft.sameFromAnyLine ? fingerprint : fingerprint + lineOf(stack)
    const known = log.entries.get(key)
    let entry: LoggedViolation
    if (known && mayReuseWords) {
      entry = known
    } else {
      const { fields, ...forPanel } = tracking.pause(() => writeUp(draft, subject, this.redact))
      const violation: Violation = {
        id: known?.violation.id ?? log.nextId(),
        kind: draft.kind,
        subject,
        ...(draft.action !== undefined && { action: draft.action }),
        ...fields,
        stack,
        mode,
        count: known?.violation.count ?? 0,
        firstSeen: known?.violation.firstSeen ?? now,
        lastSeen: now,
      }
      entry = { violation, fingerprint, revision: log.revision, ...forPanel }
    }
    log.count(entry, mode, now)
    log.put(key, entry, now)

    if (!known) this.announce(entry.violation, { thrown })
    return entry.violation
  }

  private announce(violation: Violation, { thrown }: { thrown: boolean }): void {
    if (this.printing && !thrown)
      print(violation.mode === 'throw' ? 'error' : 'warn', showViolation(violation))
    this.listeners.notify(violation)
  }
}
