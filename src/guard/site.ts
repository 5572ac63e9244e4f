import { findFaults, type Fault } from '../explain/faults.js'
import { matchesOutline, outline } from '../report/flood.js'
import type { FaultRecord } from '../report/log.js'
import type { Description, Finding } from '../report/reporter.js'
import type { Callable, Trace } from '../report/stack.js'
import { ViolationError, type Mode, type Violation } from '../report/violation.js'
import { revision } from '../schema/catalog.js'
import type { RawError } from '../schema/node.js'
import { EvalForbiddenError, SchemaError } from '../schema/schema-error.js'
import type { Core } from './core.js'
import { mismatchPhrase } from './label.js'
import type { Slot } from './slot.js'

/** Where the stack of a violation comes from: one taken earlier, or the frames above a function. */
export type Origin = Trace | Callable | undefined

/** A finding without what the site knows by itself. */
export type Complaint = Omit<Finding, 'subject' | 'mode' | 'thrown' | 'trace' | 'above'>

/** A guarded subject: it knows its mode, and reports and throws accordingly. */
export class Site {
  /** The revision at which `mode` was read. */
  revision = -1
  mode: Mode = 'warn'
  /** Counts violations, for the panel's list of stores. */
  tally?: { violations: number }
  private flood?: { kind: Violation['kind']; errors: RawError[]; record: FaultRecord }

  constructor(
    readonly core: Core,
    readonly subject: string,
  ) {}

  /** False in bypass mode. */
  get active(): boolean {
    if (this.revision !== revision.current) this.refresh()
    return this.mode !== 'bypass'
  }

  refresh(): void {
    this.revision = revision.current
    this.mode = this.core.modes.of(this.subject)
  }

  /** Compiles a type now, so that its hints are told even if every value passes. */
  prepare(slot: Slot): Slot['validate'] {
    const { validate } = slot
    for (const hint of slot.owner.takeHints()) {
      if (this.isFirstTime(hint))
        this.log(schemaComplaint(hint, slot.label, 'hint'), undefined, false, 'warn')
    }
    return validate
  }

  /** Logs the violation, and returns it. */
  log(complaint: Complaint, origin: Origin, thrown: boolean, mode = this.mode): Violation {
    if (this.tally) this.tally.violations++
    const finding = complaint as Finding
    finding.subject = this.subject
    finding.mode = mode
    finding.thrown = thrown
    if (typeof origin === 'function') finding.above = origin
    else finding.trace = origin
    return this.core.reporter.report(finding)
  }

  /** Logs the violation, and in throw mode throws it. */
  fail(complaint: Complaint, origin: Origin): void {
    const thrown = this.mode === 'throw'
    const violation = this.log(complaint, origin, thrown)
    if (thrown) throw new ViolationError(violation)
  }

  /** `canThrow` is false where no caller could take the error. */
  failSchema(error: SchemaError, type: string, origin: Origin, canThrow = true): void {
    const complaint = schemaComplaint(error.message, type)
    if (error instanceof EvalForbiddenError) {
      if (this.isFirstTime(error.message)) this.log(complaint, origin, false, 'warn')
    } else if (canThrow) this.fail(complaint, origin)
    else this.log(complaint, origin, false)
  }

  /** `what` names the value in the headline: "the result". */
  failValue(
    kind: Violation['kind'],
    what: string,
    slot: Slot,
    value: unknown,
    errors: RawError[] | SchemaError,
    origin: Origin,
  ): void {
    if (errors instanceof SchemaError) return this.failSchema(errors, slot.label, origin)
    if (this.countedInFlood(kind, errors)) return
    this.failErrors(kind, value, errors, origin, () => ({
      type: slot.label,
      headline: `${what} ${mismatchPhrase(slot.label)}`,
      node: slot.node,
    }))
  }

  failErrors(
    kind: Violation['kind'],
    value: unknown,
    errors: RawError[],
    origin: Origin,
    describe: (faults: Fault[]) => Description,
  ): void {
    const { faults, uncounted } = findFaults(errors)
    const complaint: Complaint = {
      kind,
      faults,
      uncounted,
      value,
      describe: () => describe(faults),
    }
    this.fail(complaint, origin)
    const known = complaint.flood && outline(errors)
    if (known) this.flood = { kind, errors: known, record: complaint.flood! }
  }

  /** A fault that floods is known by its errors alone, with no faults or key made of them. */
  countedInFlood(kind: Violation['kind'], errors: RawError[]): boolean {
    const { flood, mode } = this
    const counted =
      flood?.kind === kind &&
      mode === 'warn' &&
      matchesOutline(errors, flood.errors) &&
      this.core.reporter.countInFlood(flood.record, mode)
    if (counted && this.tally) this.tally.violations++
    return counted
  }

  private isFirstTime(notice: string): boolean {
    const { told } = this.core
    return !told.has(notice) && Boolean(told.set(notice, true))
  }
}

/** A complaint whose one sentence is its headline. */
export function plainComplaint(
  kind: Violation['kind'],
  rule: string,
  message: string,
  type: string,
): Complaint {
  return {
    kind,
    faults: [{ path: [], rule, error: { keyword: 'standard', schema: rule, message } }],
    uncounted: 0,
    value: null,
    describe: () => ({ type, headline: message, complete: true }),
  }
}

function schemaComplaint(message: string, type: string, rule = 'schema'): Complaint {
  return { ...plainComplaint('schema', rule, message, type), anywhere: true }
}
