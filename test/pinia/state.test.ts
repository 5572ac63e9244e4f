import { describe, expect, test, vi } from 'vitest'
import { nextTick, watchEffect } from 'vue'
import { z } from 'zod'
import { ViolationError } from 'storeguard'
import { takePrinted } from '../support/console.js'
import { quietGuard, thisLine, thrownBy } from '../support/guards.js'
import { faultPaths, guardedStore, item, later } from '../support/stores.js'

const types = {
  'JSON Schema': {
    n: 'number',
    m: 'number',
    items: 'Item[]',
    ids: { array: 'integer', uniqueItems: true },
  },
  zod: z.object({
    n: z.number(),
    m: z.number(),
    items: z.array(z.object({ sku: z.string(), qty: z.number().min(1) })),
    ids: z.array(z.number()).refine((ids) => new Set(ids).size === ids.length),
  }),
}

const lineOf = (violation) => violation.stack[0].line

describe.each(Object.entries(types))('state under %s', (_name, state) => {
  const cart = (options) =>
    guardedStore(
      {
        state: () => ({ n: 0, m: 0, items: [item('a'), item('b')], ids: [3, 1, 2] }),
        actions: {
          run(work) {
            return work(this)
          },
          async runLater(work) {
            await later()
            return work(this)
          },
          touch() {
            this.m++
          },
        },
        guard: { state },
      },
      options,
    )

  test('a direct write is judged at the end of the tick, and blamed on its line', async () => {
    const { store, guard } = cart()
    const listener = vi.fn()
    guard.onViolation(listener)
    const line = ((store.items[1].qty = '2'), thisLine())
    expect(listener).not.toHaveBeenCalled()
    await nextTick()
    const [[violation]] = listener.mock.calls
    expect(violation).toMatchObject({
      kind: 'state',
      subject: 'cart',
      issues: [{ path: ['items', 1, 'qty'] }],
    })
    expect([lineOf(violation), violation.action, violation.value.items[1].qty]).toEqual([
      line,
      undefined,
      '2',
    ])
  })

  test('two bad writes in a tick each get their own line, whatever is written after them', () => {
    const { store, guard } = cart()
    const first = ((store.n = 'a'), thisLine())
    const second = ((store.m = 'b'), thisLine())
    const third = (store.items.push(item('c', 0)), thisLine())
    store.items.push(item('d'))
    store.items.reverse()
    expect(guard.violations().map(lineOf)).toEqual([first, second, third])
  })

  test('a write to an object that has only just arrived is blamed on that write', () => {
    const { store, guard } = cart()
    store.items = [item()]
    const line = (delete store.items[0].sku, thisLine())
    expect(guard.violations().map(lineOf)).toEqual([line])
  })

  test('a write right after $patch, or after one that threw, is reported', () => {
    const { store, guard } = cart()
    store.$patch({ n: 5 })
    store.n = 'bad'
    expect(faultPaths(guard)).toEqual(['n'])
    thrownBy(() => store.$patch(() => JSON.parse('')))
    store.m = 'bad'
    expect(faultPaths(guard)).toEqual(['n', 'm'])
  })

  test('nothing is judged halfway through synchronous work', async () => {
    const { store, guard } = cart({ mode: 'throw' })
    store.ids.sort()
    store.ids.reverse()
    const passThrough = (self) => {
      self.n = null
      self.touch()
      self.$patch({ m: 1 })
      self.n = 1
    }
    store.run(passThrough)
    await store.runLater(passThrough)
    store.$patch((draft) => {
      draft.n = null
      store.touch()
      draft.n = 1
    })
    store.n = null
    store.run((self) => (self.n = 2))
    expect(guard.violations()).toEqual([])
  })

  test('a fault that stands at an await is reported, and the action that repairs it resolves', async () => {
    const { store, guard } = cart({ mode: 'throw' })
    await store.runLater(async (self) => {
      self.n = null
      await later()
      self.n = 1
    })
    expect(faultPaths(guard)).toEqual(['n'])
  })

  test('a fault is blamed once, wherever its row moves, and again after a repair', () => {
    const { store, guard } = cart()
    const breakIt = () => store.run((self) => (self.items.find(({ sku }) => sku === 'b').qty = 0))
    breakIt()
    for (const move of [
      (self) => self.items.reverse(),
      (self) => self.items.unshift(item('c')),
      (self) => (self.items = self.items.filter(({ sku }) => sku !== 'c')),
      (self) => (self.items = self.items.map((row) => ({ ...row }))),
    ]) {
      store.run(move)
    }
    expect(guard.violations()).toMatchObject([{ action: 'run', count: 1 }])
    store.run((self) => (self.items[0].qty = 1))
    breakIt()
    expect(guard.violations()).toMatchObject([{ count: 2 }])
  })

  test('a second bad row is a new fault, even where it takes the place of the first', () => {
    const { store } = cart({ mode: 'throw' })
    thrownBy(() => store.run((self) => (self.items[0].qty = 0)))
    expect(() => store.run((self) => self.items.unshift(item('c', 0)))).toThrow(ViolationError)
  })

  test('in throw mode the action that broke it throws, the write stays, and later actions run', () => {
    const { store, guard } = cart({ mode: 'throw', log: true })
    const error = thrownBy(() => store.run((self) => (self.n = 'x')))
    expect(error.violation).toMatchObject({ kind: 'state', action: 'run', mode: 'throw' })
    store.touch()
    expect([store.n, store.m]).toEqual(['x', 1])
    expect(guard.violations()).toEqual([error.violation])
  })

  test('a bad reply rejects the async action that assigned it, though it is logged first', async () => {
    const { store, guard } = cart({ mode: 'throw' })
    const assign = (self) => ((self.n = 'x'), thisLine())
    const error = await store.runLater(assign).catch((thrown) => thrown)
    expect(guard.violations()).toEqual([error.violation])
    expect(error.violation).toMatchObject({ action: 'runLater', count: 1 })
    expect(lineOf(error.violation)).toBe(assign({}))
  })

  test('an action called while an async one waits is judged by itself', async () => {
    const { store } = cart({ mode: 'throw' })
    const pending = store.runLater((self) => (self.n = 1))
    expect(() => store.run((self) => (self.n = 'x'))).toThrow(ViolationError)
    await pending
  })

  test('a direct write is not laid on the action that waits, or comes next', async () => {
    const { store, guard } = cart({ mode: 'throw', log: true })
    store.n = 'x'
    store.touch()
    guard.mode = 'warn'
    const pending = store.runLater(() => {})
    await nextTick()
    store.m = 'x'
    await pending
    expect(guard.violations().map((violation) => violation.action)).toEqual([undefined, undefined])
    expect(takePrinted().map((entry) => entry.level)).toEqual(['error', 'warn'])
  })

  test("an action's own error wins over the fault that it left", () => {
    const { store, guard } = cart({ mode: 'throw' })
    expect(() => store.run((self) => JSON.parse((self.n = '')))).toThrow(SyntaxError)
    expect(faultPaths(guard)).toEqual(['n'])
  })

  test('$patch is judged at once, $reset repairs, and $state is watched', () => {
    const { store, guard } = cart({ mode: 'throw' })
    expect(() => store.$patch({ n: 'x' })).toThrow(ViolationError)
    store.$reset()
    expect(() => store.$patch({ n: 'x' })).toThrow(ViolationError)
    store.$state = { m: 'x' }
    expect(faultPaths(guard)).toEqual(['n', 'n', 'm'])
  })

  test('what is thrown tells of this value, though the same fault is in the log', async () => {
    const { store } = cart({ mode: 'throw' })

    for (const index of [0, 1]) {
      const spoil = (self) => (self.items[index].qty = 0)
      expect(() => store.$patch(spoil)).toThrow(`items[${index}].qty`)
      store.$reset()
      await expect(store.runLater(spoil)).rejects.toThrow(`items[${index}].qty`)
      store.$reset()
    }
  })

  test("an action's own mode decides whether it throws", () => {
    const { store, guard } = cart()
    guard.setMode('throw', 'cart.run')
    expect(() => store.run((self) => (self.n = 'x'))).toThrow(ViolationError)
  })

  test('a long loop of actions loses no fault, and names the action', () => {
    const { store, guard } = cart()
    for (let i = 0; i < 6000; i++)
      store.run((self) => self.items.push(item('x', i === 5990 ? 0 : 1)))
    expect(guard.violations()).toMatchObject([
      { action: 'run', issues: [{ path: ['items', 5992, 'qty'] }] },
    ])
  })

  test('an action inside an effect adds no dependency to it', () => {
    const { store } = cart()
    const tracked = []
    const run = store.run
    watchEffect(() => run((self) => (self.n = 'x')), {
      onTrack: (event) => tracked.push(event.key),
    })()
    expect(tracked.filter((key) => ['m', 'items', 'ids', 'qty'].includes(key))).toEqual([])
  })
})

test('a bad initial state is logged as an error in throw mode, and the store starts', () => {
  const { store } = guardedStore(
    { state: () => ({ n: 'x' }), guard: { state: { n: 'number' } } },
    { mode: 'throw', log: true },
  )
  expect(store.n).toBe('x')
  expect(takePrinted()).toMatchObject([
    { level: 'error', text: expect.stringContaining('n: expected a number') },
  ])
})

test('a rule across members blames the write that broke it', () => {
  const Order = { object: { thrust: { maximum: { $data: '1/engine/rating' } } } }
  const { store, guard } = guardedStore({
    state: () => ({ orders: [{ thrust: 5, engine: { rating: 9 } }], n: 0 }),
    guard: { state: { orders: { array: Order }, n: 'number' } },
  })
  const line = ((store.orders[0].engine.rating = 1), thisLine())
  store.n++
  expect(guard.violations().map(lineOf)).toEqual([line])
})

test('a write in a `.then` callback is laid on its action', async () => {
  const { store, guard } = guardedStore({
    state: () => ({ n: 0 }),
    actions: {
      load() {
        return later().then(() => (this.n = 'x'))
      },
    },
    guard: { state: { n: 'number' } },
  })
  await store.load()
  expect(guard.violations()).toMatchObject([{ action: 'load' }])
})

test('state is held to a type that replaces its old one', () => {
  const { store, guard } = guardedStore({
    state: () => ({ items: [item()] }),
    actions: { idle() {} },
    guard: { state: { items: 'Item[]' } },
  })
  guard.define({ Item: 'string' })
  store.idle()
  expect(faultPaths(guard)).toEqual(['items.0'])
})

describe('among actions that overlap', () => {
  const overlapping = (mode) =>
    guardedStore(
      {
        state: () => ({ n: 0, other: 0 }),
        actions: {
          set(n) {
            this.n = n
          },
          passThrough() {
            return later().then(() => {
              this.set(null)
              this.n = 1
            })
          },
          deep() {
            const descend = (levels) => (levels ? descend(levels - 1) : this.set(null))
            descend(60)
            this.n = 1
          },
          spoil() {
            return later().then(() => (this.n = 'x'))
          },
          idle: () => later().then(later),
          async save() {
            await later()
          },
          wrapped: quietGuard()('unknown')(async function () {
            await later()
          }),
        },
        guard: { state: { n: 'number' } },
      },
      { mode },
    )

  test('an inner action is known for one, in a callback or far down the stack', async () => {
    const { store, guard } = overlapping('throw')
    await store.passThrough()
    store.deep()
    expect(guard.violations()).toEqual([])
  })

  test('one that only waits gets no blame', async () => {
    const { store, guard } = overlapping('warn')
    await Promise.all([store.spoil(), store.idle()])
    store.set(1)
    const pending = [store.idle(), store.save()]
    await nextTick()
    ;(function save() {
      store.n = 'typed'
    })()
    await Promise.all(pending)
    expect(guard.violations().map((violation) => violation.action)).toEqual(['spoil', undefined])
  })

  test.each(['save', 'wrapped', 'idle'])('a bad action throws while %s waits', async (name) => {
    const { store } = overlapping('throw')
    const pending = store[name]()
    expect(function save() {
      store.set('x')
    }).toThrow('after set()')
    store.set(1)
    await pending
  })

  test('after the log is cleared, another bad value in the same place is reported', () => {
    const { store, guard } = overlapping('warn')
    store.set('a')
    store.set('b')
    expect(guard.violations()).toMatchObject([{ count: 1 }])
    guard.clear()
    store.set('c')
    expect(guard.violations()).toMatchObject([{ value: { n: 'c' } }])
  })
})
