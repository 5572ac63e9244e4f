import { createPinia, defineStore } from 'pinia'
import { createGuard } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { createApp, nextTick } from 'vue'
import { z } from 'zod'
import { jsonSchema, order, zodSchema } from '../contenders.js'
import { expectViolations, nanosPerOperation, nanosPerRun } from '../timing.js'

/** Without `option` the store is unguarded. */
export function createStore(rows, option, mode = 'warn') {
  const guard = createGuard({ mode, log: false })
  guard.define({ Order: jsonSchema('') })
  const pinia = createPinia()
  if (option) pinia.use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  const store = defineStore('orders', {
    state: () => ({ rows: Array.from({ length: rows }, (_, n) => order('', n)), total: 0 }),
    actions: {
      count(label, input) {
        return (this.total = label.length + input.id)
      },
      setId(index, id) {
        this.rows[index].id = id
      },
      add(row) {
        this.rows.push(row)
      },
    },
    guard: option,
  })(pinia)
  return { store, guard }
}

export const STATE = { state: { rows: 'Order[]' } }

async function actionCalls(option) {
  const { store, guard } = createStore(0, option)
  const inputs = [0, 1, 2, 3].map((n) => order('', n))
  const time = await nanosPerOperation((count) => {
    for (let i = 0; i < count; i++) store.count('label', inputs[i % 4])
  })
  store.count('label', {})
  expectViolations(guard, option ? 2 : 0)
  return time
}

export const action = {
  bare: () => actionCalls(),
  storeguard: () =>
    actionCalls({ actions: { count: { args: ['string', 'Order'], returns: 'number' } } }),
}

/** Each action gets a tick of its own, so no check is folded into another. */
async function oneField({ option, subscribe, filtered }) {
  const { store, guard } = createStore(10_000, option)
  const schema = z.array(zodSchema(''))
  if (subscribe) store.$subscribe((_mutation, state) => schema.parse(state.rows))
  if (filtered) store.rows = store.rows.filter((row) => row.id >= 0)
  let id = 10_000
  const time = await nanosPerOperation(async (count) => {
    for (let i = 0; i < count; i++) {
      store.setId((++id * 7919) % 10_000, id)
      await nextTick()
    }
  })
  if (option) store.setId(9999, 'x')
  expectViolations(guard, option ? 1 : 0)
  return time
}

export const field = {
  bare: () => oneField({}),
  storeguard: () => oneField({ option: STATE }),
  'storeguard, after filter': () => oneField({ option: STATE, filtered: true }),
  '$subscribe and zod': () => oneField({ subscribe: true }),
  '$subscribe and zod, after filter': () => oneField({ subscribe: true, filtered: true }),
}

function trackingAll(rows) {
  const { store } = createStore(rows, { ...STATE, track: Infinity }, 'throw')
  let id = rows
  return nanosPerOperation((count) => {
    for (let i = 0; i < count; i++) store.setId((++id * 7919) % rows, id)
  })
}

export const tracked = {
  '1,000 rows': () => trackingAll(1000),
  '100,000 rows': () => trackingAll(100_000),
}

function addRows(count, option) {
  return nanosPerRun(() => {
    const { store, guard } = createStore(0, option)
    return async () => {
      for (let n = 0; n < count; n++) store.add(order('', n))
      await nextTick()
      expectViolations(guard, 0)
    }
  }, 9)
}

export const loop = {
  bare: () => addRows(10_000),
  storeguard: () => addRows(10_000, STATE),
  'storeguard, 40,000 rows': () => addRows(40_000, STATE),
}
