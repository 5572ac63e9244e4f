import { createFacade } from '../ports/facade.js'
import { createTrait } from '../ports/trait.js'
import type { Port, TraitMethods, TraitOf } from '../ports/types.js'
import { ViolationError } from './core.js'

/** The error of a full build, without a stack of frames or an entry in any log. */
const refuse = (subject: string, message: string): Error =>
  new ViolationError({
    id: '',
    kind: 'port',
    subject,
    type: subject,
    message: `${subject}: ${message}`,
    issues: [{ path: [], rule: 'port', message }],
    value: null,
    stack: [],
    mode: 'throw',
    count: 1,
    firstSeen: Date.now(),
    lastSeen: Date.now(),
  })

function lacks(holder: unknown, method: string): boolean {
  try {
    const member = (holder as Record<string, unknown> | undefined)?.[method]
    // What every object or function inherits is no method of the adapter's.
    return (
      typeof member !== 'function' ||
      [{}, lacks].some((each) => Reflect.get(each, method) === member)
    )
  } catch {
    // A getter, read on a prototype that lacks the instance's fields.
    return false
  }
}

/** Names what is missing, without the full port's guesses at why: those would not fit in 1 KB. */
function findMissing(methods: string[], ...holders: unknown[]): string | undefined {
  const missing = methods.filter((method) => holders.every((each) => lacks(each, method)))
  return missing.length ? `the adapter is missing ${missing.join(', ')}` : undefined
}

export function definePort(name: string, contracts: object): Port<object> {
  const methods = Object.keys(contracts)
  function assertComplete(...holders: unknown[]): true {
    const problem = findMissing(methods, ...holders)
    if (problem) throw refuse(name, problem)
    return true
  }
  return {
    name,
    methods: methods as never[],
    verify: (adapter) => assertComplete(adapter, (adapter as { prototype?: unknown })?.prototype),
    // The facade stays, since code may rely on its methods being bound.
    implement: (adapter) =>
      assertComplete(adapter) && createFacade(adapter, (_key, method) => method),
  }
}

export function Trait<M extends TraitMethods>(methods: M): TraitOf<M> {
  return createTrait(methods, refuse, findMissing)
}
