import { createPinia, defineStore } from 'pinia'
import { expect, test, vi } from 'vitest'
import {
  createApp,
  effectScope,
  markRaw,
  nextTick,
  reactive,
  ref,
  shallowRef,
  triggerRef,
} from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { contextOf } from '../../src/guard/context.js'
import { collectGarbage, quietGuard, thisLine } from '../support/guards.js'
import { faultPaths, guardedStore, item } from '../support/stores.js'

const coverage = (guard) => (guard.violations(), contextOf(guard).stores.get('cart'))
const rows = (length) => Array.from({ length }, (_, i) => item(`sku${i}`))

const lists = (state, guard = {}, options = {}) =>
  guardedStore(
    {
      state: () => ({ open: [], done: [], ...state }),
      actions: {
        run(work) {
          work(this)
        },
      },
      guard: { state: { open: 'Item[]', done: 'Item[]' }, ...guard },
    },
    options,
  )

test('a row is followed when it moves, and forgotten when it leaves', () => {
  const { store, guard } = lists({ open: rows(3) })
  const [gone, moved] = store.open.splice(0, 2)
  store.done.push(moved)
  expect(coverage(guard).tracked).toBe(5)
  gone.qty = 0
  moved.qty = 0
  expect(faultPaths(guard)).toEqual(['done.0.qty'])
})

test('a row shared between two places is judged in both, until it leaves both', () => {
  const { store, guard } = lists({ open: rows(1) })
  const [row] = store.open
  store.done.push(row, row)
  store.done.pop()
  row.qty = 0
  expect(faultPaths(guard)).toEqual(['open.0.qty', 'done.0.qty'])
  store.open = []
  row.sku = 0
  expect(faultPaths(guard).at(-1)).toBe('done.0.sku')
})

test('a cycle that leaves the state is let go', () => {
  const parent = item()
  parent.children = [{ parent }]
  const { store, guard } = lists({ open: [parent] })
  expect(coverage(guard).tracked).toBe(6)
  store.open[0].children[0].parent.qty = 0
  expect(faultPaths(guard)).toEqual(['open.0.qty'])
  store.open.pop()
  expect(coverage(guard).tracked).toBe(3)
})

test('Maps, Sets, and the refs and reactive objects of a setup store are watched', () => {
  const { store, guard } = guardedStore([
    () => ({
      byId: ref(new Map([['a', item()]])),
      tags: reactive(new Set()),
      form: reactive({ age: ref(1) }),
      n: ref(1),
    }),
    {
      guard: {
        state: {
          byId: { 'x-js-values': 'Item' },
          tags: { 'x-js-values': 'string' },
          form: { object: { age: 'number' } },
          n: 'number',
        },
      },
    },
  ])
  expect(guard.violations()).toEqual([])
  const line = thisLine()
  store.byId.get('a').qty = 0
  store.tags.add(5)
  store.form.age = 'x'
  store.n = 'x'
  expect(faultPaths(guard)).toEqual(['byId.a.qty', 'tags.0', 'form.age', 'n'])
  expect(guard.violations().map(({ stack }) => stack[0].line - line)).toEqual([1, 2, 3, 4])
})

test('markRaw, shallow and foreign objects are not walked, but are checked after an action', () => {
  const read = vi.fn()
  const { store, guard } = guardedStore([
    () => {
      const table = shallowRef(rows(2))
      const chart = ref(markRaw({ rows: rows(2) }))
      const other = ref({
        file: new Blob([]),
        get lazy() {
          return read()
        },
      })
      const retouch = () => ((table.value[1].qty = 0), triggerRef(table))
      return { table, chart, other, retouch, redraw: () => (chart.value.rows = 5) }
    },
    {
      guard: { state: { table: 'Item[]', chart: { object: { rows: 'array' } }, other: 'object' } },
    },
  ])
  expect(coverage(guard)).toMatchObject({ tracked: 2, overBudget: false })
  expect(read).not.toHaveBeenCalled()
  store.redraw()
  store.retouch()
  expect(faultPaths(guard)).toEqual(['chart.rows', 'table.1.qty'])
})

test('the budget goes to what is nearest the root, also after a list is replaced', () => {
  const { store, guard } = lists({ open: rows(50) }, { track: 10 })
  store.open = store.open.filter((_, index) => index > 20)
  store.done = []
  expect(coverage(guard)).toMatchObject({ tracked: 10, overBudget: true })
  const line = (store.done.push(5), thisLine())
  store.open[0].qty = 0
  expect(guard.violations().map(({ stack }) => stack[0].line)).toEqual([line + 1, line])
  store.open = []
  expect(coverage(guard)).toMatchObject({ tracked: 3, overBudget: false })
})

test.each([0, 10])(
  "past a budget of %i, the check after an action finds the fault and blames the action's caller",
  (track) => {
    const { store, guard } = lists({ open: rows(50) }, { track })
    const breakIt = (self) => (self.open[40].qty = 0)
    const line = (store.run(breakIt), thisLine())
    expect(guard.violations()).toMatchObject([
      { action: 'run', issues: [{ path: ['open', 40, 'qty'] }] },
    ])
    expect(guard.violations()[0].stack[0].line).toBe(line)
  },
)

test('in throw mode an unseen direct write does not make the next action throw', () => {
  const { store, guard } = lists({ open: rows(2) }, { track: 0 }, { mode: 'throw' })
  store.open[1].qty = 0
  store.run(() => {})
  expect(faultPaths(guard)).toEqual(['open.1.qty'])
  expect(guard.violations()[0].action).toBeUndefined()
})

test('a write is rechecked by itself where the schema allows it', () => {
  const counted = vi.fn(() => true)
  const guard = quietGuard({ formats: { counted } })
  guard.define({
    Table: { object: { rows: 'Row[] | null' } },
    Row: { allOf: [{ object: { sku: { format: 'counted' } } }] },
  })
  const pinia = createPinia().use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  const store = defineStore('cart', {
    state: () => ({ table: { rows: rows(100) } }),
    guard: { state: { table: 'Table' } },
  })(pinia)
  counted.mockClear()
  store.table.rows[5].sku = 'changed'
  store.table.rows.push(item('added'))
  store.table.title = 'unrelated'
  expect(guard.violations()).toEqual([])
  expect(counted.mock.calls).toEqual([['changed'], ['added']])
})

test('bypass holds no effects, and leaving it starts them and judges what happened', () => {
  const { store, guard } = lists({ open: rows(2) }, {}, { mode: 'bypass' })
  store.open[0].qty = 0
  expect([coverage(guard).tracked, guard.violations()]).toEqual([0, []])
  guard.mode = 'warn'
  store.done.push(5)
  expect(faultPaths(guard)).toEqual(['open.0.qty', 'done.0'])
  guard.setMode('bypass', 'cart')
  expect(coverage(guard).tracked).toBe(0)
})

test("rows that arrive during a component's setup are still watched after it unmounts", () => {
  const { store, guard } = lists()
  const component = effectScope()
  component.run(() => store.open.push(item()))
  component.stop()
  expect(guard.violations()).toEqual([])
  store.open[0].qty = 0
  expect(faultPaths(guard)).toEqual(['open.0.qty'])
})

test('$dispose stops the checks and frees the store and its rows', async () => {
  const { guard, pinia, weak } = (() => {
    const { store, guard, pinia } = lists(
      { open: rows(2) },
      { state: { open: 'Item[]' }, actions: { run: { args: ['function'] } } },
    )
    store.run((self) => (self.open[0].qty = 0))
    store.$dispose()
    store.open[1].sku = 0
    return { guard, pinia, weak: [new WeakRef(store), new WeakRef(store.open[0])] }
  })()
  await nextTick()
  delete pinia.state.value.cart
  await collectGarbage()
  expect(faultPaths(guard)).toEqual(['open.0.qty'])
  expect(weak.map((each) => each.deref())).toEqual([undefined, undefined])
  expect(contextOf(guard).stores.size).toBe(0)
})
