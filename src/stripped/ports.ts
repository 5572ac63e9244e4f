import type { Refuse } from '../ports/completeness.js'
import { createFacade } from '../ports/facade.js'
import { createPort } from '../ports/port.js'
import { createTrait } from '../ports/trait.js'
import type { Port, TraitMethods, TraitOf } from '../ports/types.js'
import { ViolationError } from '../report/violation.js'

/** The error of a full build, without a stack of frames or an entry in any log. */
const refuse: Refuse = (subject, message) =>
  new ViolationError({
    id: '',
    kind: 'port',
    subject,
    type: subject.replace(/^(Trait)\..*/, '$1'),
    message: `${subject}: ${message}`,
    issues: [{ path: [], rule: 'port', message }],
    value: null,
    stack: [],
    mode: 'throw',
    count: 1,
    firstSeen: Date.now(),
    lastSeen: Date.now(),
  })

export function definePort<M extends object>(name: string, methods: M): Port<M> {
  // The facade stays, since code may rely on its methods being bound.
  return createPort(name, methods, refuse, (adapter) =>
    createFacade(adapter, (_key, method) => method),
  )
}

export function Trait<M extends TraitMethods>(methods: M): TraitOf<M> {
  return createTrait(methods, refuse)
}
