import { findRawIssues } from '../../explain/raw-issues.js'
import { showArgumentPlace } from '../../guard/arguments.js'
import { CallGuard, type ValueCheck } from '../../guard/call-guard.js'
import type { GuardContext } from '../../guard/context.js'
import type { LazyValidator } from '../../guard/lazy-validator.js'
import { parameterNames } from '../../guard/parameter-names.js'
import type { Description } from '../../report/draft.js'
import type { CallSite } from '../../report/stack.js'
import { ViolationError } from '../../report/violation.js'
import { configRevision } from '../../schema/globals.js'
import type { Part } from './part.js'
import type { SignatureOptions, SignatureType } from './types.js'

const WORDING = {
  input: ['argument', 'the arguments do not match their schema'],
  output: ['return', 'the result does not match its schema'],
  context: ['this', '"this" does not match its schema'],
} as const

/** A call guard that answers to `disabled` and `onError`, and not to the modes. */
export class SignatureGuard extends CallGuard {
  constructor(
    context: GuardContext,
    subject: string,
    private readonly parts: Partial<Record<SignatureType, Part>>,
    private readonly owner: SignatureOptions,
  ) {
    super(context, subject, { returns: parts.output?.validator.type as object | undefined })
    this.mode = 'throw'
    // The part gives the verdict, since the caller's own Ajv may have to.
    this.validateResult = () => false
  }

  override refresh(): void {
    this.revision = configRevision.current
  }

  override accepts(): boolean {
    return Boolean(this.owner.disabled)
  }

  override checkCall(self: unknown, args: unknown[], callSite: CallSite): void {
    this.checkPart('input', args, callSite)
    this.checkPart('context', self, callSite)
  }

  override checkOutcome(...args: Parameters<CallGuard['checkOutcome']>): unknown {
    return this.owner.disabled ? args[0] : super.checkOutcome(...args)
  }

  override checkValue(value: unknown, { validator, callSite }: ValueCheck): void {
    this.checkPart('output', value, callSite, validator)
  }

  private checkPart(
    signatureType: SignatureType,
    value: unknown,
    callSite: CallSite,
    validator?: LazyValidator,
  ): void {
    const part = this.parts[signatureType]
    const failure = part?.check(value, validator)
    if (!part || !failure) return
    const [kind, headline] = WORDING[signatureType]
    const describe = (): Description => ({
      type: part.validator.label,
      headline,
      node: part.validator.node,
      ...(signatureType === 'input' && {
        showPlace: showArgumentPlace,
        parameters: parameterNames(this.source),
      }),
    })
    const violation = this.log(
      { kind, ...findRawIssues(failure.raw), value, describe },
      { callSite, thrown: true },
    )
    if (!violation) return
    const error = Object.assign(
      new ViolationError(violation, `${signatureType} validation error.`),
      {
        signatureType,
        value,
        errors: failure.errors(violation.issues),
      },
    )
    if (!this.owner.onError) throw error
    this.owner.onError(error)
  }
}
