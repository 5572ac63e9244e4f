// What the app sends is checked in two ways. Here, the arguments of an API function by their TypeScript
// types, at a tap in the function's first line. In `route-check.ts`, a request as it leaves, by its
// OpenAPI operation. `recent-faults.ts` keeps a fault that is seen twice on its way to one row.
import { argumentsDraft } from '../../guard/arguments.js'
import { GuardedSubject } from '../../guard/guarded-subject.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { InferredFile } from '../../inferred/app-types.js'
import { remember } from '../../inferred/late-checks.js'
import type { InferredRequest, InferredType } from '../../inferred/messages.js'
import { tapBoundary, type TapMakers } from '../../inferred/taps.js'
import { appFrames } from '../../report/frames.js'
import { capture, type Trace } from '../../report/stack.js'
import { ViolationError } from '../../report/violation.js'
import { tracking } from '../../schema/globals.js'
import type { ValidatorError } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { fromCaller } from '../typed/taps.js'
import { recentFaultsOf } from './recent-faults.js'

interface Validators {
  argumentValidators: LazyValidator[]
  restValidator?: LazyValidator
}

/** A function that a library calls, as a query's is, has no caller in the app. Its own line must do. */
function callerIn(trace: Trace): Trace {
  const caller = fromCaller(trace)
  return appFrames(caller).length ? caller : trace
}

class ArgumentsGuard extends GuardedSubject {
  /** A place's name stands for its parameters, but an edit to an overload may add to them. */
  private known?: Validators & { request: InferredRequest }

  constructor(
    private readonly file: InferredFile,
    private readonly place: string,
    advisory: boolean,
  ) {
    super(file.app.context, `requests.${place.slice(0, place.lastIndexOf(':'))}`, advisory)
  }

  get request(): InferredRequest | undefined {
    return this.file.types?.requests?.[this.place]
  }

  check(args: unknown[], getTrace: () => Trace, { canThrow }: { canThrow: boolean }): void {
    const { request } = this
    if (!request || !this.active) return
    const validators = this.validatorsFor(request)
    const { argumentValidators, restValidator } = validators
    const errors: ValidatorError[] = []
    const count = Math.max(argumentValidators.length, restValidator ? args.length : 0)
    for (let index = 0; index < count; index++) {
      const validator = argumentValidators[index] ?? restValidator!
      const found = validator.errorsOf(args[index])
      if (found instanceof SchemaError)
        this.reportSchemaError(found, { type: validator.label, canThrow: false })
      else if (found) errors.push({ keyword: 'at', key: index, errors: found })
    }
    if (!errors.length) return

    const types = { ...validators, exact: false, parameters: () => request.names }
    const draft = { ...argumentsDraft(args, errors, types), file: this.file.path }
    const callSite = callerIn(getTrace())
    const thrown = canThrow && this.mode === 'throw'
    const faults = recentFaultsOf(this.context)
    const rawIssues = thrown ? draft.rawIssues : faults.notPassedOn(draft, callSite)
    if (!rawIssues.length) return
    const violation = this.log({ ...draft, rawIssues }, { callSite, thrown })
    if (thrown && violation) throw new ViolationError(violation)
    faults.remember({ ...draft, rawIssues }, { callSite, violation })
  }

  private validatorsFor(request: InferredRequest): Validators {
    if (this.known?.request === request) return this.known
    const { context, file } = this
    const follow = (pick: () => InferredType | undefined): LazyValidator =>
      new LazyValidator(context.resolver, file.follow(context, pick))
    this.known = {
      request,
      argumentValidators: request.args.map((_, index) => follow(() => this.request?.args[index])),
      restValidator: request.rest && follow(() => this.request?.rest),
    }
    return this.known
  }
}

/** The taps of the `requests` option. */
export function requestTaps({ advisory }: { advisory: boolean }): TapMakers {
  return {
    arguments(app, address) {
      const file = app.file(address.file)
      const guard = new ArgumentsGuard(file, address.name, advisory)
      const getTrace = (): Trace => capture(tapBoundary())

      function checkLate(args: unknown[]): void {
        recentFaultsOf(app.context).awaited = file
        app.page?.late.add(file, guard, () => {
          const [asGiven, trace] = [remember(args), getTrace()]
          return () => guard.check(asGiven(), () => trace, { canThrow: false })
        })
      }
      // `fromCaller` knows our frames by this name.
      return function __storeguard_enter(args) {
        if (!guard.active) return
        // The call may stand in a computed or a watcher, which must not come to depend on what we read.
        tracking.pause(() => {
          if (file.isPending) checkLate(args as unknown[])
          else guard.check(args as unknown[], getTrace, { canThrow: true })
        })
      }
    },
  }
}
