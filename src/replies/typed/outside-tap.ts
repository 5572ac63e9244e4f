// The taps that the compiler has found by their types. Most of what passes them is the app's own, so
// they report only a value that came from outside, and never throw.
import { classifyThenable, observePromise } from '../../guard/promises.js'
import { tapBoundary } from '../../inferred/taps.js'
import { capture, type Trace } from '../../report/stack.js'
import { tracking } from '../../schema/globals.js'
import { isObjectLike } from '../../schema/kinds.js'
import { isRef } from '../../schema/reactive.js'
import { deliveryOf, type Delivery } from '../delivery.js'
import { NO_BODY } from './body.js'
import type { Arrival } from './check.js'
import { putOff } from './due.js'
import { isChecked } from './once.js'
import type { ReplyPlace } from './place.js'
import { dataAt, hasRefs, observeRef, observeRefGetter } from './refs.js'

/** While types are read, any place may be a tap. So each keeps only this many values. */
const MAX_WAITING = 20

export class OutsideTap {
  private waiting = 0
  private skipped = 0
  /** The value of the check that is put off, which a loop need not ask for again. */
  private due: unknown = NO_BODY

  /** @param isFromCall The values come out of a call, and so are worth a longer search for their origin. */
  constructor(
    private readonly place: ReplyPlace,
    private readonly isFromCall: boolean,
  ) {}

  /** @param holder For `reply.data.rows`, what `reply` is. */
  pass(value: unknown, holder?: unknown): void {
    const { place } = this
    const reply = place.guard?.reply
    if (!reply && !place.file.isPending) return
    try {
      if (place.isBypassed) return
      if (this.isFromCall) this.observeGetterIn(value)
      const thenable = classifyThenable(value)
      if (reply ? this.observeRefIn(value) : this.isFromCall && hasRefs(value)) {
        if (!reply) this.wait({ value, callSite: capture(tapBoundary()) })
      } else if (thenable === 'native') {
        if (!reply || reply.isOutsideOnly) this.observe(value as Promise<unknown>)
      } else if (!thenable && (!reply || reply.isOutsideOnly)) {
        const delivery = this.deliveryOf(value, holder)
        // A client's cache hands out copies, which can be known only by their faults.
        const mayBeCopy = this.isFromCall && isObjectLike(value) && reply?.isAsync
        if (delivery || mayBeCopy) this.take({ value, delivery, callSite: capture(tapBoundary()) })
      }
    } catch {
      // A proxy of the app's has thrown.
    }
  }

  private observe(promise: Promise<unknown>): void {
    const callSite = capture(tapBoundary())
    observePromise(promise, (value) => {
      if (!this.observeRefIn(value, callSite))
        this.take({ value, callSite, delivery: this.deliveryOf(value) })
    })
  }

  private deliveryOf(value: unknown, holder?: unknown): Delivery | undefined {
    const { isFromCall, place } = this
    const reply = place.guard?.reply
    // A client's envelope has no origin of its own where the body is no object.
    const key = reply ? reply.bodyKey : 'data'
    const hasBody = key !== undefined && isObjectLike(value) && key in value
    const own = deliveryOf(value, isFromCall && Boolean(reply?.isAsync))
    const delivery = own ?? (hasBody ? deliveryOf(this.bodyAt(value, key)) : undefined)
    if (delivery && (delivery.match !== 'timing' || isFromCall)) return delivery
    // Any `undefined` or `null` could be the app's own, unless it was read from what came.
    const outer = isObjectLike(holder) ? deliveryOf(holder) : undefined
    if (outer?.match !== 'identity') return undefined
    return isObjectLike(value) ? outer : delivery?.payload === outer.payload ? delivery : undefined
  }

  private bodyAt(envelope: object, key: string): unknown {
    const isMessage = typeof MessageEvent === 'function' && envelope instanceof MessageEvent
    return isMessage ? envelope.data : dataAt(envelope, key)
  }

  private observeGetterIn(value: unknown): void {
    const reply = this.place.guard?.reply
    const key = reply ? reply.bodyKey : 'data'
    if (key === undefined) return
    observeRefGetter(value, key, this, () => {
      const callSite = capture(tapBoundary())
      return (ref) => {
        if (this.place.file.isPending) this.wait({ value: ref, callSite })
        else this.observeRefIn(ref, callSite)
      }
    })
  }

  /** False if the value is no ref, and has none where its type says that the body is. */
  private observeRefIn(value: unknown, site?: Trace): boolean {
    const key = this.place.guard?.reply?.bodyKey
    const ref = isRef(value) ? value : key === undefined ? undefined : dataAt(value, key)
    if (!isRef(ref)) return false
    const callSite = site ?? capture(tapBoundary())
    observeRef(ref as object, this, (body) => {
      if (!this.place.isBypassed)
        this.take({ value: body, isBody: true, callSite, delivery: deliveryOf(body, true) })
    })
    return true
  }

  private take(arrival: Arrival): void {
    const { guard, file } = this.place
    // A check that is waiting may be nearer to where the value entered, and so goes first.
    if (file.isPending || file.app.page?.late.isWaiting) return this.wait(arrival)
    if (!guard?.reply || arrival.value === this.due) return
    if (arrival.delivery && isChecked(arrival.value, guard.reply)) return
    this.due = isObjectLike(arrival.value) ? arrival.value : NO_BODY
    putOff(guard.context, 'task', () => {
      this.due = NO_BODY
      this.check(arrival)
    })
  }

  private wait(arrival: Arrival): void {
    const { file } = this.place
    const { late } = file.app.page ?? {}
    if (!isObjectLike(arrival.value) && !arrival.delivery) return
    if (this.waiting === MAX_WAITING) return void this.skipped++
    this.waiting++
    // Each value keeps its own turn, behind the tap that it has passed before this one.
    late?.addAlways(file, () => {
      const reply = this.place.guard?.reply
      const { value, isBody, callSite } = arrival
      if (reply) late.skipped += this.skipped
      this.skipped = 0
      this.waiting--
      const hasRef = !isBody && this.observeRefIn(value, callSite as Trace)
      if (!hasRef && (isBody || reply?.isOutsideOnly) && !classifyThenable(value))
        this.check({ ...arrival, isLate: true })
    })
  }

  private check(arrival: Arrival): void {
    const { place } = this
    const { guard } = place
    const body = guard ? guard.bodyIn(arrival) : NO_BODY
    if (!guard?.reply || body === NO_BODY || isChecked(body, guard.reply)) return
    const issues = guard.validate(body, arrival)?.rawIssues ?? []
    if (arrival.delivery) place.keepAsLatest(arrival)
    const rawIssues = tracking.pause(() => place.fromOutside(body, issues, arrival))
    guard.reportIssues(body, { rawIssues }, arrival)
  }
}
