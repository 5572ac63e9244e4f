import { capture, type Callable, type CallSite } from '../report/stack.js'
import type { Violation } from '../report/violation.js'
import { takeErrors } from '../validate/runtime.js'
import { isThenable } from '../schema/kinds.js'
import type { ValidatorError, Validate } from '../schema/node.js'
import { toRaw } from '../schema/reactive.js'
import { SchemaError } from '../schema/schema-error.js'
import { describeArguments, parameterNames, surplusError } from './arguments.js'
import type { GuardContext } from './context.js'
import { countedInFlood, prepare, GuardedSubject } from './guarded-subject.js'
import { LazyValidator } from './lazy-validator.js'
import type { Signature } from './types.js'

const pass: Validate = () => true

/** A subclass may keep state that a derived promise would lack, so it counts as any other thenable. */
export function classifyThenable(value: unknown): 'native' | 'other' | undefined {
  try {
    const raw = toRaw(value)
    if (!isThenable(raw)) return undefined
    return Symbol.toStringTag in raw && raw.constructor.name === 'Promise' ? 'native' : 'other'
  } catch {
    return undefined
  }
}

/** Checks the calls of one function or action against its signature. */
export class CallGuard extends GuardedSubject {
  readonly argumentSlots: LazyValidator[]
  readonly restSlot?: LazyValidator
  readonly resultSlot?: LazyValidator
  readonly thisSlot?: LazyValidator
  /** Whether `first`, `second` and `third` are all there is to check before a call. */
  readonly simple?: boolean
  /** The guarded function, whose parameters' names may mark an argument as secret. */
  source?: unknown
  /** Those names, where they are known without it. */
  parameters?: string[]
  // The validators as of `revision`, in fields of their own for the full runtime's fast path.
  first!: Validate
  second!: Validate
  third!: Validate
  result!: Validate

  constructor(
    core: GuardContext,
    subject: string,
    private readonly signature: Signature,
    /** For `_t(type)`, where a missing type is a mistake and not a choice. */
    resultOnly = false,
  ) {
    super(core, subject)
    const slot = (type: unknown): LazyValidator | undefined =>
      type === undefined ? undefined : new LazyValidator(core.resolver, type)
    this.argumentSlots = Array.from(
      signature.args ?? [],
      (type) => new LazyValidator(core.resolver, type),
    )
    this.restSlot = slot(signature.rest)
    this.resultSlot = resultOnly
      ? new LazyValidator(core.resolver, signature.returns)
      : slot(signature.returns)
    this.thisSlot = slot(signature.this)
    this.first = this.second = this.third = this.result = pass
    this.simple =
      this.argumentSlots.length <= 3 && !this.restSlot && !this.thisSlot && !signature.exact
  }

  override refresh(): void {
    super.refresh()
    const validatorOf = (slot?: LazyValidator): Validate =>
      slot && this.mode !== 'bypass' ? prepare(this, slot) : pass
    const validators = [...this.argumentSlots, this.restSlot, this.thisSlot].map(validatorOf)
    this.first = this.argumentSlots[0] ? validators[0]! : pass
    this.second = this.argumentSlots[1] ? validators[1]! : pass
    this.third = this.argumentSlots[2] ? validators[2]! : pass
    this.result = validatorOf(this.resultSlot)
  }

  /** False if the arguments are bad, or need `checkCall` to tell. */
  accepts(first: unknown, second: unknown, third: unknown): boolean {
    const { length } = this.argumentSlots
    try {
      return (
        this.simple! &&
        (length < 1 || this.first(first)) &&
        (length < 2 || this.second(second)) &&
        (length < 3 || this.third(third))
      )
    } catch {
      return false
    }
  }

  checkCall(self: unknown, args: unknown[], origin: CallSite): void {
    const { argumentSlots, restSlot, thisSlot } = this
    const thisErrors = thisSlot?.errorsOf(self)
    if (thisErrors) this.failValue('this', '"this"', thisSlot!, self, thisErrors, origin)

    const found: ValidatorError[] = []
    const count = restSlot ? Math.max(args.length, argumentSlots.length) : argumentSlots.length
    for (let index = 0; index < count; index++) {
      const slot = argumentSlots[index] ?? restSlot!
      const errors = slot.errorsOf(args[index])
      if (errors instanceof SchemaError) this.failSchema(errors, slot.label, origin)
      else if (errors) found.push({ keyword: 'at', key: index, errors })
    }
    const { exact } = this.signature
    if (exact && args.length > count) found.push(surplusError(count, args.length))
    if (!found.length || countedInFlood(this, 'argument', found)) return
    this.failErrors('argument', args, found, origin, (faults) => ({
      ...describeArguments(faults, argumentSlots, restSlot, exact),
      parameters: this.parameters ?? parameterNames(this.source),
    }))
  }

  /** Checks a result or a value, and returns what to hand back in its place. */
  checkOutcome(value: unknown, kind: Violation['kind'], above: Callable): unknown {
    let errors: ValidatorError[] | undefined
    try {
      if (!(value instanceof Promise)) {
        if (this.result(value)) return value
        errors = takeErrors(this.result)
      }
    } catch {
      // The slot runs the check again, and names what was thrown.
    }
    const thenable = classifyThenable(value)
    if (thenable === 'native') return this.checkPromise(value as Promise<unknown>, kind, above)
    if (!thenable) this.checkAgainst(this.resultSlot!, value, kind, above, errors)
    return value
  }

  checkAgainst(
    slot: LazyValidator,
    value: unknown,
    kind: Violation['kind'],
    origin: CallSite,
    known?: ValidatorError[],
  ): void {
    const errors = known || slot.errorsOf(value)
    if (errors)
      this.failValue(
        kind,
        kind === 'return' ? 'the result' : 'the value',
        slot,
        value,
        errors,
        origin,
      )
  }

  private checkPromise(
    promise: Promise<unknown>,
    kind: Violation['kind'],
    above: Callable,
  ): unknown {
    const trace = capture(above)
    const derived = promise.then((value) => {
      if (this.active) this.checkAgainst(this.resultSlot!.awaited, value, kind, trace)
      return value
    })
    for (const key of Reflect.ownKeys(promise)) {
      // Node's async hooks keep their own marks on each promise.
      if (!Object.hasOwn(derived, key)) {
        Object.defineProperty(derived, key, Object.getOwnPropertyDescriptor(promise, key)!)
      }
    }
    return derived
  }
}
