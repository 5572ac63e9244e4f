import { createPinia, defineStore } from 'pinia'
import { createApp } from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { Item, quietGuard } from './guards.js'

/** A store from `defineStore('cart', ...definition)`, under a guard of its own that knows `Item`. */
export function guardedStore(definition, { plugin, ...options } = {}) {
  const guard = quietGuard(options)
  guard.define({ Item })
  const pinia = createPinia().use(guardPlugin({ guard, ...plugin }))
  createApp({}).use(pinia)
  const use = defineStore('cart', ...[definition].flat())
  return { guard, pinia, store: use(pinia) }
}

export const item = (sku = 'a', qty = 1) => ({ sku, qty })

/** Each issue of the log as a dotted path. */
export const faultPaths = (guard) =>
  guard.violations().flatMap(({ issues }) => issues.map(({ path }) => path.join('.')))

export const later = () => new Promise((resolve) => setTimeout(resolve))
