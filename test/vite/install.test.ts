import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { run } from '../support/installed.js'
import { createProject, REPOSITORY } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const STORE = `import { defineStore } from 'pinia'
  export const useCart = defineStore('cart', {
    state: () => ({ count: 0 }),
    actions: { set(count: number) { this.count = count } },
  })`
const TYPED_APP = {
  'tsconfig.json': { compilerOptions: { strict: true, module: 'preserve' }, include: ['src'] },
  'src/cart.ts': STORE,
}

describe('with auto, under Vitest', () => {
  it('stores are guarded by their types under any Pinia, and once', async () => {
    const root = createProject({
      ...TYPED_APP,
      'vite.config.js': `import storeguard from 'storeguard/vite'\nexport default { plugins: [storeguard({ auto: true })] }`,
      'barrel.js': `export { createPinia } from 'pinia'`,
      'cart.test.js': `
        import { createTestingPinia } from '@pinia/testing'
        import * as pinia from 'pinia'
        import { createPinia as make, setActivePinia } from 'pinia'
        import { beforeEach, expect, test, vi } from 'vitest'
        import { createApp } from 'vue'
        import { _t, createGuard } from 'storeguard'
        import { guardPlugin } from 'storeguard/pinia'
        import { createGuardedPinia } from 'storeguard/testing'
        import { createPinia } from './barrel.js'
        import { useCart } from './src/cart'
        vi.mock('node:os')
        _t.configure({ log: false })
        beforeEach(() => _t.clear())
        const badArguments = (guard) =>
          guard.violations().filter(({ kind }) => kind === 'argument').map(({ count }) => count)
        const installed = (each) => (createApp({}).use(each), each)

        test.each([
          ['with no app', () => make()],
          ['in an app', () => installed(make())],
          ['from a namespace', () => pinia.createPinia()],
          ['from a re-export', () => createPinia()],
          ['with the plugin too', () => installed(make().use(guardPlugin()))],
          ['createGuardedPinia', () => createGuardedPinia()],
          ['for testing', () => createTestingPinia({ createSpy: vi.fn, stubActions: false })],
          ['for testing, with the plugin', () => createTestingPinia({ createSpy: vi.fn, stubActions: false, plugins: [guardPlugin()] })],
        ])('%s', (_name, create) => {
          setActivePinia(create())
          useCart().set('1')
          expect(badArguments(_t)).toEqual([1])
        })

        test('spies and the initial state work', () => {
          createTestingPinia({ createSpy: vi.fn, initialState: { cart: { count: 5 } } })
          useCart().set(1)
          expect(useCart().set).toHaveBeenCalledWith(1)
          expect([useCart().count, _t.violations()]).toEqual([5, []])
        })

        test("the app's own plugin wins", () => {
          const guard = createGuard({ log: false })
          useCart(installed(make().use(guardPlugin({ guard })))).set('1')
          expect([badArguments(guard), _t.violations()]).toEqual([[1], []])
        })`,
    })
    mkdirSync(join(root, 'node_modules/@pinia'))
    const testing = 'node_modules/@pinia/testing'
    symlinkSync(join(REPOSITORY, testing), join(root, testing), 'junction')
    const output = await run(root, process.execPath, 'node_modules/vitest/vitest.mjs', 'run').catch(
      ({ stdout, stderr }) => stdout + stderr,
    )
    expect(output).toMatch(/Tests +10 passed \(10\)/)
  })
})

describe('with auto, in a build', () => {
  const main = `import { createPinia } from 'pinia'
    import { useCart } from './src/cart'
    const warnings = []
    console.warn = (text) => warnings.push(text.split('\\n')[0])
    function own(createPinia) { return createPinia('own') }
    useCart(createPinia()).set('1')
    console.log(JSON.stringify([own(String), warnings[0]]))`
  const build = (options) => buildApp(createProject({ ...TYPED_APP, 'main.js': main }), options)

  it.each(['precompile', 'keep'])('stores are guarded under %s', async (production) => {
    expect((await build({ auto: true, production })).run()).toEqual([
      'own',
      expect.stringContaining('cart.set: argument 1'),
    ])
  })

  it('nothing is added when it is stripped', async () => {
    expect((await build({ auto: true })).code).toBe((await build(undefined)).code)
  })

  it('install can be turned off beside it', async () => {
    const { run } = await build({ auto: true, install: false, production: 'keep' })
    expect(run()).toEqual(['own', null])
  })
})
