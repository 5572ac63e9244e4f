import { findRawIssues } from '../../explain/raw-issues.js'
import { showArgumentPlace } from '../../guard/arguments.js'
import { CallGuard } from '../../guard/call-guard.js'
import type { GuardContext } from '../../guard/context.js'
import type { LazyValidator } from '../../guard/lazy-validator.js'
import type { Description } from '../../report/draft.js'
import type { CallSite } from '../../report/stack.js'
import { ViolationError, type Violation } from '../../report/violation.js'
import { revision } from '../../validate/type-resolver.js'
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
    core: GuardContext,
    subject: string,
    private readonly parts: Partial<Record<SignatureType, Part>>,
    private readonly owner: SignatureOptions,
  ) {
    super(core, subject, { returns: parts.output?.slot.type as object | undefined })
    this.mode = 'throw'
    // The part gives the verdict, since the caller's own Ajv may have to.
    this.result = () => false
  }

  override refresh(): void {
    this.revision = revision.current
  }

  override accepts(): boolean {
    return Boolean(this.owner.disabled)
  }

  override checkCall(self: unknown, args: unknown[], origin: CallSite): void {
    this.checkPart('input', args, origin)
    this.checkPart('context', self, origin)
  }

  override checkOutcome(...args: Parameters<CallGuard['checkOutcome']>): unknown {
    return this.owner.disabled ? args[0] : super.checkOutcome(...args)
  }

  override checkAgainst(
    slot: LazyValidator,
    value: unknown,
    _kind: Violation['kind'],
    origin: CallSite,
  ): void {
    this.checkPart('output', value, origin, slot)
  }

  private checkPart(
    signatureType: SignatureType,
    value: unknown,
    origin: CallSite,
    slot?: LazyValidator,
  ): void {
    const part = this.parts[signatureType]
    const failure = part?.check(value, slot)
    if (!failure) return
    const [kind, headline] = WORDING[signatureType]
    const showPlace = signatureType === 'input' ? showArgumentPlace : undefined
    const describe = (): Description => ({
      type: part!.slot.label,
      headline,
      node: part!.slot.node,
      showPlace,
    })
    const violation = this.log(
      { kind, ...findRawIssues(failure.raw), value, describe },
      origin,
      true,
    )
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
