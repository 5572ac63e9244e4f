// Checks a value that a tap has seen against its TypeScript type.
import { countChecked } from '../../drift/checked.js'
import { findRawIssues, shapeOf, type RawIssue, type RawIssues } from '../../explain/raw-issues.js'
import { GuardedSubject } from '../../guard/guarded-subject.js'
import { mismatchPhrase } from '../../guard/label.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { InferredFile } from '../../inferred/app-types.js'
import type { InferredReply } from '../../inferred/messages.js'
import type { ViolationDraft } from '../../report/draft.js'
import type { CallSite } from '../../report/stack.js'
import { ViolationError } from '../../report/violation.js'
import { tracking } from '../../schema/globals.js'
import type { SchemaNode } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { deliveryOf, type Delivery } from '../delivery.js'
import { bodyOf, NO_BODY } from './body.js'
import { noteChecked, noteReported, unreported } from './once.js'

/** A value that a tap has seen. */
export interface Arrival {
  value: unknown
  callSite: CallSite
  /** The value is the body itself, and no envelope: it was read from a ref. */
  isBody?: boolean
  /** What brought it, if that had to be asked before the check, which may come late. */
  delivery?: Delivery
  /** It has waited for its type. */
  isLate?: boolean
  /** The type that it was last checked against, and the shapes of the issues that this found. */
  checked?: { node: SchemaNode; shapes: Set<string> }
}

/** By the time of a late check, a later request may have brought equal contents. */
function findDelivery(body: unknown, { isLate, checked }: Arrival): Delivery | undefined {
  const delivery = deliveryOf(body, true)
  return (isLate || checked) && delivery?.match !== 'identity' ? undefined : delivery
}

/** The check of one place in the app's code where data enters. */
export class ReplyGuard extends GuardedSubject {
  readonly validator: LazyValidator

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

  /** The part of the value that the type speaks of. `NO_BODY` also for that of a failed request. */
  bodyIn({ value, isBody, delivery }: Arrival): unknown {
    const { reply } = this
    if (!reply || !this.active || delivery?.failed) return NO_BODY
    return isBody ? value : tracking.pause(() => bodyOf(value, reply))
  }

  /** The body's issues. Nothing, if there is no verdict. */
  validate(body: unknown, arrival: Arrival, { canThrow = false } = {}): RawIssues | undefined {
    const { validator, subject, reply } = this
    const delivery = (arrival.delivery ??= findDelivery(body, arrival))
    if (delivery?.failed) return undefined
    const check = { subject, by: 'type', type: validator.label, loose: reply?.loose } as const
    const record = this.context.replies.recordOf(check)
    this.tally = record
    const start = performance.now()
    const errors = validator.errorsOf(body)
    record.ms += performance.now() - start
    record.checks++
    delivery?.noteCheck({ ...check, node: validator.node })
    if (delivery && reply) noteChecked(body, reply)
    const isReply = delivery ?? !reply?.isOutsideOnly
    const place = { kind: reply?.kind, file: this.file.path }
    if (isReply && !arrival.checked)
      countChecked(this.context, body, { validator, subject, delivery, ...place })

    if (errors instanceof SchemaError) {
      this.reportSchemaError(errors, { type: check.type, callSite: arrival.callSite, canThrow })
      return undefined
    }
    const found = findRawIssues(errors ?? [])
    arrival.checked = { node: validator.node, shapes: new Set(found.rawIssues.map(shapeOf)) }
    return found
  }

  /** Leaves out the issues that another place has reported for the same reply, unless it must throw. */
  reportIssues(body: unknown, found: RawIssues, arrival: Arrival, { canThrow = false } = {}): void {
    const { delivery, callSite } = arrival
    const { validator } = this
    const thrown = canThrow && this.mode === 'throw'
    const rawIssues: RawIssue[] = thrown ? found.rawIssues : unreported(delivery, found.rawIssues)
    if (!rawIssues.length) return
    const { label: type, node } = validator
    const headline = `${delivery?.noun ?? 'the reply'} ${mismatchPhrase(type)}`
    const draft: ViolationDraft = {
      kind: this.reply?.kind ?? 'value',
      file: this.file.path,
      value: body,
      ...found,
      rawIssues,
      describe: () => ({ type, headline, node }),
      findIssues: () => validator.issuesOf(body),
    }
    // The reporter finds the origin of a value inside an object, and only if it is news.
    if (Object(body) !== body || rawIssues[0]?.path.length === 0)
      draft.origin = delivery?.originOf(draft)
    noteReported(delivery, rawIssues)
    const violation = this.log(draft, { callSite, thrown })
    delivery?.noteViolation(violation, draft)
    if (thrown && violation) throw new ViolationError(violation)
  }
}
