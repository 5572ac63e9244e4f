import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'
import { serveApp } from '../support/vite.js'

const STORES = `import { defineStore } from 'pinia'
import { computed, ref } from 'vue'

export const useCart = defineStore('cart', {
  state: () => ({ n: 'x' }),
  guard: { state: { n: 'number' } },
})

export const useUser = defineStore(
  'user',
  () => ({ age: ref(1), constant: computed(() => 'x') }),
  { guard: { state: { age: 'number' }, getters: { constant: 'number' } } },
)`

const MAIN = `import { createPinia } from 'pinia'
import { _t } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { createApp } from 'vue'
import { useCart, useUser } from './stores.js'
_t.configure({ log: false })
const hydrate = ({ store }) => void (store.$id === 'user' && store.$patch({ age: '1' }))
createApp({}).use(createPinia().use(guardPlugin()).use(hydrate))
useCart()
useUser().constant
export const violations = _t.violations()`

test("with the Vite plugin, a bad start points at the store's definition", async () => {
  const root = createProject({ 'stores.js': STORES, 'main.js': MAIN })
  const { server } = await serveApp(root, {})
  const { violations } = await server.ssrLoadModule('/main.js')
  const places = violations.map(({ origin, stack }) => [
    origin?.kind,
    ...stack.slice(0, 2).map(({ file, line }) => `${file.split('/').at(-1)}:${line}`),
  ])
  expect(places).toEqual([
    ['initial', 'stores.js:4'],
    ['hydration', 'stores.js:9'],
    // A getter that reads nothing reactive has no line of its own.
    [undefined, 'stores.js:9', 'main.js:10'],
  ])
})
