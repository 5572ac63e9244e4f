import { createPinia, defineStore } from 'pinia'
import { createPersistedState } from 'pinia-plugin-persistedstate'
import { describe, expect, test, vi } from 'vitest'
import { createApp, nextTick, reactive, ref, toRaw, watch } from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { contextOf } from '../../src/guard/context.js'
import { takePrinted } from '../support/console.js'
import { quietGuard, thisLine } from '../support/guards.js'
import { inferredAs, faultPaths, guardedStore, item, later } from '../support/stores.js'

const lines = (guard) => guard.violations().map(({ stack }) => stack[0].line)

function piniaWith(...plugins) {
  const pinia = createPinia()
  for (const plugin of plugins) pinia.use(plugin)
  createApp({}).use(pinia)
  return pinia
}

describe.each([
  ['a type per key', { list: 'number[]', n: 'number' }],
  ['one type for all', quietGuard()({ object: { list: 'number[]!', n: 'number!' } })],
])("a setup store's reactive() key under %s", (_name, state) => {
  const withList = () =>
    guardedStore([
      () => {
        const list = reactive([1])
        return { list, n: ref(0), add: (value) => list.push(value) }
      },
      { guard: { state } },
    ])

  test('is checked when it is replaced, and so are later writes to both lists', () => {
    const { store, guard } = withList()
    const line = thisLine()
    store.list = ['x']
    expect(faultPaths(guard)).toEqual(['list.0'])
    store.list.push(2, 'y')
    expect(faultPaths(guard)).toEqual(['list.0', 'list.2'])
    expect(lines(guard)).toEqual([line + 1, line + 3])
    store.add('z')
    expect(guard.violations()[2]).toMatchObject({ action: 'add' })
    expect(store.$state.list).toEqual([1, 'z'])
  })

  test('is still checked after $patch has replaced it in $state alone', () => {
    const { store, guard } = withList()
    store.$patch({ list: [2] })
    expect(guard.violations()).toEqual([])
    store.add('x')
    expect(faultPaths(guard)).toEqual(['list.1'])
  })
})

describe('a counter', () => {
  const counter = (options, option = {}) =>
    guardedStore(
      {
        state: () => ({ n: 0, rows: [item()] }),
        getters: { same: (state) => state.n },
        actions: {
          set(n) {
            this.n = n
          },
          idle() {},
          self() {
            return this
          },
          async selfLater() {
            await later()
            return this
          },
        },
        guard: { state: { n: 'number', rows: 'Item[]' }, ...option },
      },
      options,
    )

  test.each(['pre', 'post'])('that a %s watcher repairs is not reported', async (flush) => {
    const { store, guard } = counter()
    const listener = vi.fn()
    guard.onViolation(listener)
    const repair = (n) => n === '' && (store.n = 0)
    const stop = watch(() => store.n, repair, { flush })
    store.n = ''
    store.idle()
    await later()
    expect([store.n, listener.mock.calls]).toEqual([0, []])
    store.n = 'x'
    await nextTick()
    expect(listener).toHaveBeenCalledOnce()
    stop()
  })

  test('whose bad value is replaced by another has the line of the one that is shown', () => {
    const { store, guard } = counter()
    store.n = null
    const line = (store.idle(), (store.n = 'x'), thisLine())
    expect(lines(guard)).toEqual([line])
  })

  test('does not name the next action for a direct write that was not seen', () => {
    const { store, guard } = counter({}, { track: 0 })
    store.n = 'x'
    store.idle()
    expect(guard.violations().map(({ action, stack }) => [action, stack])).toEqual([
      [undefined, []],
    ])
  })

  test('shows as a guess an unseen write that comes to light when an async action ends', async () => {
    const { store, guard } = counter({ mode: 'throw' }, { track: 0 })
    const pending = store.selfLater()
    store.n = 'x'
    await pending
    const [{ action, message }] = guard.violations()
    expect(action).toBeUndefined()
    expect(message).toContain('noticed when selfLater() ended')
  })

  test('gets the store itself from an action that returns `this`', async () => {
    const { store } = counter()
    expect([store.self() === store, (await store.selfLater()) === store]).toEqual([true, true])
  })

  test('tells later $onAction subscribers of each call once, with the store itself', async () => {
    const { store } = counter()
    const heard = []
    store.$onAction(({ name, store: given, after }) =>
      after(() => heard.push([name, given === store])),
    )
    store.set(1)
    await store.selfLater()
    expect(heard).toEqual([
      ['set', true],
      ['selfLater', true],
    ])
  })

  test('throws for no ignored value, but for the next, and once the rule is gone', () => {
    const { store, guard } = counter({ mode: 'throw' })
    guard.configure({ ignore: [{ path: 'n', values: [''] }] })
    store.set('')
    expect(guard.violations()).toEqual([])
    expect(() => store.set('x')).toThrow('after set()')
    store.set(1)
    guard.clear()
    store.set('')
    guard.configure({ ignore: [] })
    store.idle()
    expect(guard.violations()).toMatchObject([{ action: 'set', value: { n: '' } }])
  })

  test('has members turned off by `false`, also under a type for the whole state', () => {
    const cart = { state: { n: false }, getters: { same: false }, actions: { set: false } }
    const typed = { getters: { same: 'number' }, actions: { set: { args: ['number'] } } }
    const whole = quietGuard()({ object: { n: 'number', rows: 'array' } })
    for (const option of [typed, { ...typed, state: whole }]) {
      const { store, guard } = counter({ plugin: { stores: { cart } } }, option)
      store.set('x')
      store.rows = store.same
      expect(faultPaths(guard)).toEqual(['rows'])
      const { members } = contextOf(guard).stores.get('cart')
      expect(members.filter(({ name, type }) => /^(n|same|set)$/.test(name) && type)).toEqual([])
    }
  })
})

describe('a bad start', () => {
  const useStore = (n) =>
    defineStore('cart', { state: () => ({ n }), persist: true, guard: { state: { n: 'number' } } })
  const storage = { getItem: () => '{"n":"5"}', setItem() {} }

  test.each([
    ['initial', 'x', []],
    ['hydration', 0, [createPersistedState({ storage })]],
    ['hydration', 0, [({ store }) => void (store.$state = { n: 'x' })]],
  ])('says that it is one (%s), and blames no user of the store', (kind, n, plugins) => {
    const guard = quietGuard({ mode: 'throw' })
    useStore(n)(piniaWith(guardPlugin({ guard }), ...plugins))
    expect(guard.violations()).toMatchObject([{ origin: { kind, certain: true }, stack: [] }])
  })
})

test('two plugins for one guard check nothing twice, and both their options count', () => {
  const guard = quietGuard()
  const stores = { other: { state: { n: 'number' } } }
  const pinia = piniaWith(guardPlugin({ guard }), guardPlugin({ guard, stores }))
  const store = defineStore('cart', {
    state: () => ({ n: 'x', m: 0 }),
    actions: { echo: (value) => value },
    guard: { state: { n: 'number', m: 'number' }, actions: { echo: 'number' } },
  })(pinia)
  store.echo('x')
  store.$patch({ m: 'x' })
  defineStore('other', { state: () => ({ n: 0 }) })(pinia).n = 'x'
  expect(guard.violations().map(({ count }) => count)).toEqual([1, 1, 1, 1])
  expect(Object.keys(toRaw(store.$state))).toEqual(['n', 'm'])
})

test('the strings given to an action made by action() are masked, since it hides their names', () => {
  const { store, guard } = guardedStore([
    ({ action }) => ({ login: action(async (_email, _password, _remember) => {}) }),
    { guard: { actions: { login: { args: ['string', { minLength: 12 }, 'boolean'] } } } },
  ])
  store.login('ann@example.com', 'hunter2', 1)
  const [violation] = guard.violations()
  expect(JSON.stringify(violation)).not.toContain('hunter2')
  expect(violation.value[2]).toBe(1)
})

test('of two violations in two parts of the state, the one that is not thrown is printed', () => {
  const guard = quietGuard({ log: true, mode: 'throw' })
  const store = defineStore('form', {
    state: () => ({ count: 0 }),
    actions: {
      spoil() {
        this.count = 'a'
        this.note = 1
      },
    },
    guard: { state: { count: 'number', note: 'string?' } },
    ...inferredAs(guard, { values: {}, actions: {}, optionalKeys: ['note'] }).options,
  })(piniaWith(guardPlugin({ guard })))
  expect(() => store.spoil()).toThrow('"count"')
  expect(takePrinted().map(({ text }) => text)).toEqual([expect.stringContaining('"note"')])
})
