import type { Refuse } from './completeness.js'
import { createFacade } from './facade.js'
import type { TraitMethods, TraitOf } from './types.js'

export function createTrait<M extends TraitMethods>(
  methods: M,
  refuse: Refuse,
  findIncompleteness: (methods: string[], adapter: unknown) => string | undefined,
): TraitOf<M> {
  return {
    impl: function impl(adapter) {
      const problem = findIncompleteness(Object.keys(methods), adapter)
      if (problem) throw refuse('Trait', problem, impl)
      return createFacade(adapter, (key, method) => {
        if (!Object.hasOwn(methods, key)) return method
        const names = methods[key as string]!
        return new Proxy(method, {
          apply: function apply(_method, _self, args: unknown[]) {
            if (args.length === names.length) return method(...args)
            const expected = names.length ? `${names.length} (${names.join(', ')})` : 'none'
            const amount = args.length < names.length ? 'few' : 'many'
            throw refuse(
              `Trait.${String(key)}`,
              `too ${amount} arguments: expected ${expected}, got ${args.length}`,
              apply,
            )
          },
        })
      })
    },
  }
}
