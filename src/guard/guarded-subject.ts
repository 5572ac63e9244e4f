import { findRawIssues, type RawIssue } from '../explain/raw-issues.js'
import { matchesOutline, outline } from '../report/flood.js'
import type { FaultRecord } from '../report/log.js'
import type { Description, Finding } from '../report/draft.js'
import { countInFlood, report } from '../report/reporter.js'
import type { CallSite } from '../report/stack.js'
import { ViolationError, type Mode, type Violation } from '../report/violation.js'
import { revision } from '../validate/type-resolver.js'
import type { ValidatorError } from '../schema/node.js'
import { EvalForbiddenError, SchemaError } from '../schema/schema-error.js'
import type { GuardContext } from './context.js'
import { mismatchPhrase } from './label.js'
import { ownerOf, type LazyValidator } from './lazy-validator.js'

/** A finding without what the site knows by itself. */
export type Complaint = Omit<Finding, 'subject' | 'mode' | 'thrown' | 'origin'>

/** A guarded subject: it knows its mode, and reports and throws accordingly. */
export class GuardedSubject {
  /** The revision at which `mode` was read. */
  revision = -1
  mode: Mode = 'warn'
  /** Counts violations, for the panel's list of stores. */
  tally?: { violations: number }
  flood?: { kind: Violation['kind']; errors: ValidatorError[]; record: FaultRecord }

  constructor(
    readonly core: GuardContext,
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

  /** Logs the violation, and returns it. */
  log(complaint: Complaint, origin: CallSite, thrown: boolean, mode = this.mode): Violation {
    if (this.tally) this.tally.violations++
    return report(
      this.core.reporter,
      Object.assign(complaint, { subject: this.subject, mode, thrown, origin }),
    )
  }

  /** Logs the violation, and in throw mode throws it, unless no caller could take the error. */
  fail(complaint: Complaint, origin: CallSite, canThrow = true): void {
    const thrown = canThrow && this.mode === 'throw'
    const violation = this.log(complaint, origin, thrown)
    if (thrown) throw new ViolationError(violation)
  }

  failSchema(error: SchemaError, type: string, origin: CallSite, canThrow?: boolean): void {
    const complaint = schemaComplaint(error.message, type)
    if (error instanceof EvalForbiddenError) tellOnce(this, error.message, complaint, origin)
    else this.fail(complaint, origin, canThrow)
  }

  /** `what` names the value in the headline: "the result". */
  failValue(
    kind: Violation['kind'],
    what: string,
    slot: LazyValidator,
    value: unknown,
    errors: ValidatorError[] | SchemaError,
    origin: CallSite,
  ): void {
    if (errors instanceof SchemaError) return this.failSchema(errors, slot.label, origin)
    if (countedInFlood(this, kind, errors)) return
    this.failErrors(kind, value, errors, origin, () => ({
      type: slot.label,
      headline: `${what} ${mismatchPhrase(slot.label)}`,
      node: slot.node,
    }))
  }

  failErrors(
    kind: Violation['kind'],
    value: unknown,
    errors: ValidatorError[],
    origin: CallSite,
    describe: (faults: RawIssue[]) => Description,
  ): void {
    const complaint: Complaint = { kind, value, describe, ...findRawIssues(errors) }
    this.fail(complaint, origin)
    const known = complaint.flood && outline(errors)
    if (known) this.flood = { kind, errors: known, record: complaint.flood! }
  }
}

/** A fault that floods is known by its errors alone, with no faults or key made of them. */
export function countedInFlood(
  site: GuardedSubject,
  kind: Violation['kind'],
  errors: ValidatorError[],
): boolean {
  const { flood, mode } = site
  const { log } = site.core.reporter
  const counted =
    flood?.kind === kind &&
    mode === 'warn' &&
    matchesOutline(errors, flood.errors) &&
    log.records.get(flood.record.latest.faultKey!) === flood.record &&
    countInFlood(log, flood.record, mode, Date.now())
  if (counted && site.tally) site.tally.violations++
  return counted
}

/** Compiles a type now, so that its hints are told even if every value passes. */
export function prepare(site: GuardedSubject, slot: LazyValidator): LazyValidator['validate'] {
  const { validate } = slot
  for (const hint of ownerOf(slot).takeHints())
    tellOnce(site, hint, schemaComplaint(hint, slot.label, 'hint'), undefined)
  return validate
}

function tellOnce(
  site: GuardedSubject,
  notice: string,
  complaint: Complaint,
  origin: CallSite,
): void {
  const { told } = site.core
  if (told.has(notice)) return
  told.set(notice, true)
  site.log(complaint, origin, false, 'warn')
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
    rawIssues: [{ path: [], rule, error: { keyword: 'standard', schema: rule, message } }],
    value: null,
    describe: () => ({ type, headline: message, complete: true }),
  }
}

function schemaComplaint(message: string, type: string, rule = 'schema'): Complaint {
  return { ...plainComplaint('schema', rule, message, type), anywhere: true }
}
