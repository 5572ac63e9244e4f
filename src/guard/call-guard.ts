import { capture, type Callable, type CallSite } from '../report/stack.js'
import type { Validate, ValidatorError } from '../schema/node.js'
import { SchemaError } from '../schema/schema-error.js'
import { asArgument } from '../validate/engine.js'
import { takeErrors } from '../validate/runtime.js'
import { argumentsDraft, surplusError } from './arguments.js'
import type { GuardContext } from './context.js'
import { GuardedSubject, type ValueKind } from './guarded-subject.js'
import { LazyValidator } from './lazy-validator.js'
import { parameterNames } from './parameter-names.js'
import { classifyThenable, inspectResult } from './promises.js'
import type { Signature } from './types.js'

const acceptAnything: Validate = () => true

/** How many arguments the quick check takes. */
const QUICK_ARGUMENTS = 3

export interface ValueCheck {
  kind: ValueKind
  validator: LazyValidator
  callSite: CallSite
}

/**
 * Checks the calls of one function or action against its signature.
 *
 * Nearly all calls are good, so there are two ways through. `accepts` only says yes or no, and
 * allocates nothing. If it says no, `checkCall` validates again and reports what it finds.
 */
export class CallGuard extends GuardedSubject {
  readonly argumentValidators: LazyValidator[]
  readonly restValidator?: LazyValidator
  readonly thisValidator?: LazyValidator
  resultValidator?: LazyValidator
  /** The guarded function, whose parameters' names may mark an argument as secret. */
  source?: unknown
  /** Those names, where inference has supplied them. They survive minifying. */
  parameters?: string[]

  private readonly exact: boolean
  /** Whether the first three arguments are all there is to check before a call. */
  private readonly hasQuickCheck: boolean
  /** Whether the latest call had bad arguments. The next one's faults are no echoes of those. */
  private hadBadArguments = false
  // The compiled validators as of `revision`. V8 calls a field faster than a member of an array.
  private validateFirst = acceptAnything
  private validateSecond = acceptAnything
  private validateThird = acceptAnything
  protected validateResult = acceptAnything

  constructor(context: GuardContext, subject: string, signature: Signature) {
    super(context, subject)
    const required = (type: unknown): LazyValidator => new LazyValidator(context.resolver, type)
    const optional = (type: unknown): LazyValidator | undefined =>
      type === undefined ? undefined : required(type)
    this.argumentValidators = Array.from(signature.args ?? [], required)
    this.restValidator = optional(signature.rest)
    this.thisValidator = optional(signature.this)
    this.resultValidator = optional(signature.returns)
    this.exact = Boolean(signature.exact)
    this.hasQuickCheck =
      this.argumentValidators.length <= QUICK_ARGUMENTS &&
      !this.restValidator &&
      !this.thisValidator &&
      !this.exact
  }

  override refresh(): void {
    super.refresh()
    this.hadBadArguments = this.context.reporter.causes.hasBadArguments(this.subject)
    const compile = (validator?: LazyValidator): Validate =>
      validator && this.mode !== 'bypass' ? this.prepare(validator) : acceptAnything
    const [first, second, third] = this.argumentValidators.map(compile)
    this.validateFirst = first ?? acceptAnything
    this.validateSecond = second ?? acceptAnything
    this.validateThird = third ?? acceptAnything
    compile(this.restValidator)
    compile(this.thisValidator)
    this.validateResult = compile(this.resultValidator)
  }

  /**
   * Begins a call.
   * @returns true if the arguments are surely good; false if they are bad, or need `checkCall` to tell
   */
  accepts(first: unknown, second: unknown, third: unknown): boolean {
    if (this.hadBadArguments) this.forgetBadArguments()
    const { length } = this.argumentValidators
    try {
      return (
        this.hasQuickCheck &&
        (length < 1 || this.validateFirst(first)) &&
        (length < 2 || this.validateSecond(second)) &&
        (length < 3 || this.validateThird(third))
      )
    } catch {
      return false
    }
  }

  /** Reports a bad `this`, and all bad arguments as one violation. */
  checkCall(self: unknown, args: unknown[], callSite: CallSite): void {
    const { argumentValidators, restValidator, thisValidator, exact } = this
    if (thisValidator) this.checkValue(self, { kind: 'this', validator: thisValidator, callSite })

    const errors: ValidatorError[] = []
    const count = Math.max(argumentValidators.length, restValidator ? args.length : 0)
    for (let index = 0; index < count; index++) {
      const validator = argumentValidators[index] ?? restValidator!
      const found = asArgument(() => validator.errorsOf(args[index]))
      if (found instanceof SchemaError)
        this.reportSchemaError(found, { type: validator.label, callSite })
      else if (found) errors.push({ keyword: 'at', key: index, errors: found })
    }
    if (exact && args.length > count) errors.push(surplusError(count, args.length))
    if (!errors.length) return

    this.hadBadArguments = true
    const parameters = (): string[] => this.parameters ?? parameterNames(this.source)
    const signature = { argumentValidators, restValidator, exact, parameters }
    this.report(argumentsDraft(args, errors, signature), { callSite })
  }

  /**
   * Checks a call's result, or a value given to a checker. Returns what to hand back: the value
   * itself, or for a promise one that settles after its result has been checked.
   *
   * @param boundary The running function of ours that the app has called.
   */
  checkOutcome(value: unknown, kind: ValueKind, boundary: Callable): unknown {
    let errors: ValidatorError[] | undefined
    try {
      if (!(value instanceof Promise)) {
        if (this.validateResult(value)) return value
        errors = takeErrors(this.validateResult)
      }
    } catch {
      // `checkValue` validates again, and reports what was thrown.
    }
    return this.checkSuspect(value, { kind, boundary, errors })
  }

  checkValue(value: unknown, { kind, validator, callSite }: ValueCheck): void {
    const errors = validator.errorsOf(value)
    if (errors) this.reportMismatch({ kind, validator, value, errors }, { callSite })
  }

  private forgetBadArguments(): void {
    this.hadBadArguments = false
    this.context.reporter.causes.forgetArguments(this.subject)
  }

  /** The slow half of `checkOutcome`, kept apart so that V8 can inline the other. */
  private checkSuspect(
    value: unknown,
    { kind, boundary, errors }: { kind: ValueKind; boundary: Callable; errors?: ValidatorError[] },
  ): unknown {
    const validator = this.resultValidator
    const thenable = classifyThenable(value)
    if (!validator || thenable === 'other') return value
    if (thenable === 'native') {
      // The caller's stack will be gone by the time the promise resolves.
      const callSite = capture(boundary)
      return inspectResult(value as Promise<unknown>, (result) => {
        if (this.active) this.checkValue(result, { kind, validator: validator.awaited, callSite })
      })
    }
    if (errors) this.reportMismatch({ kind, validator, value, errors }, { callSite: boundary })
    else this.checkValue(value, { kind, validator, callSite: boundary })
    return value
  }
}
