import { defineStore } from 'pinia'
import { expectTypeOf } from 'vitest'
import { computed, ref } from 'vue'
import { z } from 'zod'
import { _t } from 'storeguard'
import 'storeguard/pinia'
import type { Item } from './core.js'

const cart = defineStore('cart', {
  state: () => ({ items: [] as Item[], _draft: '' }),
  getters: { size: (state) => state.items.length, at: (state) => (i: number) => state.items[i] },
  actions: {
    add(item: Item) {
      expectTypeOf(this.size).toEqualTypeOf<number>()
      return this.items.push(item)
    },
  },
  guard: {
    state: { items: 'Item[]', _draft: { maxLength: 9 } },
    getters: { size: 'integer', at: 'function' },
    actions: { add: { args: ['Item'] } },
    track: Infinity,
  },
})()
expectTypeOf(cart.add).toEqualTypeOf<(item: Item) => number>()

const wrapped = defineStore('wrapped', {
  state: () => ({ items: [] as Item[] }),
  actions: {
    count: _t('integer')(function (this: { items: Item[] }, extra: number) {
      return this.items.length + extra
    }),
    bare: _t('integer')(function (extra: number): number {
      return this.items.length + extra
    }),
    twice() {
      expectTypeOf(this.items).toEqualTypeOf<Item[]>()
      return this.count(1) * 2
    },
  },
})()
expectTypeOf(wrapped.count(1)).toEqualTypeOf<number>()
expectTypeOf(wrapped.bare(1)).toEqualTypeOf<number>()

const base = { state: () => ({ n: 0 }), getters: { one: () => 1 }, actions: { run() {} } }
defineStore('a', { ...base, guard: false })
defineStore('a', { ...base, guard: { state: z.object({}), actions: { run: _t('void') } } })
// @ts-expect-error: no such key
defineStore('a', { ...base, guard: { state: { m: 'number' } } })
// @ts-expect-error: no such action
defineStore('a', { ...base, guard: { actions: { one: 'number' } } })
// @ts-expect-error: no such getter
defineStore('a', { ...base, guard: { getters: { n: 'number' } } })
// @ts-expect-error: an action is no getter
defineStore('a', { ...base, guard: { getters: { run: 'number' } } })
// @ts-expect-error: no such key in a signature
defineStore('a', { ...base, guard: { actions: { run: { return: 'void' } } } })
// @ts-expect-error: the store has no actions
defineStore('a', { state: base.state, guard: { actions: { run: 'void' } } })

const setup = () => ({ n: ref(0), one: computed(() => 1), run() {} })
const counter = defineStore('b', setup, {
  guard: { state: { n: 'number' }, getters: { one: 'number' }, actions: { run: 'void' } },
})()
expectTypeOf(counter.n).toEqualTypeOf<number>()
// @ts-expect-error: no such key
defineStore('b', setup, { guard: { state: { one: 'number' } } })
// @ts-expect-error: no such action
defineStore('b', setup, { guard: { actions: { walk: 'void' } } })

// A setup store may name a ref that it does not return.
defineStore('b', setup, { guard: { state: { n: 'number', rows: 'Item[]' } } })
// `false` turns one member off.
const off = { state: { n: false }, getters: { one: false }, actions: { run: false } } as const
defineStore('a', { ...base, guard: off })
defineStore('b', setup, { guard: off })
