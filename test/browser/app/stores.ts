import { defineStore } from 'pinia'
import { _t } from 'storeguard'

// Compiling removes this, so every line below is right only through the source map.
export interface Item {
  sku: string
  qty: number
  tags?: string[]
}

_t.define({
  Item: {
    object: {
      sku: 'string!',
      qty: { type: 'integer', minimum: 1, required: true },
      tags: 'string[]',
    },
  },
  Receipt: { type: 'object', required: ['id'], properties: { id: { type: 'string' } } },
  Login: { object: { name: 'string!', password: 'string!' } },
})

export const useCart = defineStore('cart', {
  state: () => ({ items: [] as Item[], coupon: null as unknown, added: 0 }),
  getters: { total: (state) => state.items.length },
  actions: {
    add(_item: unknown) {
      this.added++
    },
    setCoupon(_code: unknown) {},
    restock(items: Item[]) {
      this.items = items
    },
    async checkout() {
      return { id: 7 }
    },
  },
  guard: {
    state: { items: 'Item[]', coupon: 'string | null' },
    getters: { total: 'number' },
    actions: { add: { args: ['Item'] }, setCoupon: { args: ['string'] }, checkout: 'Receipt' },
    track: 20,
  },
})

export const useSession = defineStore('session', {
  state: () => ({ user: null }),
  actions: { signOut() {} },
})
