// The taps that report any bad value, and throw in throw mode: the result of a function in an API
// module, a call with a type argument, and parsed JSON that is given a type. Builds have only these.
import { shapeOf } from '../../explain/raw-issues.js'
import { classifyThenable, inspectResult, observePromise } from '../../guard/promises.js'
import { remember } from '../../inferred/late-checks.js'
import { tapBoundary } from '../../inferred/taps.js'
import { capture, traceOf, type CallSite, type Trace } from '../../report/stack.js'
import { deliveryOf } from '../delivery.js'
import { hasFailed, NO_BODY } from './body.js'
import type { Arrival } from './check.js'
import { putOff } from './due.js'
import type { ReplyPlace } from './place.js'
import { dataAt } from './refs.js'

/** What the edit of the app's code passes beside the value. */
export interface StrictExtras {
  /** In an API function, the stack of its caller. */
  caller?: Trace
  /** The value is what that function returns. */
  isResult?: boolean
  /** For `res.json()`, what `res` is. */
  response?: unknown
}

interface When {
  canThrow?: boolean
  /** The code that follows has the value to itself, and may repair it before anything else sees it. */
  mayBeRepaired?: boolean
}

/** In a page, a place without a type may get one by an edit. */
export function isWatching(place: ReplyPlace): boolean {
  const { guard, file } = place
  return (guard ? !guard.reply?.isOutsideOnly : Boolean(file.app.page)) && !place.isBypassed
}

export function passStrictTap(
  place: ReplyPlace,
  value: unknown,
  extras: StrictExtras = {},
): unknown {
  const { caller, isResult, response } = extras
  if (!isWatching(place) || hasFailed(response)) return value
  const thenable = classifyThenable(value)
  if (!thenable)
    take(place, value, caller ?? tapBoundary(), { canThrow: true, mayBeRepaired: !isResult })
  if (thenable !== 'native') return value

  // The stack will be gone by the time the promise resolves.
  const callSite = caller ?? capture(tapBoundary())
  const promise = value as Promise<unknown>
  // Only another promise can reject in place of this one.
  if (place.guard?.mode === 'throw')
    return inspectResult(promise, (result) => take(place, result, callSite, { canThrow: true }))
  observePromise(promise, (result) => take(place, result, callSite, {}))
  return promise
}

function take(place: ReplyPlace, value: unknown, site: CallSite, when: When): void {
  const { file, guard } = place
  const { page } = file.app
  const arrival: Arrival = { value, callSite: page ? traceOf(site) : site }
  place.keepAsLatest(arrival)
  if (guard) return check(place, arrival, when)
  arrival.delivery = deliveryOf(value, true) ?? deliveryOf(dataAt(value, 'data') ?? null)
  if (!file.isPending) return
  arrival.isLate = true
  page?.late.add(file, place, () => {
    let asItCame = remember(value)
    if (when.mayBeRepaired) void Promise.resolve().then(() => (asItCame = remember(value)))
    return () => {
      const late = { ...arrival, value: asItCame() }
      check(place, late, {})
      arrival.checked = late.checked
    }
  })
}

function check({ guard }: ReplyPlace, arrival: Arrival, { canThrow, mayBeRepaired }: When): void {
  const body = guard && !guard.reply?.isOutsideOnly ? guard.bodyIn(arrival) : NO_BODY
  const found = body === NO_BODY ? undefined : guard?.validate(body, arrival, { canThrow })
  if (!guard || !found?.rawIssues.length) return
  if (!mayBeRepaired || guard.mode === 'throw')
    return guard.reportIssues(body, found, arrival, { canThrow })

  const later = { ...arrival, callSite: traceOf(arrival.callSite) }
  const shapes = new Set(found.rawIssues.map(shapeOf))
  putOff(guard.context, 'microtask', () => {
    const left = guard.validator.issuesOf(body)?.filter((issue) => shapes.has(shapeOf(issue)))
    guard.reportIssues(body, { ...found, rawIssues: left ?? [] }, later)
  })
}
