import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { until } from '../support/until.js'
import { buildApp, serveApp } from '../support/vite.js'
import { installed, writeApp } from './app.js'
import { CREATE_VUE } from './create-vue.js'

const types = (id) => `export interface User { id: ${id}; since?: Date; tags?: Set<string> }`
const store = (parameters) => `
  import { acceptHMRUpdate, defineStore } from 'pinia'
  import { ref } from 'vue'
  import type { User } from './types'
  export const useUsers = defineStore('users', () => {
    const names = ref<Record<string, 'a' | 'b'>>({})
    return { names, add(${parameters}) {}, async first(reply: any): Promise<User | null> { return reply } }
  })
  if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useUsers, import.meta.hot))`
const FILES = { 'src/types.ts': types('number'), 'src/users.ts': store('user: User') }

const START = `
  import { createPinia } from 'pinia'
  import { createApp } from 'vue'
  import { _t } from 'storeguard'
  import { guardPlugin } from 'storeguard/pinia'
  import { useUsers } from './src/users'
  _t.configure({ log: false })
  const pinia = createPinia().use(guardPlugin())
  createApp({}).use(pinia)
  const users = useUsers(pinia)
  function take() {
    const messages = _t.violations().map(({ message }) => message.split('\\n')[0])
    _t.clear()
    return messages
  }`

describe('a production build', () => {
  const main = `${START}
    users.add({ id: 1, since: new Date(), tags: new Set(['a']) })
    await users.first(null)
    users.add({ id: 1, tags: new Set([1]) })
    await users.first({})
    users.names.x = 'c'
    console.log(JSON.stringify(take()))`
  const build = (options, packages) =>
    buildApp(writeApp({ ...FILES, 'main.js': main }, packages).root, options)
  const REPORTED = [
    'users.add: argument 1 is not a User',
    'users.first: the result does not match Promise<User | null>',
    expect.stringContaining('the state\'s "names" does not match Record<string, "a" | "b">'),
  ]

  test.each(['keep', 'precompile'])('guards stores under %s', async (production) => {
    const { run, printed, code } = await build({ infer: true, production })
    expect(run()).toEqual(REPORTED)
    expect(printed.filter((text) => text.includes('storeguard]'))).toEqual([])
    expect(code.includes('x-types')).toBe(production === 'keep')
  })

  test.each(['pinia2', 'pinia3'])('reads the types of %s', async (pinia) => {
    const { run } = await build({ infer: true, production: 'keep' }, { pinia: installed(pinia) })
    expect(run()).toEqual(REPORTED)
  })

  test("precompiles a create-vue app, with a component's store and another guard", async () => {
    const { root } = writeApp({
      ...CREATE_VUE,
      'main.js': `
        import { createGuard } from 'storeguard'
        import { createGuardedPinia } from 'storeguard/testing'
        import { useTable } from '@/components/Table.vue'
        import { useCart } from '@/stores/cart'
        import { useUser } from '@/stores/user'
        const guard = createGuard({ log: false })
        createGuardedPinia({ guard })
        useTable().sort = 'up'
        useUser().invite('nobody')
        useCart().add({ sku: 'a', qty: 1 })
        console.log(JSON.stringify(guard.violations().map(({ subject }) => subject)))`,
    })
    const options = { infer: true, production: 'precompile' }
    const resolve = { alias: { '@': join(root, 'src') } }
    const { run, printed } = await buildApp(root, options, { resolve })
    expect(run()).toEqual(['user.invite', 'table'])
    expect(printed.filter((text) => text.includes('storeguard]'))).toEqual([])
  })

  test.each(['keep', 'precompile'])('ships only what is checked under %s', async (production) => {
    const { root } = writeApp({
      'src/stores.ts': `import { defineStore } from 'pinia'
        import { computed, ref } from 'vue'
        interface Off { offField: 1 }
        interface Replaced { replacedField: 1 }
        interface Named { namedField: 1 }
        interface Checked { checkedField: 1 }
        type Unused = { unusedField: 1 }
        const unused: Unused[] = []
        export const useOff = defineStore('off', { state: () => ({ all: [] as Off[] }), guard: false })
        export const useMixed = defineStore('mixed', () => {
          const hidden = ref<Replaced[]>([])
          return {
            a: ref<Replaced[]>([]), b: ref<Named[]>([]), c: ref<Checked[]>([]),
            d: computed(() => hidden.value), set(value: Replaced) {},
          }
        }, { guard: {
          state: { a: 'array', b: 'Named[]', hidden: 'array' },
          getters: { d: 'array' },
          actions: { set: { args: ['object'] } },
        } })`,
      ...FILES,
      'main.js': `${START}
        import { useMixed, useOff } from './src/stores'
        useOff().all.push({})
        useMixed().$patch({ a: [{}], b: [{}], c: [{}] })
        console.log(JSON.stringify(take().join()))`,
    })
    const { run, code } = await buildApp(root, { infer: true, production })
    expect(run().match(/"\w"/g)).toEqual(['"b"', '"c"'])
    const fields = new Set(code.match(/\b(off|replaced|named|checked|unused)Field/g))
    expect([...fields].sort()).toEqual(['checkedField', 'namedField'])
    expect(code).not.toMatch(/x-declaredAt\\?":/)
  })

  test('under strip, is the same as without inference', async () => {
    const inferred = await build({ infer: true })
    expect(inferred.code).toBe((await build({})).code)
    expect(inferred.printed).toEqual([])
  })

  test('under precompile, names a store that the tsconfig leaves out', async () => {
    const { root } = writeApp({
      'lib/types.ts': types('number'),
      'lib/users.ts': store('user: User'),
      'main.js': main.replace('./src/', './lib/'),
    })
    const { run, printed } = await buildApp(root, { infer: true, production: 'precompile' })
    expect(run()).toEqual([])
    expect(printed).toEqual([expect.stringMatching(/lib\/users.ts are not guarded.*"include"/)])
  })
})

test('a running page follows an edited type and an edited store, without a reload', async () => {
  const { root, write } = writeApp({
    ...FILES,
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `${START}\nwindow.add = (...args) => (users.add(...args), take())`,
  })
  const { url } = await serveApp(root, { infer: true, overlay: false })
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(url, { timeout: 60_000 })
  await page.waitForFunction(() => window.add)
  await page.evaluate(() => (window.sameLoad = true))
  const add = (...args) => page.evaluate((given) => window.add(...given), args)

  expect(await add({ id: 'a' })).toEqual(['users.add: argument 1 is not a User'])
  write('src/types.ts', types('string'))
  await until('the new type', async () => (await add({ id: 1 })).length)
  expect(await add({ id: 'a' })).toEqual([])

  write('src/users.ts', store('user: User, rank: number'))
  await until('the new signature', async () => (await add({ id: 'a' })).length)
  expect(await add({ id: 'a' }, 'top')).toEqual(['users.add: argument 2 is not a number'])
  expect(await page.evaluate(() => window.sameLoad)).toBe(true)
}, 180_000)

test("stores are guarded in the app's own Vitest run", () => {
  const { root } = writeApp({
    ...FILES,
    'vite.config.js': `import { storeguard } from 'storeguard/vite'
      export default { plugins: [storeguard({ infer: true })] }`,
    'src/users.test.ts': `
      import { defineStore } from 'pinia'
      import { _t } from 'storeguard'
      import { createGuardedPinia } from 'storeguard/testing'
      import { expect, test } from 'vitest'
      import { useUsers } from './users'
      const useLocal = defineStore('local', { actions: { set(n: number) {} } })
      test('throws', () => {
        createGuardedPinia()
        _t.mode = 'throw'
        useUsers().add({ id: 1 })
        expect(() => useUsers().add({})).toThrow('argument 1 is not a User')
        expect(() => useLocal().set('1')).toThrow('argument 1 is not a number')
      })`,
  })
  const vitest = join(installed('vitest'), 'vitest.mjs')
  const env = { ...process.env, NO_COLOR: '1' }
  const output = execFileSync(process.execPath, [vitest, 'run'], {
    cwd: root,
    env,
    encoding: 'utf8',
  })
  expect(output).toMatch(/Tests +1 passed/)
}, 120_000)
