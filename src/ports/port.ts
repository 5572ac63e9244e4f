import { findIncompleteness, type Refuse } from './completeness.js'
import type { Port } from './types.js'

/** The part of a port that every build has. `decorate` adds the guards on calls. */
export function createPort<M extends object>(
  name: string,
  contracts: M,
  refuse: Refuse,
  decorate: <A extends object>(adapter: A) => A,
): Port<M> {
  const methods = Object.freeze(Object.keys(contracts)) as Port<M>['methods']
  return {
    name,
    methods,
    verify: function verify(adapter) {
      const problem = findIncompleteness(methods, adapter, { allowClass: true })
      if (problem) throw refuse(name, problem, verify)
      return true
    },
    implement: function implement(adapter) {
      const problem = findIncompleteness(methods, adapter)
      if (problem) throw refuse(name, problem, implement)
      return decorate(adapter)
    },
  }
}
