import { cpSync, existsSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { compileErrors, SAME } from '../support/compile-types.js'
import { install, pack, run } from '../support/installed.js'
import { createFolder, removeProjects, REPOSITORY } from '../support/project.js'

const INSTALL_MS = 600_000
const entries = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `storeguard${path.slice(1)}`)

const FILES = {
  'package.json': { type: 'module' },
  'core.js': `
    import { _t, check } from 'storeguard'
    for (const entry of ['ports', 'signatures', 'shorthand', 'spec']) await import('storeguard/' + entry)
    _t.define({ Item: { object: { qty: 'integer!' } } })
    console.log(check('Item', { qty: '2' })[0].message)`,
  'store.js': `
    import { createPinia, defineStore } from 'pinia'
    import { createApp } from 'vue'
    import { _t } from 'storeguard'
    import { guardPlugin } from 'storeguard/pinia'
    createApp({}).use(createPinia().use(guardPlugin()))
    _t.mode = 'throw'
    const cart = defineStore('cart', { actions: { add() {} }, guard: { actions: { add: { args: ['integer'] } } } })()
    try { cart.add('2') } catch ({ violation }) { console.log(violation.subject, violation.stack[0].line) }`,
  'core.ts': `
    import { _t } from 'storeguard'
    ${SAME}
    const list = _t('string[]')(JSON.parse('[]'))
    same<typeof list, string[]>(true)`,
  'all.ts': `
    ${entries.map((entry, index) => `export * as entry${index} from '${entry}'`).join('\n')}
    import { defineStore } from 'pinia'
    import storeguard from 'storeguard/vite'
    import { defineConfig } from 'vite'
    defineConfig({ plugins: [storeguard({ production: 'keep' })] })
    // @ts-expect-error
    storeguard({ production: 'on' })
    // @ts-expect-error
    defineStore('cart', { actions: { add() {} }, guard: { actions: { ad: 'void' } } })`,
}
const ANSWER = 'expected an integer, got "2" (string)\n'

afterAll(removeProjects)

describe('the packed package', () => {
  let tarball
  beforeAll(async () => void (tarball = await pack()))

  it(
    'imports and compiles with no Vue, Pinia or Vite installed',
    { timeout: INSTALL_MS },
    async () => {
      const root = createFolder(FILES)
      await install.npm(root, tarball)
      expect(
        readdirSync(join(root, 'node_modules')).filter((name) => /vue|pinia|vite/.test(name)),
      ).toEqual([])
      expect(await run(root, process.execPath, 'core.js')).toBe(ANSWER)
      expect(compileErrors(root, ['core.ts'], 'nodenext')).toBe('')
      expect(existsSync(join(root, 'node_modules/storeguard/dist/extension/manifest.json'))).toBe(
        true,
      )
    },
  )

  it(
    'guards a store, and its types compile under nodenext and bundler',
    { timeout: INSTALL_MS },
    async () => {
      const root = createFolder(FILES)
      const peers = ['vue', 'pinia', 'vite', '@types/node', '@playwright/test'].map(
        (name) => `${name}@${manifest.devDependencies[name]}`,
      )
      await install.npm(root, tarball, ...peers)
      expect(await run(root, process.execPath, 'store.js')).toBe('cart.add 9\n')
      for (const resolution of ['nodenext', 'bundler']) {
        expect(
          compileErrors(root, ['all.ts'], resolution, { types: ['node'], target: 'esnext' }),
          resolution,
        ).toBe('')
      }
    },
  )
})

describe('a git URL', () => {
  it('installs, building the package on the way', { timeout: INSTALL_MS }, async () => {
    const source = createFolder()
    const filter = (path) =>
      !['node_modules', '.git', 'dist', 'test-results'].includes(basename(path))
    cpSync(REPOSITORY, source, { recursive: true, filter })
    const git = (...args) =>
      run(
        source,
        'git',
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.com',
        '-c',
        'commit.gpgsign=false',
        ...args,
      )
    await git('init')
    await git('add', '.')
    await git('commit', '-m', 'The working tree')
    const root = createFolder(FILES)
    await install.npm(root, `git+${pathToFileURL(source)}`)
    expect(await run(root, process.execPath, 'core.js')).toBe(ANSWER)
    expect(compileErrors(root, ['core.ts'])).toBe('')
  })
})
