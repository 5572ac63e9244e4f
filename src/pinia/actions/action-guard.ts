import { CallGuard } from '../../guard/call-guard.js'
import type { GuardContext } from '../../guard/context.js'
import type { MemberCoverage } from '../../guard/coverage.js'
import type { ThrowOptions } from '../../guard/guarded-subject.js'
import { classifyThenable } from '../../guard/promises.js'
import { isAsyncFunction } from '../../guard/wrap.js'
import type { InferredFile } from '../../inferred/app-types.js'
import { remember } from '../../inferred/late-checks.js'
import type { ViolationDraft } from '../../report/draft.js'
import { traceOf, type CallSite } from '../../report/stack.js'
import type { Member } from '../contract.js'
import type { StoreCall } from './call.js'
import { resumedNameOf } from './last-step.js'

/** After this many calls without a promise, an action is taken to be synchronous. */
const CALLS_TO_PROVE_SYNC = 50
/** Reading the clock costs more than a check, so after the first calls only a sample is timed. */
const ALWAYS_TIMED_CALLS = 100
const TIMED_ONE_IN = 128

/** Of an action made by `action()`, we get only Pinia's wrapper, which it marks with a symbol. */
function isPiniaWrapper(source: unknown): boolean {
  if (typeof source !== 'function' || source.length > 0) return false
  return Object.getOwnPropertySymbols(source).some((key) => Reflect.get(source, key) === true)
}

function nameForUnknownParameter(argument: unknown): string {
  return typeof argument === 'string' ? 'password' : ''
}

/** For a call that is over, so that nobody could catch an error. */
class LateCallGuard extends CallGuard {
  override report(draft: ViolationDraft, options: ThrowOptions): void {
    super.report(draft, { ...options, canThrow: false })
  }
}

/**
 * Checks one action's arguments and result, and counts and times that for the panel. An action
 * without a signature has one too, since it can have a mode of its own.
 */
export class ActionGuard extends CallGuard {
  /** For an async function, its name in a stack. */
  readonly functionName?: string
  private readonly coverage: MemberCoverage
  private readonly file?: InferredFile
  private readonly hidesParameters: boolean
  private syncCallsToGo: number
  /** How many calls the timing of the present one stands for. 0 if it is not timed. */
  private sampleWeight = 0

  constructor(
    context: GuardContext,
    subject: string,
    private readonly member: Member,
    source: unknown,
  ) {
    super(context, subject, member.signature ?? {})
    this.parameters = member.parameters
    this.source = source
    this.hidesParameters = !member.parameters && isPiniaWrapper(source)
    this.functionName = resumedNameOf(source)
    this.file = member.file
    this.coverage = member.coverage
    this.tally = member.coverage
    this.syncCallsToGo = isAsyncFunction(source) ? Infinity : CALLS_TO_PROVE_SYNC
  }

  /**
   * Whether a call may return a promise. Its caller's stack must then be captured at the start, which
   * costs several times as much as the whole action.
   */
  get mayBeAsync(): boolean {
    return this.syncCallsToGo > 0
  }

  checkArguments(store: unknown, args: unknown[], callSite: CallSite): void {
    if (this.file?.isPending) return this.checkLater('arguments', args, callSite)
    if (this.coverage.type === undefined) return
    this.countCall()
    const start = this.startSample()
    const isAccepted = this.accepts(args[0], args[1], args[2])
    this.endSample(start)
    if (isAccepted) return
    // Arguments are masked by their parameters' names. With none to go by, any string may be secret.
    if (this.hidesParameters) this.parameters = args.map(nameForUnknownParameter)
    this.timed(this.checkCall.bind(this, store, args, callSite))
  }

  /** Learns from a finished call whether the action is synchronous. */
  learnFrom({ ended }: StoreCall): void {
    if (this.mode === 'bypass' || !this.mayBeAsync) return
    const isAsync = ended === 'later' || (this.syncCallsToGo === 1 && this.expectsPromise())
    this.syncCallsToGo = isAsync ? Infinity : this.syncCallsToGo - 1
  }

  /** For Pinia's `after`, where the call is not followed. One function serves all calls. */
  readonly afterSyncCall = (value: unknown): void => {
    // Not returned: Safari drops the frame of a tail call, and the stack is cut at this one.
    this.checkReturned(value, this.afterSyncCall)
  }

  /** Checks what the action has returned synchronously. */
  checkReturned(value: unknown, callSite: CallSite): void {
    const validator = this.resultValidator
    if (!validator || !this.active) return
    if (this.file?.isPending) return this.checkLater('returned', value, callSite)
    const start = this.startSample()
    const fits = this.fitsResult(value)
    this.endSample(start)
    if (fits || classifyThenable(value)) return
    // It may have been what a promise resolved to after all, so later calls are followed again.
    this.syncCallsToGo ||= CALLS_TO_PROVE_SYNC
    this.timed(this.checkValue.bind(this, value, { kind: 'return', validator, callSite }))
  }

  /** Checks what the action's promise has resolved to. */
  checkResolved(value: unknown, callSite: CallSite): void {
    if (!this.resultValidator || !this.active) return
    if (this.file?.isPending) return this.checkLater('resolved', value, callSite)
    const validator = this.resultValidator.awaited
    this.timed(this.checkValue.bind(this, value, { kind: 'return', validator, callSite }))
  }

  /** Keeps a value until the types have been read. The action may have other parameters by then. */
  private checkLater(
    what: 'arguments' | 'returned' | 'resolved',
    value: unknown,
    site: CallSite,
  ): void {
    const { context, subject, member, source, file } = this
    file?.app.page?.late.add(file, this, () => {
      const callSite = traceOf(site)
      const asItWas = remember(value)
      return () => {
        const signature = member.currentSignature?.()
        const guard = new LateCallGuard(context, subject, signature?.signature ?? {})
        Object.assign(guard, { source, parameters: signature?.parameters, tally: member.coverage })
        const { resultValidator } = guard
        if (!guard.active || !resultValidator) return
        if (what === 'arguments') {
          member.coverage.checks++
          return guard.checkCall(undefined, asItWas() as unknown[], callSite)
        }
        if (classifyThenable(value)) return
        const validator = what === 'resolved' ? resultValidator.awaited : resultValidator
        guard.checkValue(asItWas(), { kind: 'return', validator, callSite })
      }
    })
  }

  private expectsPromise(): boolean {
    const validator = this.resultValidator
    return validator !== undefined && validator.awaited.node !== validator.node
  }

  private fitsResult(value: unknown): boolean {
    try {
      return this.validateResult(value)
    } catch {
      return false
    }
  }

  private countCall(): void {
    const calls = ++this.coverage.checks
    if (calls <= ALWAYS_TIMED_CALLS) this.sampleWeight = 1
    else this.sampleWeight = calls % TIMED_ONE_IN === 0 ? TIMED_ONE_IN : 0
  }

  private startSample(): number {
    return this.sampleWeight ? performance.now() : 0
  }

  private endSample(start: number): void {
    if (start) this.coverage.ms += (performance.now() - start) * this.sampleWeight
  }

  /**
   * For the slow paths, where the clock costs little and the check may throw. Callers pass a bound
   * function, since a closure would make V8 allocate on their fast path too.
   */
  private timed(check: () => void): void {
    const start = performance.now()
    try {
      check()
    } finally {
      this.coverage.ms += performance.now() - start
    }
  }
}
