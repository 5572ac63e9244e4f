import { readdirSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { run } from '../support/installed.js'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const SCHEMAS = { 'schemas/Pet.json': { type: 'object', required: ['onlyInSchemaFile'] } }
const options = { schemas: ['schemas/*.json'] }

/** The same app, with the parts between « and » or without them. */
const APP = `
import { createApp } from 'vue'
import { createPinia, defineStore } from 'pinia'
«import { z } from 'zod'
import { _t, createGuard } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { definePort } from 'storeguard/ports'
import { inSchema } from 'storeguard/signatures'
import { mountOverlay } from 'storeguard/devtools'
import { object } from 'storeguard/shorthand'
import document from './schemas/Pet.json'
mountOverlay()
_t.load(document)
_t.define({ Item: object({ onlyInDefine: 'string!' }), Zod: z.object({ onlyInZod: z.string().min(1) }) })
const other = createGuard()»
const pinia = createPinia()«.use(guardPlugin({ stores: { cart: { state: 'OnlyInPlugin' } } }))»
createApp({}).use(pinia)
const useCart = defineStore('cart', {
  state: () => ({ items: [] }),
  «guard: { state: { items: { array: 'OnlyInStore' } }, actions: { add: _t('OnlyInChecker') } },»
  actions: { add(item) { return this.items.push(item) } },
})
const useCount = defineStore('count', () => ({ get: () => 2 })«, { guard: { actions: { get: 'OnlyInSetup' } } }»)
const double = «_t.fn({ args: ['OnlyInSignature'] })»((n) => n * 2)
const port = «definePort('Port', { get: { returns: 'OnlyInPort' } }).implement»({ get: () => 8 })
const triple = «inSchema([{ onlyInDropIn: 1 }])»((n) => n * 3)
console.log(JSON.stringify([useCart().add(«other('Pet')»(1)), useCount().get(), double(2), triple(2), «_t('Pet').value»(7), port.get()]))
`

describe('a stripped build', () => {
  it('runs as the unguarded app does, and is at most 1 KB larger', async () => {
    const guarded = await buildApp(
      createProject({ ...SCHEMAS, 'main.js': APP.replace(/[«»]/g, '') }),
      options,
    )
    const bare = await buildApp(createProject({ 'main.js': APP.replace(/«[^»]*»/g, '') }))
    expect(guarded.run()).toEqual([1, 2, 4, 6, 7, 8])
    expect(guarded.printed).toEqual([])
    expect(guarded.code).not.toMatch(/onlyIn|ajv|zod|__storeguard|expected a|overlay/i)
    expect(guarded.gzipped - bare.gzipped).toBeLessThanOrEqual(1024)
  })

  it('keeps an argument that does something, and a "guard" option of another plugin', async () => {
    const main = `
      import { defineStore } from 'pinia'
      import { z } from 'zod'
      import { _t } from 'storeguard'
      const calls = []
      const make = (name) => (calls.push(name), 'string')
      _t.define({ A: make('define'), B: z.string().transform(make).parse('parse') })
      _t(make('checker'))
      _t(('Gone'), 'parenthesised')
      globalThis.a = defineStore('a', { guard: { state: { a: make('store') }, getters: { b: 'Gone' } } })
      globalThis.b = defineStore('b', { guard: { roles: ['adminsOnly'] } })
      function shadowed(_t) { return _t('own') }
      console.log(JSON.stringify([...calls, shadowed(String)]))`
    const { run, code } = await buildApp(createProject({ 'main.js': main }), {})
    expect(run()).toEqual(['define', 'parse', 'checker', 'store', 'own'])
    expect(code).toContain('adminsOnly')
    expect(code).not.toContain('Gone')
  })

  it('keeps port completeness, traits and specs', async () => {
    const main = `
      import { ViolationError } from 'storeguard'
      import { definePort, Trait } from 'storeguard/ports'
      import { Fail, validate, Validation } from 'storeguard/spec'
      const attempt = (run) => {
        try { return run() } catch (error) { return [error instanceof ViolationError, error.message, error.violation.kind] }
      }
      const Port = definePort('Customers', { find: { args: ['unknown'] }, remove() {} })
      class Adapter { #name = 'own'; find() { return this.#name } remove() {} }
      const { find } = Port.implement(new Adapter())
      const database = Trait({ read: ['id'] }).impl({ read: (id) => id })
      console.log(JSON.stringify([
        Port.methods, Port.verify(Adapter), find(5), database.read(1),
        attempt(() => Port.implement({ find() {} })), attempt(() => database.read()),
        attempt(() => definePort('Printable', { toString: 'string' }).verify({})), attempt(() => Port.verify(class {})),
        validate({ a: Validation(() => Fail(['no'])) }, {}).fold(String, String),
      ]))`
    const root = createProject({ 'main.js': main })
    const stripped = (await buildApp(root, {})).run()
    expect(stripped[4]).toEqual([
      true,
      '[storeguard] Customers: the adapter is missing remove',
      'port',
    ])
    expect(stripped).toEqual((await buildApp(root, { production: 'keep' })).run())
  })

  it('has a stand-in for every export and every member of a guard', async () => {
    const entries = readdirSync('src/stripped').filter((name) => name !== 'core.ts')
    expect(entries).toHaveLength(7)
    for (const file of entries) {
      const name = file.slice(0, -3)
      const real = await (name === 'index'
        ? import('../../src/index.js')
        : ['signatures', 'spec'].includes(name)
          ? import(`../../src/compat/${name}/index.ts`)
          : import(`../../src/${name}/index.ts`))
      const standIn = await import(`../../src/stripped/${name}.ts`)
      expect(Object.keys(standIn).sort(), name).toEqual(Object.keys(real).sort())
      if (real._t) expect(Object.keys(standIn._t).sort()).toEqual(Object.keys(real._t).sort())
    }
  })

  it('strips a server build and a worker too', async () => {
    const main = `import { _t } from 'storeguard'\nconsole.log(_t('Pet')(1), _t.violations().length || '')`
    const server = await buildApp(createProject({ ...SCHEMAS, 'main.js': main }), options, {
      build: { ssr: true },
    })
    expect(server.run()).toBe(1)
    expect(server.code).not.toMatch(/from "storeguard"/)
    const starter = `new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })`
    const page = await buildApp(
      createProject({ ...SCHEMAS, 'main.js': starter, 'worker.js': main }),
      options,
    )
    expect(page.code).toContain('console.log')
    expect(page.gzipped).toBeLessThan(1024)
  })

  it('is not made in development mode, or with "keep"', async () => {
    const main = `import { check } from 'storeguard'\nconsole.log(JSON.stringify(check('Pet', {})[0].path))`
    const root = createProject({ ...SCHEMAS, 'main.js': main })
    expect((await buildApp(root, { ...options, production: 'keep' })).run()).toEqual([
      'onlyInSchemaFile',
    ])
    expect((await buildApp(root, options, { mode: 'development' })).code).toContain(
      'onlyInSchemaFile',
    )
  })

  it('is not made where an .env file sets NODE_ENV to development', async () => {
    const root = createProject({
      '.env.testing': 'NODE_ENV=development',
      'vite.config.js': `import storeguard from 'storeguard/vite'\nexport default { plugins: [storeguard({ infer: true })] }`,
      'tsconfig.json': { compilerOptions: { strict: true, module: 'preserve' } },
      'main.ts': `import { createPinia, defineStore } from 'pinia'
        import { createApp } from 'vue'
        import { _t } from 'storeguard'
        import { guardPlugin } from 'storeguard/pinia'
        const useCart = defineStore('cart', { state: () => ({ count: JSON.parse('"1"') as number }) })
        createApp({}).use(createPinia().use(guardPlugin()))
        useCart()
        setTimeout(() => console.log(_t.violations().length))`,
    })
    const violationsIn = async (mode) => {
      const vite = ['node_modules/vite/bin/vite.js', 'build', '--ssr', 'main.ts', '--mode', mode]
      await run(root, process.execPath, ...vite)
      return run(root, process.execPath, 'dist/main.js')
    }
    expect(await violationsIn('testing')).toBe('1\n')
    expect(await violationsIn('staging')).toBe('0\n')
  })
})
