import { createTestingPinia } from '@pinia/testing'
import { defineStore } from 'pinia'
import { describe, expect, test, vi } from 'vitest'
import { computed, nextTick, reactive, ref, watch, watchEffect } from 'vue'
import { ViolationError } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { takePrinted } from '../support/console.js'
import { quietGuard, thisLine } from '../support/guards.js'
import { faultPaths, guardedStore, item } from '../support/stores.js'

describe('a value that changes in place', () => {
  const over = (getter, type, options) =>
    guardedStore(
      [() => ({ all: computed(getter) }), { guard: { getters: { all: type } } }],
      options,
    )

  test('is checked at the next read, and only then', () => {
    const hidden = ref([1])
    const { store, guard } = over(() => hidden.value, 'number[]')
    expect(store.all).toEqual([1])
    hidden.value.push('x')
    expect(guard.violations()).toEqual([])
    expect([store.all.length, store.all.length]).toEqual([2, 2])
    expect(guard.violations()).toMatchObject([{ issues: [{ path: [1] }], count: 1 }])
  })

  test('is noticed in the rows of a list that the getter has made', () => {
    const rows = reactive(new Map([['a', item()]]))
    const { store, guard } = over(() => [...rows.values()], 'Item[]')
    expect(store.all).toHaveLength(1)
    rows.get('a').qty = 0
    expect(store.all).toHaveLength(1)
    expect(faultPaths(guard)).toEqual(['0.qty'])
  })

  test('throws until it is repaired in place', () => {
    const hidden = ref(['x'])
    const { store } = over(() => hidden.value, 'number[]', { mode: 'throw' })
    expect(() => store.all).toThrow(ViolationError)
    hidden.value.pop()
    expect(store.all).toEqual([])
  })
})

test("a mocked getter is seen by the store's other getters, actions and watchers", async () => {
  const guard = quietGuard({ mode: 'throw' })
  const pinia = createTestingPinia({
    createSpy: vi.fn,
    fakeApp: true,
    stubActions: false,
    plugins: [guardPlugin({ guard })],
  })
  const watcher = vi.fn()
  const setup = () => {
    const role = ref('guest')
    const isAdmin = computed(() => role.value === 'admin')
    watch(isAdmin, (value) => watcher(value))
    const title = computed(() => (isAdmin.value ? 'Admin' : 'Guest'))
    return { role, isAdmin, title, mayDelete: () => isAdmin.value }
  }
  const getters = { isAdmin: 'boolean', title: 'string' }
  const store = defineStore('user', setup, { guard: { getters } })(pinia)
  expect(store.title).toBe('Guest')
  store.isAdmin = true
  await nextTick()
  expect([store.isAdmin, store.title, store.mayDelete()]).toEqual([true, 'Admin', true])
  expect(watcher.mock.calls).toEqual([[true]])
  store.isAdmin = 'a mock need not fit'
  expect(store.isAdmin).toBe('a mock need not fit')
})

test("a report has the getter's own line, and the reader's below it", () => {
  const read = (state) => state.n
  const start = thisLine()
  const getters = { same: (state) => read(state) }
  const setup = (_helpers, n = ref('x')) => ({ n, same: computed(() => n.value) })
  const guard = { getters: { same: 'number' } }
  const definitions = [{ state: () => ({ n: 'x' }), getters, guard }, [setup, { guard }]]
  for (const [index, definition] of definitions.entries()) {
    const { store, guard } = guardedStore(definition)
    const [, reader] = [store.same, thisLine()]
    const [{ stack }] = guard.violations()
    expect(stack.slice(0, 2).map(({ line }) => line)).toEqual([start + 1 + index, reader])
  }
})

describe('echoes', () => {
  const cart = (options) =>
    guardedStore(
      {
        state: () => ({ items: [item()], discount: 0, note: 'none' }),
        getters: {
          count: (state) => state.items.reduce((sum, { qty }) => sum + qty, 0),
          price() {
            return this.count * 10 - this.discount
          },
          quantities: (state) => state.items.map(({ qty }) => qty),
          kept: (state) => state.items.filter(({ sku }) => sku),
          ratio: (state) => state.discount / 0,
          title: (state) => state.items[0].qty && state.note,
        },
        actions: {
          receive(items) {
            this.items = items
          },
        },
        guard: {
          state: { items: 'Item[]', discount: 'number' },
          actions: { receive: { args: ['Item[]'] } },
          getters: {
            count: 'number',
            price: 'number',
            quantities: 'number[]',
            kept: 'Item[]',
            ratio: 'number',
            title: 'number',
          },
        },
      },
      options,
    )
  const causes = (guard) => {
    const all = guard.violations()
    const subjectOf = (id) => all.find((each) => each.id === id)?.subject
    return Object.fromEntries(all.map(({ subject, cause }) => [subject, subjectOf(cause)]))
  }

  test('one bad field of a reply is printed once, though it reaches the state and its getters', () => {
    const { store, guard } = cart({ log: true })
    store.receive([item('a', 'two')])
    void [store.count, store.price, store.quantities, store.kept]
    const cause = 'cart.receive'
    expect(causes(guard)).toEqual({
      [cause]: undefined,
      cart: cause,
      'cart.count': cause,
      'cart.price': cause,
      'cart.quantities': cause,
      'cart.kept': cause,
    })
    expect(takePrinted()).toHaveLength(1)
  })

  test("a render that reads another store's getter first still gets the write as the cause", async () => {
    const { store, guard, pinia } = cart({ log: true })
    const summary = defineStore('summary', {
      getters: { total: () => store.items[0].qty * 2 },
      guard: { getters: { total: 'number' } },
    })(pinia)
    const stop = watchEffect(() => summary.total)
    const line = (delete store.items[0].qty, thisLine())
    await nextTick()
    stop()
    const [cause, echo] = guard.violations()
    expect([cause.subject, cause.stack[0].line]).toEqual(['cart', line])
    expect(echo).toMatchObject({ subject: 'summary.total', cause: cause.id })
    expect(takePrinted()).toHaveLength(1)
  })

  test("a write's issues stay in one violation, though a getter has read only one of them", () => {
    const { store, guard } = cart()
    store.items = [item(5, 'two')]
    void store.count
    expect(guard.violations().map(({ issues }) => issues.length)).toEqual([2, 1])
  })

  test('a getter that has not read the bad place, or is bad in its own way, is no echo', () => {
    const { store, guard } = cart()
    store.items[0].qty = 'two'
    void [store.ratio, store.title]
    expect(causes(guard)).toEqual({})
    expect(guard.violations()).toHaveLength(3)
  })
})
