import { createTestingPinia } from '@pinia/testing'
import * as pinia4 from 'pinia'
import { createPersistedState } from 'pinia-plugin-persistedstate'
import * as pinia2 from 'pinia2'
import * as pinia3 from 'pinia3'
import { describe, expect, test, vi } from 'vitest'
import { computed, createApp, createSSRApp, h, ref } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { ViolationError } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { takePrinted } from '../support/console.js'
import { collectGarbage, quietGuard } from '../support/guards.js'
import { faultPaths, later } from '../support/stores.js'

const contract = {
  state: { n: 'number' },
  getters: { same: 'number' },
  actions: { set: { args: ['number | null'] }, load: 'number' },
}

const counter = {
  state: () => ({ n: 0 }),
  getters: { same: (state) => state.n },
  actions: {
    set(n) {
      this.n = n
    },
    async load(n) {
      await later()
      return (this.n = n)
    },
  },
  guard: contract,
}

function setupCounter() {
  const n = ref(0)
  return {
    n,
    same: computed(() => n.value),
    set: (value) => (n.value = value),
    load: async (value) => (await later(), (n.value = value)),
  }
}

describe.each([
  ['2.3', pinia2],
  ['3', pinia3],
  ['4', pinia4],
])('Pinia %s', (_version, { createPinia, defineStore, storeToRefs }) => {
  test.each([
    ['an options store', [counter]],
    ['a setup store', [setupCounter, { guard: contract }]],
  ])('guards the actions, state and getters of %s', async (_style, definition) => {
    const guard = quietGuard({ mode: 'throw' })
    const pinia = createPinia().use(guardPlugin({ guard }))
    createApp({}).use(pinia)
    const store = defineStore('counter', ...definition)(pinia)
    const { n, same } = storeToRefs(store)
    expect(() => store.set('x')).toThrow('argument 1')
    expect(() => store.set(null)).toThrow('after set()')
    expect(() => same.value).toThrow('the getter')
    store.$patch({ n: 1 })
    await expect(store.load('x')).rejects.toThrow(ViolationError)
    store.set(2)
    guard.clear()
    expect(same.value).toBe(2)
    n.value = 'x'
    expect(faultPaths(guard)).toEqual(['n'])
  })
})

describe.each(['before', 'after'])('pinia-plugin-persistedstate %s the guard', (order) => {
  test.each(['warn', 'throw'])(
    "last release's state is reported at hydration in %s mode, and the app starts",
    (mode) => {
      const guard = quietGuard({ mode, log: true })
      const listener = vi.fn()
      guard.onViolation(listener)
      const storage = { getItem: () => '{"n":"5"}', setItem() {} }
      const plugins = [createPersistedState({ storage }), guardPlugin({ guard })]
      const pinia = pinia4.createPinia()
      for (const plugin of order === 'before' ? plugins : plugins.reverse()) pinia.use(plugin)
      createApp({}).use(pinia)
      const afterHydrate = vi.fn()
      const store = pinia4.defineStore('counter', { ...counter, persist: { afterHydrate } })(pinia)
      expect(listener.mock.calls).toMatchObject([[{ kind: 'state', issues: [{ path: ['n'] }] }]])
      expect(takePrinted()).toMatchObject([{ level: mode === 'throw' ? 'error' : 'warn' }])
      expect([store.n, afterHydrate.mock.calls.length]).toEqual(['5', 1])
      store.set(6)
      expect(guard.violations()).toMatchObject([{ count: 1 }])
    },
  )
})

describe('@pinia/testing', () => {
  const create = (guard, options) =>
    pinia4.defineStore(
      'counter',
      counter,
    )(
      createTestingPinia({
        createSpy: vi.fn,
        fakeApp: true,
        plugins: [guardPlugin({ guard })],
        ...options,
      }),
    )

  test('an action and $patch are still spies, and are guarded', () => {
    const guard = quietGuard()
    const store = create(guard, { stubActions: false })
    store.set('x')
    store.$patch({ n: 1 })
    expect(store.set).toHaveBeenCalledWith('x')
    expect(store.$patch).toHaveBeenCalledWith({ n: 1 })
    expect(guard.violations().map((violation) => violation.kind)).toEqual(['argument', 'state'])
  })

  test('with stubbed actions the initial state is judged, and a getter can be overridden', () => {
    const guard = quietGuard()
    const store = create(guard, { initialState: { counter: { n: 'x' } } })
    store.set(1)
    store.same = 7
    expect([store.n, store.same]).toEqual(['x', 7])
    expect(faultPaths(guard)).toEqual(['n'])
  })
})

describe('server rendering', () => {
  const SHARED_DEFAULTS = { currency: 'EUR' }
  const useCounter = pinia4.defineStore('counter', {
    ...counter,
    state: () => ({ n: 0, settings: SHARED_DEFAULTS, session: {} }),
    guard: { ...contract, state: { n: 'number', settings: 'object', session: 'object' } },
  })

  async function render(plugin, n) {
    const pinia = pinia4.createPinia().use(plugin)
    const app = createSSRApp({
      async setup() {
        const store = useCounter()
        await store.load(n)
        return () => h('p', store.n)
      },
    })
    return { html: await renderToString(app.use(pinia)), pinia }
  }

  test('a fault on the server is reported there, and again when its state hydrates', async () => {
    const server = quietGuard()
    const { html, pinia } = await render(guardPlugin({ guard: server }), 'x')
    expect(html).toBe('<p>x</p>')
    expect(server.violations().map((violation) => violation.kind)).toEqual(['state', 'return'])

    const client = quietGuard({ mode: 'throw' })
    const hydrated = pinia4.createPinia().use(guardPlugin({ guard: client }))
    createApp({}).use(hydrated)
    hydrated.state.value = JSON.parse(JSON.stringify(pinia.state.value))
    expect(useCounter(hydrated).n).toBe('x')
    expect(faultPaths(client)).toEqual(['n'])
  })

  test('nothing is kept per request, even where requests share an object', async () => {
    const guard = quietGuard()
    const plugin = guardPlugin({ guard })
    const sessions = []
    for (let request = 0; request < 20; request++) {
      sessions.push(
        new WeakRef(
          (await render(plugin, request % 2 ? 1 : 'x')).pinia.state.value.counter.session,
        ),
      )
    }
    await collectGarbage()
    await collectGarbage()
    // Pinia itself holds on to the latest request.
    expect(sessions.slice(0, -1).filter((session) => session.deref())).toEqual([])
    expect(guard.violations()).toHaveLength(2)
  })
})
