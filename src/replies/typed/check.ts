// Checks replies against their TypeScript types, at the taps that the Vite plugin has put in.
import { countChecked } from '../../drift/checked.js'
import { findRawIssues, shapeOf, type RawIssue, type RawIssues } from '../../explain/raw-issues.js'
import { GuardedSubject } from '../../guard/guarded-subject.js'
import { mismatchPhrase } from '../../guard/label.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { InferredFile } from '../../inferred/app-types.js'
import type { InferredReply } from '../../inferred/messages.js'
import type { ViolationDraft } from '../../report/draft.js'
import { locator } from '../../report/locate.js'
import { originOf } from '../../report/origin.js'
import type { CallSite } from '../../report/stack.js'
import { ViolationError } from '../../report/violation.js'
import { tracking } from '../../schema/globals.js'
import type { SchemaNode } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { deliveryOf, type Delivery } from '../delivery.js'
import { bodyOf, NO_BODY } from './body.js'

/** A value that a tap has seen. */
export interface Arrival {
  value: unknown
  callSite: CallSite
  /** What brought it, if that had to be asked before the check, which may come late. */
  delivery?: Delivery
  /** The type that it was last checked against, and the shapes of the issues that this found. */
  checked?: { node: SchemaNode; shapes: Set<string> }
}

/** The check of one place in the app's code where data enters. */
export class ReplyGuard extends GuardedSubject {
  private readonly validator: LazyValidator

  constructor(
    private readonly file: InferredFile,
    private readonly place: string,
    name: string,
  ) {
    const { context } = file.app
    super(context, `replies.${name}`)
    const type = file.follow(context, () => this.reply?.type)
    this.validator = new LazyValidator(context.resolver, type)
  }

  get reply(): InferredReply | undefined {
    return this.file.types?.replies[this.place]
  }

  check(arrival: Arrival, { value = arrival.value, canThrow = false }): void {
    const body = this.bodyIn(value)
    if (body === NO_BODY) return
    const found = this.validate(body, arrival, canThrow)
    if (found?.rawIssues.length) this.reportIssues(body, found, { ...arrival, canThrow })
  }

  /** Reports what a new type finds wrong that the old one did not. */
  checkAgain(arrival: Arrival): void {
    const body = this.bodyIn(arrival.value)
    if (body === NO_BODY || arrival.checked?.node === this.validator.node) return
    const known = arrival.checked?.shapes
    const issues = this.validate(body, arrival, false)?.rawIssues ?? []
    const news = issues.filter((issue) => !known?.has(shapeOf(issue)))
    // The app has had the value for a while, and may have spoilt it itself.
    const rawIssues = fromOutside(body, news)
    if (rawIssues.length) this.reportIssues(body, { rawIssues }, { ...arrival, canThrow: false })
  }

  private bodyIn(value: unknown): unknown {
    const { reply } = this
    return reply && this.active ? tracking.pause(() => bodyOf(value, reply)) : NO_BODY
  }

  /** Nothing, if the type is broken. */
  private validate(body: unknown, arrival: Arrival, canThrow: boolean): RawIssues | undefined {
    const { validator, subject } = this
    const check = { subject, by: 'type', type: validator.label, loose: this.reply?.loose } as const
    const record = this.context.replies.recordOf(check)
    this.tally = record
    const start = performance.now()
    const errors = validator.errorsOf(body)
    record.ms += performance.now() - start
    record.checks++
    arrival.delivery ??= deliveryOf(body, true)
    const { delivery, checked } = arrival
    delivery?.noteCheck({ ...check, node: validator.node })
    const place = { kind: this.reply?.kind, file: this.file.path }
    if (!checked) countChecked(this.context, body, { validator, subject, delivery, ...place })

    if (errors instanceof SchemaError) {
      this.reportSchemaError(errors, { type: check.type, callSite: arrival.callSite, canThrow })
      return undefined
    }
    const found = findRawIssues(errors ?? [])
    arrival.checked = { node: validator.node, shapes: new Set(found.rawIssues.map(shapeOf)) }
    return found
  }

  private reportIssues(
    body: unknown,
    found: RawIssues,
    { delivery, callSite, canThrow }: Arrival & { canThrow: boolean },
  ): void {
    const { validator } = this
    const { label: type, node } = validator
    const headline = `${delivery?.noun ?? 'the reply'} ${mismatchPhrase(type)}`
    const draft: ViolationDraft = {
      kind: this.reply?.kind ?? 'value',
      file: this.file.path,
      value: body,
      ...found,
      describe: () => ({ type, headline, node }),
      findIssues: () => validator.issuesOf(body),
    }
    // The reporter finds the origin of a value inside an object, and only if it is news.
    if (Object(body) !== body) draft.origin = delivery?.originOf(draft)
    const thrown = canThrow && this.mode === 'throw'
    const violation = this.log(draft, { callSite, thrown })
    delivery?.noteViolation(violation, draft)
    if (thrown && violation) throw new ViolationError(violation)
  }
}

/** The issues whose values a server or storage has sent. One of each shape speaks for the others. */
function fromOutside(value: unknown, issues: RawIssue[]): RawIssue[] {
  const locate = locator(value)
  const verdicts = new Map<string, boolean>()
  return issues.filter((issue) => {
    const shape = shapeOf(issue)
    if (!verdicts.has(shape)) verdicts.set(shape, Boolean(originOf(locate(issue.path))))
    return verdicts.get(shape)
  })
}
