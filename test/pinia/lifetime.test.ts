import { expect, test } from 'vitest'
import { createPinia, defineStore } from 'pinia'
import { createApp, ref } from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { contextOf } from '../../src/guard/context.js'
import { collectGarbage, quietGuard } from '../support/guards.js'
import { inferredAs } from '../support/stores.js'

function piniaFor(guard) {
  const pinia = createPinia().use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  return pinia
}

const useCounter = defineStore('counter', {
  state: () => ({ count: 0 }),
  guard: { state: { count: 'number' } },
})

test('a store still follows the mode after a garbage collection', async () => {
  const guard = quietGuard({ mode: 'bypass' })
  const store = useCounter(piniaFor(guard))
  await collectGarbage()
  guard.mode = 'warn'
  store.count = 'a'
  expect(guard.violations()).toHaveLength(1)

  await collectGarbage()
  guard.mode = 'bypass'
  expect(contextOf(guard).stores.get(store.$id).tracked).toBe(0)
})

test("under a dev server, the inferred types keep no request's setup store alive", async () => {
  const guard = quietGuard()
  const rows = { text: 'array', type: ['array', 'array'] }
  const { app, options } = inferredAs(guard, { values: { rows }, actions: {} })
  const states = []
  function setup() {
    const rows = ref([])
    states.push(new WeakRef(rows))
    return { rows, add: (row) => rows.value.push(row) }
  }
  const useRows = defineStore('rows', setup, options)
  for (let request = 0; request < 20; request++) useRows(piniaFor(guard))
  await collectGarbage()
  // Pinia holds on to the latest, as its active one.
  expect(states.filter((state) => state.deref()).length).toBeLessThan(3)
  expect(app.listeners.stores.size).toBeLessThan(4)
})
