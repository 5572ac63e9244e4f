import { expectTypeOf } from 'vitest'
import { definePort, Trait, type Adapter } from 'storeguard/ports'
import type { Item } from './core.js'

const Items = definePort('Items', {
  find: { args: ['string', 'integer?'], returns: 'Promise<Item | null>' },
  count: 'integer',
  clear: { args: [], returns: 'Promise<void>' },
  remove: async (_id: string) => {
    throw new Error('Not implemented')
  },
})

const rest = { count: () => 1, async clear() {}, async remove() {} }

const items = Items.implement({
  ...rest,
  async find(sku) {
    expectTypeOf(sku).toEqualTypeOf<string>()
    return { sku }
  },
  extra: true,
})
expectTypeOf(items.extra).toBeBoolean()

declare const any: Adapter<typeof Items>
expectTypeOf(any.find('a')).toEqualTypeOf<Promise<Item | null>>()
expectTypeOf(Items.methods).toEqualTypeOf<readonly ('find' | 'count' | 'clear' | 'remove')[]>()

// @ts-expect-error: a method is missing
Items.implement(rest)
// @ts-expect-error: the result is no promise
Items.implement({ ...rest, find: () => null })
// @ts-expect-error: the argument is no number
Items.implement({ ...rest, find: async (_sku: number) => null })
// @ts-expect-error: a method is missing
Trait({ read: [] }).impl({})
