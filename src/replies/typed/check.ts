// Checks replies against their TypeScript types. The Vite plugin adds the calls to the app's code.
import { countChecked } from '../../drift/checked.js'
import { findRawIssues } from '../../explain/raw-issues.js'
import type { GuardContext } from '../../guard/context.js'
import { GuardedSubject } from '../../guard/guarded-subject.js'
import { mismatchPhrase } from '../../guard/label.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import { classifyThenable, inspectResult } from '../../guard/promises.js'
import { followType, isOutdated } from '../../pinia/inferred/link.js'
import type { InferredApp, InferredLink, InferredReply } from '../../pinia/inferred/types.js'
import { capture, type CallSite, type Trace } from '../../report/stack.js'
import { ViolationError } from '../../report/violation.js'
import { tracking } from '../../schema/globals.js'
import { SchemaError } from '../../schema/schema-error.js'
import { deliveryOf } from '../delivery.js'
import { bodyOf, hasFailed, NO_BODY } from './body.js'

/** What the generated code knows about a value, beside the value itself. */
interface Circumstances {
  /** In an API function, the stack of its caller. */
  caller?: Trace
  /** For `res.json()`, what `res` is. */
  response?: unknown
}

export interface ReplyChecks {
  /** Called as an API function begins, while its caller is still on the stack. */
  __storeguard_call(key: string): Trace | undefined
  /** Gives the value back, or for a promise one that settles after the check. */
  __storeguard_reply(key: string, value: unknown, circumstances?: Circumstances): unknown
}

/** One place in the app's code where data enters. */
class ReplyGuard extends GuardedSubject {
  private readonly validator: LazyValidator

  constructor(
    context: GuardContext,
    private readonly link: InferredLink,
    name: string,
  ) {
    super(context, `replies.${name}`)
    const type = followType(link, context, () => this.reply?.type)
    this.validator = new LazyValidator(context.resolver, type)
  }

  private get reply(): InferredReply | undefined {
    return isOutdated(this.link) ? undefined : this.link.app.replies[this.link.key]
  }

  check(value: unknown, callSite: CallSite, response: unknown): void {
    const { reply, validator, subject } = this
    if (!reply || !this.active || hasFailed(response)) return
    const body = tracking.pause(() => bodyOf(value, reply))
    if (body === NO_BODY) return

    const { kind, loose } = reply
    const type = validator.label
    const record = this.context.replies.recordOf({ subject, by: 'type', type, loose })
    this.tally = record
    const start = performance.now()
    const errors = validator.errorsOf(body)
    record.ms += performance.now() - start
    record.checks++
    const delivery = deliveryOf(body, true)
    delivery?.noteCheck({ subject, by: 'type', type, loose, node: validator.node })
    countChecked(this.context, body, { validator, subject, delivery })

    if (errors instanceof SchemaError) this.reportSchemaError(errors, { type, callSite })
    else if (errors) {
      const headline = `${delivery?.noun ?? 'the reply'} ${mismatchPhrase(type)}`
      const draft = { kind, value: body, ...findRawIssues(errors) }
      const { node } = validator
      // The reporter finds the origin of a value inside an object, and only if it is news.
      const origin = Object(body) === body ? undefined : delivery?.originOf(draft)
      const thrown = this.mode === 'throw'
      const described = { ...draft, origin, describe: () => ({ type, headline, node }) }
      const violation = this.log(described, { callSite, thrown })
      delivery?.noteViolation(violation, draft)
      if (thrown && violation) throw new ViolationError(violation)
    }
  }
}

/** Up to the frame of `__storeguard_call`, which engines that drop tail calls leave in. */
const OWN_FRAMES = /^[^]*__storeguard_call.*\n/
const FIRST_OF_SEVERAL_FRAMES = /^.*:\d+:\d+.*\n(?=.*:\d+:\d+)/m

/** The stack without the API function itself. It is read only if there is a violation. */
function fromCaller(trace: Trace): Trace {
  return {
    get stack() {
      return trace.stack?.replace(OWN_FRAMES, '').replace(FIRST_OF_SEVERAL_FRAMES, '')
    },
  }
}

export function createReplyChecks(app: InferredApp, context: GuardContext): ReplyChecks {
  const guards = new Map<string, ReplyGuard>()

  /** Nothing where the code has no type to check, and in bypass mode. */
  function activeGuard(key: string): ReplyGuard | undefined {
    const reply = app.replies[key]
    if (!reply) return undefined
    const guard = guards.get(key) ?? new ReplyGuard(context, { app, key }, reply.name)
    guards.set(key, guard)
    return guard.active ? guard : undefined
  }

  function __storeguard_call(key: string): Trace | undefined {
    return activeGuard(key) && fromCaller(capture(__storeguard_call))
  }

  function __storeguard_reply(
    key: string,
    value: unknown,
    { caller, response }: Circumstances = {},
  ): unknown {
    const guard = activeGuard(key)
    const thenable = guard && classifyThenable(value)
    // Calling `then` on another library's thenable may send its request a second time.
    if (!guard || thenable === 'other') return value
    if (!thenable) {
      guard.check(value, caller ?? __storeguard_reply, response)
      return value
    }
    // The stack will be gone by the time the promise resolves.
    const callSite = caller ?? capture(__storeguard_reply)
    return inspectResult(value as Promise<unknown>, (result) =>
      guard.check(result, callSite, response),
    )
  }

  return { __storeguard_call, __storeguard_reply }
}
