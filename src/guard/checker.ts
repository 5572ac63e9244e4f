import type { Callable } from '../report/stack.js'
import { BOUND, boundTypeOf, type BoundType } from '../validate/type-resolver.js'
import { CallGuard } from './call-guard.js'
import type { GuardContext } from './context.js'
import { labelOf } from './label.js'
import { LazyValidator } from './lazy-validator.js'
import type { Type } from './types.js'
import { wrap } from './wrap.js'

/** Makes what `_t(type, name)` returns: a function that checks a value, a promise or a function. */
export function createChecker(context: GuardContext, type: Type, name?: string): unknown {
  // `types.map(_t)` passes an index as the name.
  const givenName = typeof name === 'string' ? name : ''
  const validator = new LazyValidator(context.resolver, type)

  function createCallGuard(functionName = ''): CallGuard {
    const guard = new CallGuard(context, givenName || functionName || labelOf(type), {})
    // Not through the signature, where an undefined type would mean "do not check".
    guard.resultValidator = validator
    return guard
  }

  /** Shared by all values, while each function gets its own, under the function's name. */
  let valueGuard: CallGuard | undefined

  function checker(value: unknown): unknown {
    if (typeof value === 'function')
      return wrap(createCallGuard(String(value.name)), value as Callable)
    valueGuard ??= createCallGuard()
    return valueGuard.active ? valueGuard.checkOutcome(value, 'value', checker) : value
  }

  function checkItself(value: unknown): unknown {
    valueGuard ??= createCallGuard()
    if (valueGuard.active)
      valueGuard.checkValue(value, { kind: 'value', validator, callSite: checkItself })
    return value
  }

  // This lets a checker be used as a type, even by another guard.
  const bound: BoundType = boundTypeOf(type) ?? { type, resolver: context.resolver }
  return Object.assign(checker, { value: checkItself, [BOUND]: bound })
}
