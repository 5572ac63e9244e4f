// The taps at which replies enter the app: when each value is checked, and with which stack.
import { classifyThenable, inspectResult, observePromise } from '../../guard/promises.js'
import type { AppTypes, InferredFile } from '../../inferred/app-types.js'
import { remember } from '../../inferred/late-checks.js'
import type { TapAddress } from '../../inferred/messages.js'
import { tapBoundary, type TapMakers } from '../../inferred/taps.js'
import { capture, traceOf, type CallSite, type Trace } from '../../report/stack.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { deliveryOf } from '../delivery.js'
import { hasFailed } from './body.js'
import { ReplyGuard, type Arrival } from './check.js'

/** What the edit of the app's code passes beside the value. */
interface TapExtras {
  /** In an API function, the stack of its caller. */
  caller?: Trace
  /** For `res.json()`, what `res` is. */
  response?: unknown
}

/** Of how many places a page keeps the latest reply. */
const MAX_LATEST_REPLIES = 100

const latestReplies = /* @__PURE__ */ new WeakMap<AppTypes, Map<ReplyTap, Arrival>>()

function latestRepliesOf(app: AppTypes): Map<ReplyTap, Arrival> {
  const known = latestReplies.get(app)
  if (known) return known
  const replies = new BoundedMap<ReplyTap, Arrival>(MAX_LATEST_REPLIES)
  latestReplies.set(app, replies)
  app.listeners.replies.add(() => {
    for (const [tap, latest] of replies) tap.guard?.checkAgain(latest)
  })
  return replies
}

/** One place in the app's code where data may enter. */
class ReplyTap {
  private readonly file: InferredFile
  private readonly name: string
  private knownGuard?: ReplyGuard

  constructor(app: AppTypes, { file, name }: TapAddress) {
    this.file = app.file(file)
    this.name = name
  }

  /** Nothing while the place has no type. */
  get guard(): ReplyGuard | undefined {
    const { file, name } = this
    const reply = file.isPending ? undefined : file.types?.replies[name]
    return reply && (this.knownGuard ??= new ReplyGuard(file, name, reply.name))
  }

  /** In a page, a place without a type may get one by an edit. */
  get isActive(): boolean {
    const { page, context } = this.file.app
    return this.guard?.active ?? (Boolean(page) && context.modes.of('replies') !== 'bypass')
  }

  pass(value: unknown, { caller, response }: TapExtras = {}): unknown {
    if (!this.isActive || hasFailed(response)) return value
    const thenable = classifyThenable(value)
    if (!thenable) this.take(value, caller ?? tapBoundary(), { canThrow: true })
    if (thenable !== 'native') return value

    // The stack will be gone by the time the promise resolves.
    const callSite = caller ?? capture(tapBoundary())
    const promise = value as Promise<unknown>
    // Only another promise can reject in place of this one.
    if (this.guard?.mode === 'throw')
      return inspectResult(promise, (result) => this.take(result, callSite, { canThrow: true }))
    observePromise(promise, (result) => this.take(result, callSite, { canThrow: false }))
    return promise
  }

  private take(value: unknown, site: CallSite, { canThrow }: { canThrow: boolean }): void {
    const { file } = this
    const { page } = file.app
    if (!page) return this.guard?.check({ value, callSite: site }, { canThrow })

    const arrival: Arrival = { value, callSite: traceOf(site) }
    const replies = latestRepliesOf(file.app)
    replies.delete(this)
    replies.set(this, arrival)
    if (this.guard) return this.guard.check(arrival, { canThrow })
    arrival.delivery = deliveryOf(value, true)
    if (!file.isPending) return
    page.late.add(file, this, () => {
      const asItCame = remember(value)
      return () => this.guard?.check(arrival, { value: asItCame() })
    })
  }
}

/** Up to the frame of the tap, which engines that drop tail calls leave in. */
const OWN_FRAMES = /^[^]*__storeguard_enter.*\n/
const FIRST_OF_SEVERAL_FRAMES = /^.*:\d+:\d+.*\n(?=.*:\d+:\d+)/m

/** The stack without the API function itself. It is read only if there is a violation. */
function fromCaller(trace: Trace): Trace {
  return {
    get stack() {
      return trace.stack?.replace(OWN_FRAMES, '').replace(FIRST_OF_SEVERAL_FRAMES, '')
    },
  }
}

export const replyTaps: TapMakers = {
  enter(app, address) {
    const tap = new ReplyTap(app, address)
    return function __storeguard_enter() {
      return tap.isActive ? fromCaller(capture(tapBoundary())) : undefined
    }
  },
  reply(app, address) {
    const tap = new ReplyTap(app, address)
    return (value, extras) => tap.pass(value, extras)
  },
}
