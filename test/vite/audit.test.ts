import { describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const PRECOMPILE = { production: 'precompile' }
const build = (files, options = {}, more = {}) =>
  buildApp(createProject({ 'main.js': `import './user.js'`, ...files }), options, more)

/** Adds an import to a module after every other plugin, as auto-importers do. */
const autoImport = (line) => ({
  name: 'unplugin-auto-import',
  enforce: 'post',
  transform: (code, id) => (id.endsWith('user.js') ? `${line};${code}` : undefined),
})

describe('a stripped build stops', () => {
  it.each([
    ['an alias', `import { is as fits } from 'storeguard'; console.log(fits('A', 1))`, 'is'],
    ['a namespace', `import * as sg from 'storeguard'; console.log(sg['check']('A', 1))`, 'check'],
    [
      'a callback',
      `import { standard } from 'storeguard'; console.log(['A'].map(standard))`,
      'standard',
    ],
    ['/spec', `import { fromType } from 'storeguard/spec'; console.log(fromType('A'))`, 'fromType'],
    ['a re-export', `import { fits } from './barrel.js'; console.log(fits('A', 1))`, 'is'],
    ['export *', `import { check } from './barrel.js'; console.log(check('A', 1))`, 'check'],
    ['export * as', `import { all } from './barrel.js'; console.log(all.is('A', 1))`, 'is'],
    ['await import()', `const { is } = await import('storeguard'); console.log(is('A', 1))`, 'is'],
    ['import().then', `import('./barrel.js').then((m) => console.log(m.check('A', 1)))`, 'check'],
    [
      'Promise.all',
      `const [{ is }] = await Promise.all([import('storeguard')]); console.log(is())`,
      'is',
    ],
  ])('at an answer reached through %s', async (_name, user, answer) => {
    const files = {
      'user.js': user,
      'barrel.js': `export * from './inner.js'; export { is as fits } from 'storeguard'`,
      'inner.js': `export * from 'storeguard/spec'; export * from 'storeguard'; export * from './barrel.js'; export * as all from 'storeguard'`,
    }
    await expect(build(files)).rejects.toThrow(
      `:\n  user.js: ${answer}()\nSet storeguard({ production: 'precompile' })`,
    )
  })

  it('at a template, and at an auto-import', async () => {
    const files = {
      'user.js': `import A from './A.vue'; console.log(A, check('A', 1))`,
      'A.vue': `<script setup lang="ts">import { is } from 'storeguard'</script><template><p v-if="is('A', 1)" /></template>`,
    }
    await expect(
      build(files, {}, { plugins: [autoImport(`import { check } from 'storeguard'`)] }),
    ).rejects.toThrow('A.vue: is()\n  user.js: check()')
  })
})

describe('a stripped build', () => {
  it('passes unrelated names, unused imports and code for development only', async () => {
    const user = `
      import { _t, is, check as unused } from 'storeguard'
      import { check } from './own.js'
      import manifest from './manifest.json'
      if (import.meta.env.DEV) { console.log(is('A', 1)); _t.mode = 'throw'; _t.onViolation(console.log) }
      _t.mode = import.meta.env.PROD ? 'warn' : 'throw'
      export function neverCalled() { return is('A', 1) }
      function local(is) { return is(1) }
      console.log(JSON.stringify([check(), local(String), { is: 1 }.is, _t('A')(manifest.storeguard)]))`
    const { printed, run } = await build({
      'user.js': user,
      'manifest.json': { name: 'app', storeguard: 3 },
      'own.js': `export { _t } from 'storeguard'; export const check = () => 'own'; export const other = new EventTarget()`,
      'main.js': `import './user.js'; import { other } from './own.js'; other.onViolation?.(); other.mode = 'throw'`,
    })
    expect(printed).toEqual([])
    expect(run()).toEqual(['own', '1', 1, 3])
  })

  it('throws at run time for a use that it cannot see', async () => {
    const user = `import * as sg from 'storeguard'; console.log(sg[['i', 's'].join(process.argv[9] ?? '')]('A', 1))`
    expect((await build({ 'user.js': user })).run).toThrow('is() was stripped from this build')
  })

  it.each([
    [`_t.onViolation(console.log)`, 'onViolation()'],
    [`_t.mode = 'throw'`, 'throw mode'],
    [`_t.setMode(location.search ? 'throw' : 'warn', 'cart')`, 'throw mode'],
    [`const options = { mode: 'throw' }; console.log(createGuard(options))`, 'throw mode'],
    [`console.log(defineStore('a', { guard: { state: 'A', mode: 'throw' } }))`, 'throw mode'],
    [`console.log(guardPlugin({ stores: { a: { mode: 'throw' } } }), 'throw')`, 'throw mode'],
  ])('warns that %s will not fire', async (statement, what) => {
    const imports = `import { _t, createGuard } from 'storeguard'; import { guardPlugin } from 'storeguard/pinia'; import { defineStore } from 'pinia'`
    const { printed } = await build({ 'user.js': `${imports}\n${statement}` })
    expect(printed).toEqual([expect.stringContaining(`will not fire:\n  user.js: ${what}\n`)])
  })
})

describe('a precompiled build', () => {
  it.each([
    [`import { _t as t } from 'storeguard'; t.define({})`, 'define()', '"schemas"'],
    [`import { _t } from 'storeguard'; const { load } = _t; load({})`, 'load()', '"schemas"'],
    [`import guard from './guard.js'; guard?.define({})`, 'define()', '"schemas"'],
    [`import { holder } from './guard.js'; holder.guard.load({})`, 'load()', '"schemas"'],
    [
      `import { _t } from 'storeguard'; _t.configure({ formats: {} })`,
      'custom formats',
      '"pattern"',
    ],
    [
      `import { createGuard } from 'storeguard'; createGuard({ keywords: [] })`,
      'custom keywords',
      '"pattern"',
    ],
    [
      `import { inSchema } from 'storeguard/signatures'; console.log(inSchema([]))`,
      'storeguard/signatures',
      '_t.fn()',
    ],
  ])('stops at %s', async (user, what, advice) => {
    const guard = `import { createGuard } from 'storeguard'; let guard; guard = createGuard(); export default guard; export const holder = { guard }`
    const error = await build({ 'user.js': user, 'guard.js': guard }, PRECOMPILE).catch(
      (thrown) => thrown,
    )
    expect(error.message).toContain(`\n  user.js: ${what}\nMove`)
    expect(error.message).toContain(advice)
  })

  it('passes define and load of other things', async () => {
    const user = `
      import { _t } from 'storeguard'
      const use = (_t) => _t.define(1) + _t.load(2)
      console.log(_t('number')(use({ define: Number, load: Number })))`
    expect((await build({ 'user.js': user }, PRECOMPILE)).run()).toBe(3)
  })

  it('throws at run time for a use that it cannot see', async () => {
    const user = `import { _t } from 'storeguard'; [_t].forEach((guard) => guard.define({}))`
    expect((await build({ 'user.js': user }, PRECOMPILE)).run).toThrow(
      'What is defined at run time was not precompiled',
    )
  })

  it('gives the schemas to code whose imports are added for it', async () => {
    const files = { 'user.js': `console.log(is('Id', 'a'))`, 'Id.json': { type: 'string' } }
    const plugins = [autoImport(`import { is } from 'storeguard'`)]
    expect((await build(files, { ...PRECOMPILE, schemas: 'Id.json' }, { plugins })).run()).toBe(
      true,
    )
  })
})
