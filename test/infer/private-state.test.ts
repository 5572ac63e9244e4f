import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { startApp } from './app.js'

const FILES = {
  'src/parts.ts': `import { computed, ref } from 'vue'
    export interface Row { id: number }
    export function usePaging() {
      const page = ref(1)
      return { page, isFirst: computed(() => page.value === 1), reset() {} }
    }
    export function setupElsewhere() {
      const secret = ref(0)
      return { next: () => secret.value++ }
    }`,
  'src/stores.ts': `import { defineStore, storeToRefs } from 'pinia'
    import { computed, reactive, ref, toRefs } from 'vue'
    import { setupElsewhere, usePaging, type Row } from './parts'
    export const useDeals = defineStore('deals', {
      state: (): { n: number; picked?: Row } => ({ n: 1 }),
    })
    export const useTable = defineStore('table', () => {
      const rows = ref<Row[]>([])
      const filter = reactive({ text: '' })
      const { page } = usePaging()
      const other = usePaging()
      const form = reactive({ name: '' })
      const renamed = ref(0)
      const deals = useDeals()
      const { n } = storeToRefs(deals)
      const sorted = computed(() => rows.value)
      let cache: Row[] = []
      let timer: ReturnType<typeof setTimeout> | undefined
      function set(name: string, value: any) {
        if (name === 'rows') rows.value = value
        if (name === 'filter') filter.text = value
        if (name === 'page') page.value = value
        if (name === 'other.page') other.page.value = value
      }
      return { ...toRefs(form), total: renamed, set, rows: computed(() => sorted.value.length) }
    })
    function setupNamed() {
      const code = ref(0)
      return { set(value: any) { code.value = value } }
    }
    export const useNamed = defineStore('named', setupNamed, { guard: { state: { code: 'string | number' } } })
    export const useElsewhere = defineStore('elsewhere', setupElsewhere)`,
}

const cleanUps = []
let app, stores

beforeAll(async () => {
  app = await startApp(FILES, { onEnd: (cleanUp) => cleanUps.push(cleanUp) })
  stores = await app.load('src/stores.ts')
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))
beforeEach(() => void app.createGuardedPinia())

function stateCoverage(id) {
  const { members } = app._t[Symbol.for('storeguard.core')].stores.get(id)
  const state = members.filter(({ kind }) => kind === 'state')
  return Object.fromEntries(state.map(({ name, type }) => [name, type]))
}

test.each(['rows', 'filter', 'page', 'other.page'])(
  'a bad write to the private %s is reported',
  (name) => {
    stores.useTable().set(name, [{ id: 'a' }])
    const [violation, ...others] = app._t.violations()
    app.take()
    expect(violation.message).toContain(`the state's "${name}"`)
    expect(violation.stack[0].file).toMatch(/stores\.ts/)
    expect(others).toEqual([])
  },
)

test('private state stays out of $state, and what cannot be watched is a gap', () => {
  expect(stores.useTable().$state).toEqual({ name: '', total: 0 })
  expect(stateCoverage('table')).toStrictEqual({
    name: 'string',
    total: 'number',
    rows: 'Row[]',
    filter: '{ text: string }',
    page: 'number',
    'other.page': 'number',
    cache: undefined,
  })
  stores.useElsewhere()
  expect(stateCoverage('elsewhere')).toStrictEqual({ secret: undefined })
})

test('guard.state overrides a private ref by its name', () => {
  stores.useNamed().set('a')
  expect(app.take()).toEqual([])
  stores.useNamed().set(true)
  expect(app.take()).toEqual([expect.stringContaining('"code" does not match string | number')])
})

test('a key that the state lacks at first is checked once it is set', () => {
  stores.useDeals().$patch({ picked: { id: 1 } })
  expect(app.take()).toEqual([])
  stores.useDeals().$patch({ picked: { id: 'a' } })
  expect(app.take()).toEqual([expect.stringContaining('picked.id: expected a number')])
})
