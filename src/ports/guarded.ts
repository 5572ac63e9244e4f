import { CallGuard } from '../guard/call-guard.js'
import { contextOf } from '../guard/context.js'
import { _t } from '../guard/guard.js'
import { assertKeys } from '../guard/assert-keys.js'
import { isEvidentType, toSignature } from '../guard/signature.js'
import type { Guard } from '../guard/types.js'
import { wrap } from '../guard/wrap.js'
import { sentenceDraft } from '../report/draft.js'
import { ViolationError } from '../report/violation.js'
import { isRecord } from '../schema/kinds.js'
import { findIncompleteness, type Refuse } from './completeness.js'
import { createFacade } from './facade.js'
import { createPort } from './port.js'
import { createTrait } from './trait.js'
import type { Port, PortMethods, TraitMethods, TraitOf } from './types.js'

function refuseThrough(guard: Guard, type: string): Refuse {
  return (subject, message, callSite) => {
    const draft = sentenceDraft(message, { kind: 'port', rule: 'port', type })
    // An incomplete adapter is refused in every mode and build, so no ignore rule applies.
    const { reporter } = contextOf(guard)
    return new ViolationError(
      reporter.reportAll(draft, { subject, callSite, thrown: true, mode: 'throw' }),
    )
  }
}

/**
 * Defines what a layer needs of its adapters.
 *
 * @example
 * const Customers = definePort('Customers', {
 *   findById: { args: ['string'], returns: 'Promise<Customer | null>' },
 * })
 * const customers = Customers.implement(new RestCustomers())
 */
export function definePort<const M extends PortMethods>(
  name: string,
  methods: M,
  options: { guard?: Guard } = {},
): Port<M> {
  if (typeof name !== 'string' || !name || !isRecord(methods)) {
    throw new TypeError(
      "definePort() takes a name and a contract per method: definePort('Customers', { find: 'Customer' }).",
    )
  }
  assertKeys(options, ['guard'], 'the options of definePort()')
  const { guard = _t } = options
  const context = contextOf(guard)
  const calls = new Map<PropertyKey, CallGuard>()
  for (const [method, contract] of Object.entries(methods)) {
    if (typeof contract === 'function' && !isEvidentType(contract)) continue
    const subject = `${name}.${method}`
    calls.set(method, new CallGuard(context, subject, toSignature(contract, subject)))
  }
  return createPort(name, methods, refuseThrough(guard, name), (adapter) =>
    createFacade(adapter, (key, method, source) => {
      const callGuard = calls.get(key)
      return callGuard ? wrap(callGuard, method, { source }) : method
    }),
  )
}

/**
 * A port that asks only for methods and their exact number of arguments. It throws in every mode.
 *
 * @example
 * const Database = Trait({ create: ['row'], update: ['id', 'row'] })
 * const database = Database.impl(adapter)
 */
export function Trait<const M extends TraitMethods>(methods: M): TraitOf<M> {
  if (Object(methods) !== methods || !Object.values(methods).every(Array.isArray)) {
    throw new TypeError(
      "Trait() takes a list of argument names per method: Trait({ update: ['id', 'x'] }).",
    )
  }
  return createTrait(methods, refuseThrough(_t, 'Trait'), findIncompleteness)
}
