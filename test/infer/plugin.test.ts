import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { installed, startApp, tsconfig } from './app.js'

const store = (id, body, head = '') => `import { defineStore } from 'pinia'; ${head}
export const useStore = defineStore('${id}', ${body})`
const COUNTER = store('counter', '{ state: () => ({ n: 0 }) }')
const PATIENTLY = { timeout: 40_000, interval: 100 }
const subjects = (app) => app.take().map((message) => message.split(/ (is|does) not /)[0])

test('a hand-written entry wins key by key, and guard: false opts out', async () => {
  const app = await startApp({
    'src/stores.ts': `import { defineStore } from 'pinia'
      const state = () => ({ a: 0, b: 0 })
      const actions = { one(n: number) {}, two(n: number) {} }
      export const useMixed = defineStore('mixed', {
        state, actions, guard: { state: { a: 'string | number' }, actions: { one: { args: ['string'] } } },
      })
      export const useWhole = defineStore('whole', { state, guard: { state: 'object' } })
      export const useOff = defineStore('off', () => ({ one: actions.one }), { guard: false },)
      export const useMuted = defineStore('muted', { actions })`,
  })
  app.createGuardedPinia({ stores: { muted: false } })
  const { useMixed, useWhole, useOff, useMuted } = await app.load('src/stores.ts')
  useMixed().one('x')
  useMixed().two('x')
  for (const use of [useMixed, useWhole]) use().$patch({ a: 'x', b: 'x' })
  for (const use of [useOff, useMuted]) use().one('x')
  expect(subjects(app)).toEqual(['mixed.two: argument 1', 'mixed: the state\'s "b"'])
  const { a, b } = app.coverage('mixed')
  expect([a.inferred, b.inferred]).toEqual([undefined, true])
})

test('two stores of one id, odd names and a defineStore that is not from Pinia are kept apart', async () => {
  const app = await startApp({
    'src/(a) [b]/counter.ts': store(
      'a</script>"#',
      `{ state: () => ({ 'x y/~': [] as Größe[], toString: 1 }) }`,
      `interface Größe { __proto__: unknown; 'a"b': { of: Pair<'%#/~'> } }; interface Pair<T> { t: T }`,
    ),
    'src/text.ts': store('a</script>"#', `{ state: () => ({ toString: '' }) }`),
    'src/own.ts': `const defineStore = (...args: unknown[]) => args
      export const args = defineStore('own', { a: 1 })`,
  })
  const odd = (await app.load('src/(a) [b]/counter.ts')).useStore()
  await app.load('src/text.ts')
  odd['x y/~'] = [{ 'a"b': { of: { t: '%#/~' } } }]
  expect(app.take()).toEqual([])
  odd['x y/~'] = [{ 'a"b': { of: { t: 1 } } }]
  expect(app.take()).toEqual([expect.stringContaining('expected "%#/~"')])
  const { args } = await app.load('src/own.ts')
  expect(Reflect.ownKeys(args[1])).toEqual(['a'])
  expect(app.warnings).toEqual([])
})

test('a result is judged as Pinia hands it over', async () => {
  const app = await startApp({
    'src/store.ts': store(
      'results',
      `{ actions: {
        quiet: ((): number => 1) as () => void,
        later: (async () => 1) as () => Promise<void>,
        opaque: (): object => Promise.resolve(1),
        either: (value: any): string | Promise<number> => value,
        custom: (value: any): Task<Positive> => value,
        tagged: async (value: any): Promise<Positive> => value,
      } }`,
      `interface Task<T> extends Promise<T> { cancel(): void }
      /** @minimum 1 */
      type Positive = number`,
    ),
  })
  const results = (await app.load('src/store.ts')).useStore()
  await Promise.all([results.quiet(), results.later(), results.opaque(), results.either('a')])
  await results.either(Promise.resolve(1))
  await results.custom(Promise.resolve(1))
  expect(app.take()).toEqual([])
  await results.either(Promise.resolve(true))
  await results.custom(Promise.resolve('a'))
  await results.tagged(0)
  expect(subjects(app)).toEqual(
    ['either', 'custom', 'tagged'].map((name) => `results.${name}: the result`),
  )
})

test('an option that the compiler does not know costs a store none of its types', async () => {
  const app = await startApp({
    'src/store.ts': store(
      'kept',
      `{
        persist: { pick: ['n'] },
        state: () => ({ n: 0 }),
        getters: { twice: (state) => state.n * 2 },
        actions: { add(n: number) { return (this.n += n) } },
        guard: { track: 10 }
      }`,
    ),
  })
  ;(await app.load('src/store.ts')).useStore()
  const types = Object.values(app.coverage('kept')).map(({ type }) => type)
  expect(types).toEqual(['(number) => number', 'number', 'number'])
})

test('a lookup by index may give undefined, unless an annotation promises more', async () => {
  const app = await startApp({
    'src/store.ts': store(
      'lookups',
      `() => {
        const rows = ref<string[]>([])
        const byId = ref<Record<string, number>>({})
        const first = computed(() => rows.value[0])
        const same = computed(() => first.value)
        function head() { const [row] = rows.value; return row }
        async function get(id: string) { const found = byId.value[id]; if (id) return found; return 0 }
        function promised(): string { return rows.value[0] }
        return { rows, first, same, head, get, promised, start: ref(rows.value[0]) }
      }`,
      "import { computed, ref } from 'vue'",
    ),
  })
  const lookups = (await app.load('src/store.ts')).useStore()
  const results = [lookups.first, lookups.same, lookups.head(), await lookups.get('a')]
  expect([results.every((each) => each === undefined), app.take()]).toEqual([true, []])
  lookups.promised()
  lookups.start = 1
  expect(subjects(app)).toEqual(['lookups.promised: the result', 'lookups: the state\'s "start"'])
  expect(app.coverage('lookups').rows.loose).toBeUndefined()
})

test.each([[[]], [['node']]])('a timer passes in any host, with the types %j', async (types) => {
  const files = {
    'tsconfig.json': tsconfig({ types }),
    'src/store.ts': store(
      'timers',
      `() => {
        const timer = ref<ReturnType<typeof setTimeout>>()
        return { timer, toasts: ref<{ text: string; timer: ReturnType<typeof setTimeout> }[]>([]) }
      }`,
      "import { ref } from 'vue'",
    ),
  }
  const app = await startApp(files, { packages: { '@types/node': installed('@types/node') } })
  const timers = (await app.load('src/store.ts')).useStore()
  for (const timer of [1, setTimeout(() => {})]) {
    timers.$patch({ timer, toasts: [{ text: 'a', timer }] })
    expect(app.take()).toEqual([])
  }
  timers.toasts = [{}]
  expect(app.take()).toEqual([expect.stringContaining('text: missing')])
})

test('a generic type that branches without end is checked to some depth', async () => {
  const app = await startApp({
    'src/store.ts': store(
      'deep',
      '{ actions: { set(value: Fan<number>) {}, list(value: List<number>) {} } }',
      `interface Fan<T> { v: T; a?: Fan<T[]>; b?: Fan<[T]>; c?: Fan<{ t: T }>; d?: Fan<Set<T>> }
      type List<T> = T | List<T[]>[] | Set<List<[T]>>`,
    ),
  })
  const deep = (await app.load('src/store.ts')).useStore()
  deep.set({ v: 1, a: { v: [1], b: { v: [[1]] } } })
  deep.list([[1]])
  expect(app.take()).toEqual([])
  deep.set({ v: 1, a: { v: [1], b: { v: [['x']] } } })
  expect(app.take()).toEqual([expect.stringContaining('a.b.v[0][0]: expected a number')])
  expect(app.coverage('deep').set.loose[0]).toContain('deeper levels are not checked')
})

test('state typed {} or unknown is marked as loose', async () => {
  const app = await startApp({
    'src/store.ts': store('vague', '{ state: () => ({ form: {}, raw: null as unknown, n: 0 }) }'),
  })
  ;(await app.load('src/store.ts')).useStore()
  const { form, raw, n } = app.coverage('vague')
  expect([form.loose, raw.loose, n.loose]).toEqual([
    ['form: {} is only checked to be present'],
    ['raw: unknown is not checked'],
    undefined,
  ])
})

test('what cannot be read is told once, and the rest is guarded', async () => {
  const app = await startApp({
    'tsconfig.json': JSON.stringify({ ...JSON.parse(tsconfig()), extends: './gone.json' }),
    'src/store.ts': store('tags', '{ state: () => ({\n/** @minimum one */ n: 0 }) }'),
    'src/auto.ts': "export const useAuto = () => defineStore('auto', {})",
  })
  await app.load('src/auto.ts')
  ;(await app.load('src/store.ts')).useStore().n = 'x'
  expect(app.take()).toHaveLength(1)
  expect(app.warnings.filter((text) => text.startsWith('[storeguard]'))).toEqual([
    expect.stringMatching(/tsconfig.json is mended: .*gone.json/),
    expect.stringMatching(/"auto" in src\/auto.ts are not inferred: .* add the generated .d.ts/),
    expect.stringMatching(/"@minimum one" in .*store.ts is ignored: @minimum takes a number/),
  ])
})

test('an app without a tsconfig is guarded, with null allowed', async () => {
  const app = await startApp({ 'tsconfig.json': null, 'src/store.ts': COUNTER })
  const counter = (await app.load('src/store.ts')).useStore()
  counter.n = null
  expect(app.take()).toEqual([])
  counter.n = 'x'
  expect(app.take()).toHaveLength(1)
})

describe('while serving', () => {
  /** Loads the store as a server's next request would, and says whether the argument passes. */
  async function takes(app, value, path = 'src/store.ts') {
    app.createGuardedPinia()
    ;(await app.load(path)).useStore().set(value)
    return app.take().length === 0
  }
  const SETTER = (from) =>
    store('setter', '{ actions: { set(value: Value) {} } }', `import type { Value } from '${from}'`)

  test('guards follow an edit, a new file, a deleted one and the tsconfig', async () => {
    const app = await startApp({
      'src/store.ts': SETTER('./types'),
      'src/types.ts': 'export type Value = { a: string }',
    })
    expect(await takes(app, { a: 1 })).toBe(false)
    app.write('src/types.ts', "export type { Value } from './Field.vue'")
    await expect.poll(() => takes(app, 'anything'), PATIENTLY).toBe(true)
    app.write('src/Field.vue', '<script setup lang="ts">export type Value = number</script>')
    await expect.poll(() => takes(app, 'anything'), PATIENTLY).toBe(false)
    expect([await takes(app, 1), await takes(app, null)]).toEqual([true, false])
    app.write('tsconfig.json', tsconfig({ strict: false }))
    await expect.poll(() => takes(app, null), PATIENTLY).toBe(true)
    rmSync(join(app.root, 'src/Field.vue'))
    await expect.poll(() => takes(app, 'anything'), PATIENTLY).toBe(true)
  }, 180_000)

  test('an edit reaches the stores that depend on it, and the others stay guarded', async () => {
    const app = await startApp({
      'src/a.ts': SETTER('./via'),
      'src/b.ts': SETTER('./shared'),
      'src/via.ts': "export type Value = import('./own').Own | import('./shared').Value",
      'src/own.ts': 'export type Own = 1',
      'src/shared.ts': 'export interface Value { tag: Tag }',
      'src/tag.d.ts': "type Tag = 'old'",
    })
    const verdicts = async (value) => [
      await takes(app, value, 'src/a.ts'),
      await takes(app, value, 'src/b.ts'),
    ]
    expect(await verdicts(2)).toEqual([false, false])
    app.write('src/own.ts', 'export type Own = 2')
    await expect.poll(() => verdicts(2), PATIENTLY).toEqual([true, false])
    expect(await verdicts({ tag: 'old' })).toEqual([true, true])
    expect(app.is('src/shared.ts#/$defs/Value', { tag: 'old' })).toBe(true)
    app.write('src/tag.d.ts', "type Tag = 'new'")
    await expect.poll(() => verdicts({ tag: 'new' }), PATIENTLY).toEqual([true, true])
  }, 180_000)

  test("a workspace package outside Vite's root is inferred and watched", async () => {
    const files = {
      'web/tsconfig.json': tsconfig(),
      'shared/tsconfig.json': tsconfig(),
      'shared/src/store.ts': SETTER('@/types'),
      'shared/src/types.ts': 'export type Value = string',
    }
    const app = await startApp(files, { folder: 'web' })
    expect(await takes(app, 1, 'shared/src/store.ts')).toBe(false)
    const edited = () => {
      // The watcher takes a moment to start on a file outside the root.
      app.write('shared/src/types.ts', 'export type Value = number')
      return takes(app, 1, 'shared/src/store.ts')
    }
    await expect.poll(edited, { ...PATIENTLY, interval: 500 }).toBe(true)
  })
})
