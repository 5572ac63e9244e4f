import { describe, expect, test, vi } from 'vitest'
import { computed, ref } from 'vue'
import { z } from 'zod'
import { ViolationError } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { thisLine } from '../support/guards.js'
import { guardedStore, item, later } from '../support/stores.js'

const contract = {
  actions: {
    add: { args: ['Item'], returns: 'integer' },
    echo: z.number(),
    pay: 'Promise<number>',
    lazy: 'number',
  },
}

const kinds = {
  options: () => ({
    state: () => ({ items: [] }),
    actions: {
      add(value) {
        return this.items.push(value)
      },
      echo: (value) => value,
      pay: async (value) => (await later(), value),
      lazy: (value) => later().then(() => value),
    },
    guard: contract,
  }),
  setup: () => [
    ({ action }) => {
      const items = ref([])
      return {
        items,
        add: action((value) => items.value.push(value), 'add'),
        echo: (value) => value,
        pay: async (value) => (await later(), value),
        lazy: (value) => later().then(() => value),
      }
    },
    { guard: contract },
  ],
}

describe.each(Object.entries(kinds))('in the %s style', (_style, define) => {
  test('good calls pass in silence', async () => {
    const { store, guard } = guardedStore(define())
    expect([store.add(item()), store.echo(1), await store.pay(2), await store.lazy(3)]).toEqual([
      1, 1, 2, 3,
    ])
    expect(guard.violations()).toEqual([])
  })

  test('a bad argument is logged with its line, and the action runs', () => {
    const { store, guard } = guardedStore(define())
    const [count, line] = [store.add(item('a', '2')), thisLine()]
    expect(count).toBe(1)
    expect(guard.violations()).toMatchObject([
      { kind: 'argument', subject: 'cart.add', issues: [{ path: [0, 'qty'] }] },
    ])
    expect(guard.violations()[0].stack[0].line).toBe(line)
  })

  test.each(['echo', 'pay', 'lazy'])(
    "a bad result of %s is blamed on the call's line, also after many calls",
    async (name) => {
      const { store, guard } = guardedStore(define())
      await Promise.all(Array.from({ length: 200 }, () => store[name](1)))
      const [result, line] = [store[name]('x'), thisLine()]
      expect(await result).toBe('x')
      expect(guard.violations()).toMatchObject([{ kind: 'return', subject: `cart.${name}` }])
      expect(guard.violations()[0].stack[0].line).toBe(line)
    },
  )

  test('in throw mode bad arguments stop the action, and a bad result throws or rejects', async () => {
    const { store, guard } = guardedStore(define(), { mode: 'throw' })
    expect(() => store.add({})).toThrow(ViolationError)
    expect(store.items).toEqual([])
    expect(() => store.echo('x')).toThrow(ViolationError)
    await expect(store.pay('x')).rejects.toThrow(ViolationError)
    expect(guard.violations().map((violation) => violation.count)).toEqual([1, 1, 1])
  })
})

test('a result that must be a promise and is none is reported on every call', () => {
  const { store, guard } = guardedStore({
    actions: { pay: () => 1 },
    guard: { actions: { pay: 'Promise<number>' } },
  })
  for (let i = 0; i < 100; i++) store.pay()
  expect(guard.violations()).toMatchObject([{ count: 100 }])
})

test('an action that is mostly synchronous may still return a promise', async () => {
  const { store, guard } = guardedStore({
    actions: { get: (cached) => (cached ? null : Promise.resolve(1)) },
    guard: { actions: { get: 'Promise<number> | null' } },
  })
  for (let i = 0; i < 100; i++) store.get(true)
  await store.get(false)
  expect(guard.violations()).toEqual([])
})

test("a store's `mode` is a starting override", () => {
  const { store, guard } = guardedStore({
    ...kinds.options(),
    guard: { ...contract, mode: 'throw' },
  })
  expect(() => store.echo('x')).toThrow(ViolationError)
  guard.setMode('warn', 'cart.echo')
  expect(store.echo('x')).toBe('x')
  guard.setMode('bypass', 'cart')
  expect(store.add({})).toBe(1)
})

test('`stores` guards a store that has no option, and `guard: false` opts out', () => {
  const { guard: _option, ...bare } = kinds.options()
  const { store, guard } = guardedStore(bare, {
    plugin: { stores: { cart: contract } },
    mode: 'throw',
  })
  expect(() => store.echo('x')).toThrow(ViolationError)
  expect(guard.violations()).toHaveLength(1)
  expect(guardedStore({ ...bare, guard: false }, { mode: 'throw' }).store.echo('x')).toBe('x')
})

test.each([
  [
    { actions: { ad: 'number', addd: 'number' } },
    'names "addd", which the store does not have. Did you mean "add"?',
  ],
  [{ state: { itmes: 'array' } }, 'Did you mean "items"?'],
  [{ state: { type: 'object' } }, 'write state: _t(schema)'],
  [{ getters: { items: 'array' } }, 'guard.getters names "items"'],
  [{ actions: { add: { arg: ['Item'] } } }, 'Unknown key "arg" in the signature of cart.add'],
  [{ action: {} }, 'Did you mean "actions"?'],
  [{ mode: 'strict' }, 'Unknown mode "strict"'],
  [{ track: -1 }, '"track" must be a number'],
  ['Cart', 'must be an object'],
])(
  'the option %j is a schema violation, and the store starts even in throw mode',
  (option, cause) => {
    const { store, guard } = guardedStore({ ...kinds.options(), guard: option }, { mode: 'throw' })
    expect(guard.violations().at(-1)).toMatchObject({
      kind: 'schema',
      message: expect.stringContaining(cause),
    })
    expect(store.add(item())).toBe(1)
  },
)

test('bad use of the plugin says what to do', () => {
  expect(() => guardPlugin({ store: {}, pinia: {} })).toThrow('pinia.use(guardPlugin())')
  expect(() => guardPlugin({ guard: {} })).toThrow('what createGuard() returned')
  expect(() => guardPlugin({ tracks: 1 })).toThrow('Did you mean "track"?')
})

describe('getters', () => {
  test('stay lazy and cached, and are checked when computed', () => {
    const double = vi.fn((state) => state.n * 2)
    const { store, guard } = guardedStore({
      state: () => ({ n: 1 }),
      getters: { double: (state) => double(state) },
      guard: { getters: { double: 'number' } },
    })
    store.n = 'x'
    expect([double.mock.calls, guard.violations()]).toEqual([[], []])
    expect([store.double, store.double]).toEqual([NaN, NaN])
    expect(double).toHaveBeenCalledOnce()
    expect(guard.violations()).toMatchObject([{ kind: 'getter', subject: 'cart.double', count: 1 }])
  })

  test('stay writable, and depend on nothing that only the check read', () => {
    const { store, guard } = guardedStore([
      () => {
        const rows = ref([item()])
        return {
          rows,
          all: computed({ get: () => rows.value, set: (value) => (rows.value = value) }),
        }
      },
      { guard: { getters: { all: 'Item[]' } } },
    ])
    store.all = [item('b')]
    const reader = vi.fn(() => store.all)
    const seen = computed(reader)
    expect(seen.value[0].sku).toBe('b')
    store.rows[0].qty = 'x'
    expect(seen.value).toHaveLength(1)
    expect(reader).toHaveBeenCalledOnce()
    expect(guard.violations()).toEqual([])
  })

  test('throw in throw mode, and work again after a repair', () => {
    const { store } = guardedStore(
      {
        state: () => ({ n: 'x' }),
        getters: { same: (state) => state.n },
        guard: { getters: { same: 'number' } },
      },
      { mode: 'throw' },
    )
    expect(() => store.same).toThrow(ViolationError)
    expect(() => store.same).toThrow(ViolationError)
    store.n = 1
    expect(store.same).toBe(1)
  })
})
