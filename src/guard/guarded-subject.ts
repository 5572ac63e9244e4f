import { findRawIssues } from '../explain/raw-issues.js'
import { sentenceDraft, type ViolationDraft } from '../report/draft.js'
import type { CallSite } from '../report/stack.js'
import { ViolationError, type Mode, type Violation } from '../report/violation.js'
import type { Validate, ValidatorError } from '../schema/node.js'
import { EvalForbiddenError, SchemaError } from '../schema/schema-error.js'
import { configRevision } from '../schema/globals.js'
import type { GuardContext } from './context.js'
import { mismatchPhrase } from './label.js'
import type { LazyValidator } from './lazy-validator.js'

/** What a single checked value is called in a headline. */
const VALUE_NOUNS = {
  value: 'the value',
  return: 'the result',
  this: '"this"',
  getter: 'the getter',
}

export type ValueKind = keyof typeof VALUE_NOUNS

/** One value that a validator has refused, or could not check because its type is broken. */
export interface Mismatch {
  kind: ValueKind
  validator: LazyValidator
  value: unknown
  errors: ValidatorError[] | SchemaError
}

export interface ThrowOptions {
  callSite?: CallSite
  /** False where no caller could catch an error, as in a microtask. Default: true. */
  canThrow?: boolean
}

/**
 * Something that is guarded under a name: a function, a store, the action `cart.add`. Modes are set
 * by that name, so this is where a failed check becomes a warning or an error.
 */
export class GuardedSubject {
  mode: Mode = 'warn'
  /** The global revision at which `mode` was read. While they are equal, `mode` is current. */
  revision = -1
  /** Where its violations are counted for the panel's list of stores. */
  tally?: { violations: number }

  /** @param advisory It only ever warns, even in throw mode, and its violations fail no test. */
  constructor(
    readonly context: GuardContext,
    readonly subject: string,
    readonly advisory = false,
  ) {}

  /** False in bypass mode. Reading it also brings `mode` up to date. */
  get active(): boolean {
    if (this.revision !== configRevision.current) this.refresh()
    return this.mode !== 'bypass'
  }

  /** Catches up with a change to the modes or the types. */
  refresh(): void {
    this.revision = configRevision.current
    const mode = this.context.modes.of(this.subject)
    this.mode = this.advisory && mode === 'throw' ? 'warn' : mode
  }

  /** Compiles a type now, so that hints about it are given even if every value passes. */
  prepare(validator: LazyValidator): Validate {
    const { validate } = validator
    for (const hint of validator.owner.takeHints())
      this.logOnce(hint, { rule: 'hint', type: validator.label })
    return validate
  }

  /**
   * Logs the violation and never throws. With `thrown`, the caller will, so it is not printed.
   *
   * @returns Nothing if ignore rules match all its issues.
   */
  log(
    draft: ViolationDraft,
    {
      callSite,
      thrown = false,
      mode = this.mode,
    }: { callSite?: CallSite; thrown?: boolean; mode?: Mode },
  ): Violation | undefined {
    const violation = this.context.reporter.report(draft, {
      subject: this.subject,
      mode,
      callSite,
      thrown,
      advisory: this.advisory,
    })
    if (violation && this.tally) this.tally.violations++
    return violation
  }

  /** Logs the violation, and throws it in throw mode. */
  report(draft: ViolationDraft, { callSite, canThrow = true }: ThrowOptions): void {
    const thrown = canThrow && this.mode === 'throw'
    const violation = this.log(draft, { callSite, thrown })
    if (thrown && violation) throw new ViolationError(violation)
  }

  /** Reports that a type is unknown or broken. `type` is its label. */
  reportSchemaError(error: SchemaError, options: ThrowOptions & { type: string }): void {
    const { type, callSite } = options
    // Under a Content Security Policy every type fails alike, and the app should run on.
    if (error instanceof EvalForbiddenError)
      this.logOnce(error.message, { rule: 'schema', type, callSite })
    else this.report(schemaDraft(error.message, { rule: 'schema', type }), options)
  }

  reportMismatch({ kind, validator, value, errors }: Mismatch, options: ThrowOptions): void {
    if (errors instanceof SchemaError) {
      this.reportSchemaError(errors, { ...options, type: validator.label })
      return
    }
    const { rawIssues, uncounted } = findRawIssues(errors)
    const describe: ViolationDraft['describe'] = () => ({
      type: validator.label,
      headline: `${VALUE_NOUNS[kind]} ${mismatchPhrase(validator.label)}`,
      node: validator.node,
    })
    const findIssues: ViolationDraft['findIssues'] = () => validator.issuesOf(value)
    this.report({ kind, value, rawIssues, uncounted, describe, findIssues }, options)
  }

  /** Warns once per guard, whatever the mode and however many subjects have the same to say. */
  logOnce(message: string, options: { rule: string; type: string; callSite?: CallSite }): void {
    const { givenNotices } = this.context
    if (givenNotices.has(message)) return
    givenNotices.set(message, true)
    this.log(schemaDraft(message, options), { callSite: options.callSite, mode: 'warn' })
  }
}

function schemaDraft(
  message: string,
  { rule, type }: { rule: string; type: string },
): ViolationDraft {
  return { ...sentenceDraft(message, { kind: 'schema', rule, type }), sameFromAnyLine: true }
}
