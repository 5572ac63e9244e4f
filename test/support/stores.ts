import { contextOf } from '../../src/guard/context.js'
import { AppTypes } from '../../src/inferred/app-types.js'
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

/** The options that give a store an inferred contract, as a dev server would. */
export function inferredAs(guard, contract) {
  const app = new AppTypes(contextOf(guard), { app: 'test', isLive: true })
  const json = JSON.stringify({ stores: { store: contract }, replies: {} })
  app.receive({ ...app.latest, files: [{ key: 'store.ts', version: 0, json }], documents: [] })
  const link = { file: app.file('store.ts'), name: 'store', definedAt: {} }
  return { app, options: { [Symbol.for('storeguard.inferred')]: link } }
}
