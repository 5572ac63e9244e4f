import { describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { SAMPLE_VALUES } from '../support/sample-values.js'
import { buildApp } from '../support/vite.js'

/** What the app prints under 'precompile', once that is seen to be what it prints under 'keep'. */
async function runBothWays(files, options = {}, config = {}) {
  const root = createProject(files)
  const build = (production) => buildApp(root, { dts: false, ...options, production }, config)
  const full = (await build('keep')).run()
  const precompiled = await build('precompile')
  expect(precompiled.run()).toEqual(full)
  return JSON.stringify(full)
}

const everyReport = (types, imports = '') => `
  ${imports}
  import { _t, check } from 'storeguard'
  ${SAMPLE_VALUES}
  let deep = {}
  for (let level = 0; level < 1100; level++) deep = { a: deep }
  values.push(deep, ['a', 'a'], { a: 5, age: 7 }, Promise.resolve(), { name: 'pendng' }, [[1], ['a', 1]])
  _t.configure({ log: false, limit: Infinity })
  const issues = [${types}].map((type, t) =>
    values.map((value, v) => (_t(type, t + ' ' + v).value(value), check(type, value))))
  console.log(JSON.stringify([issues, _t.violations().map(({ message, value }) => [message, value])]))`

const tagged = (kind) => ({ type: 'object', properties: { kind: { const: kind } } })

describe('a precompiled build, for each keyword,', () => {
  it.each([
    ['expected a number', { type: 'number' }],
    ['limit of 1,000 levels', { properties: { a: { $ref: '#' } } }],
    ['Did you mean \\"pending', { properties: { name: { enum: ['pending', { a: 1 }] } } }],
    ['expected 1, got', { const: 1 }],
    ['\\" instead.', { required: ['name'] }],
    ['which T does not', { properties: { size: { type: 'number' } }, required: ['size'] }],
    ['and needed when', { dependentRequired: { a: ['age'] } }],
    [
      'missing. Expected',
      { oneOf: [tagged('cat'), tagged('dog')], discriminator: { propertyName: 'kind' } },
    ],
    ['a multiple of 2', { multipleOf: 2 }],
    ['at least 2 characters', { minLength: 2 }],
    ['at most 1 property', { maxProperties: 1 }],
    ['a string matching', { pattern: '^c' }],
    ['a valid date', { format: 'date' }],
    ['at most 1 item', { prefixItems: [true], items: false }],
    ['not allowed here', { properties: { name: true }, additionalProperties: false }],
    ['not allowed here', { allOf: [{ properties: { name: true } }], unevaluatedProperties: false }],
    ['that it must contain', { contains: { type: 'null' } }],
    ['no duplicates', { uniqueItems: true }],
    ['not allowed as a key', { propertyNames: false }],
    ['that the \\"not\\" rule', { not: { type: 'string' } }],
    ['exactly one alternative', { oneOf: [{ type: 'integer' }, { type: 'number' }] }],
    ['at most 5 (a)', { properties: { age: { maximum: { $data: '1/a' } } } }],
    ['(masked)', { properties: { age: { type: 'null', writeOnly: true } } }],
    ['expected null', { if: { type: 'string' }, then: { type: 'null' } }],
  ])('says %j as a build with the compiler does', async (words, schema) => {
    const files = { 'T.json': schema, 'main.js': everyReport("'T', 'T[] | string[] | null'") }
    expect(await runBothWays(files, { schemas: 'T.json' })).toContain(words)
  })

  it('explains expressions with no schema at all', async () => {
    const types = `'string', 'number[][] | string[][] | Date', '(integer | object)[]?', 'Promise<null> | Map', false`
    expect(await runBothWays({ 'main.js': everyReport(types) })).toContain('an array or a Date')
  })

  it.each([
    ["import { z } from 'zod'", 'z.object({ age: z.number(), token: z.null() })', 'invalid_type'],
    ["import { standard } from 'storeguard'", "standard('string[]')", 'expected a string'],
    [
      "import { Fail, toType, Validation } from 'storeguard/spec'",
      "toType({ age: Validation(() => Fail(['too old'])) })",
      'too old',
    ],
  ])('takes the Standard Schema of `%s`', async (imports, type, words) => {
    expect(await runBothWays({ 'main.js': everyReport(type, imports) })).toContain(words)
  })
})

const STORES = `
  import { createPinia, defineStore } from 'pinia'
  import { computed, createApp, nextTick, ref } from 'vue'
  import { _t } from 'storeguard'
  import { guardPlugin } from 'storeguard/pinia'
  const later = () => new Promise((resolve) => setTimeout(resolve))
  const guard = {
    state: { n: 'number', ids: 'integer[]' },
    getters: { double: 'number' },
    actions: { set: { args: ['number | null'], exact: true }, load: 'Promise<number>' },
  }
  const useOptions = defineStore('options', {
    state: () => ({ n: 0, ids: [] }),
    getters: { double: (state) => state.n * 2 },
    actions: {
      set(n) { this.n = n },
      passThrough() { this.set(null); this.n = 1 },
      async load(reply) { await later(); return (this.n = reply) },
    },
    guard,
  })
  const useSetup = defineStore('setup', () => {
    const n = ref(0), ids = ref([])
    function set(value) { n.value = value }
    function passThrough() { set(null); n.value = 1 }
    async function load(reply) { await later(); return (n.value = reply) }
    return { n, ids, double: computed(() => n.value * 2), set, passThrough, load }
  }, { guard })
  const steps = [
    (store) => store.passThrough(),
    (store) => store.set('2', 'more'),
    (store) => store.load('late'),
    (store) => ((store.n = 'typed'), store.double),
    (store) => store.ids.push(1, 0.5),
    (store) => store.$patch({ ids: [null] }),
  ]
  _t.configure({ log: false })
  const told = []
  for (const mode of ['warn', 'throw', 'bypass']) {
    _t.mode = mode
    for (const use of [useOptions, useSetup]) {
      for (const step of steps) {
        const pinia = createPinia().use(guardPlugin())
        createApp({}).use(pinia)
        const store = use(pinia)
        try { await step(store) } catch (error) { told.push(error.name + ' ' + error.message) }
        await nextTick()
        told.push(_t.violations().map(({ kind, action, message, value }) => [kind, action, message, value]))
        _t.clear()
        store.$dispose()
      }
    }
  }
  console.log(JSON.stringify(told))`

describe('a precompiled build', () => {
  it.each([
    ['a minified page', {}],
    ['a server', { build: { ssr: true } }],
  ])('holds the stores of %s to their contracts in every mode', async (_name, config) => {
    const told = await runBothWays({ 'main.js': STORES }, {}, config)
    for (const words of ['ViolationError', 'after load()', 'the getter', 'ids[1]', 'ids[0]'])
      expect(told).toContain(words)
  })

  it('answers the panel as a build with the compiler does, if the app asks for it', async () => {
    const main = `
      import { defineStore } from 'pinia'
      import { _t } from 'storeguard'
      import { createGuardedPinia } from 'storeguard/testing'
      _t.configure({ devtools: true, log: false })
      const store = defineStore('cart', {
        state: () => ({ items: [], note: '' }),
        actions: { add(item) { this.items.push(item) } },
        guard: { state: { items: 'Item[]' }, actions: { add: { args: ['Item'] } } },
      })(createGuardedPinia())
      store.add({ qty: NaN, token: 'hunter2' })
      const ask = (request) => JSON.parse(__STOREGUARD__.request(JSON.stringify(request))).result
      const guard = ask({ type: 'poll', cursors: [] }).guards[0].id
      const requests = [
        { type: 'pin', scope: 'cart.add', mode: 'throw' }, { type: 'poll', cursors: [] }, { type: 'stores' },
        { type: 'types' }, { type: 'type', address: 'Item' }, { type: 'schema', id: '1' }, { type: 'clear' }, { type: 'count' },
      ]
      const varies = /^(stack|ms|firstSeen|lastSeen)$/
      console.log(JSON.stringify(requests.map((request) => ask({ guard, ...request })),
        (key, value) => (varies.test(key) || value === guard ? undefined : value)))`
    const files = { 'main.js': main, 'Item.json': { properties: { qty: { type: 'integer' } } } }
    const told = await runBothWays(files, { schemas: 'Item.json' })
    for (const words of [
      '"actual":"NaN"',
      '"reason":"masked"',
      '"tracked":3',
      '"address":"Item.json#"',
    ])
      expect(told).toContain(words)
  })

  it('gives the panel expected and actual for a surplus argument, with no schema at all', async () => {
    const main = `
      import { _t } from 'storeguard'
      _t.configure({ devtools: true, log: false })
      _t.fn({ name: 'run', args: [], exact: true })(() => {})(1)
      const { guards } = JSON.parse(__STOREGUARD__.request('{"type":"poll","cursors":[]}')).result
      console.log(JSON.stringify(guards[0].entries[0].comparisons))`
    expect(await runBothWays({ 'main.js': main })).toContain('expected 0 arguments, got 1')
  })

  it('lets a server collect a store whose state shares an object that lives on', async () => {
    const main = `
      import { setFlagsFromString } from 'node:v8'
      import { runInNewContext } from 'node:vm'
      import { defineStore, setActivePinia } from 'pinia'
      import { createGuardedPinia } from 'storeguard/testing'
      const config = { theme: 'dark' }
      const use = defineStore('page', { state: () => ({ config, rows: [] }), guard: { state: { config: 'object' } } })
      const weak = (() => new WeakRef(use(createGuardedPinia())))()
      use(createGuardedPinia())
      setActivePinia()
      setFlagsFromString('--expose-gc')
      for (let round = 0; round < 4; round++) {
        await new Promise((resolve) => setTimeout(resolve))
        runInNewContext('gc')()
      }
      console.log(JSON.stringify([weak.deref()?.$id ?? 'collected', config]))`
    const root = createProject({ 'main.js': main })
    const { run } = await buildApp(root, { production: 'precompile' }, { build: { ssr: true } })
    expect(run()[0]).toBe('collected')
  })

  it('masks an argument by its parameter where names survive', async () => {
    const main = `
      import { _t } from 'storeguard'
      _t.configure({ log: false })
      _t.fn({ args: ['string', 'number'] })((email, password) => {})('a', 'hunter2')
      console.log(JSON.stringify(_t.violations()[0].value))`
    const told = await runBothWays({ 'main.js': main }, {}, { build: { minify: false } })
    expect(JSON.parse(told)).toEqual(['a', '‹masked›'])
  })
})
