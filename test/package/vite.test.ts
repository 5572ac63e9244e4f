import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { launchChromium } from '../support/chromium.js'
import { install, pack, run, userEnvironment } from '../support/installed.js'
import { createFolder, removeProjects, writeFiles } from '../support/project.js'
import { STORE_APP, withGuards, withoutGuards } from '../support/sized-apps.js'

const VITE = 'node_modules/vite/bin/vite.js'

const config = (options, more = {}) => ({
  'vite.config.js': `
    import vue from '@vitejs/plugin-vue'
    import storeguard from 'storeguard/vite'
    const options = ${JSON.stringify(options && { schemas: ['schemas/*.yaml'], ...options })}
    export default {
      plugins: [vue(), options && storeguard(options)],
      server: { forwardConsole: false },
      preview: { headers: { 'Content-Security-Policy': "script-src 'self'" } },
      ...${JSON.stringify(more)},
    }`,
})

const APP = {
  'package.json': { type: 'module' },
  'schemas/Pet.yaml': 'type: object\nproperties:\n  born: { type: string, format: date }',
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="app"></div><script type="module" src="/src/main.js"></script>',
  'src/main.js': `
    import { createPinia } from 'pinia'
    import { createApp } from 'vue'
    import { _t, is } from 'storeguard'
    import { guardPlugin } from 'storeguard/pinia'
    import App from './App.vue'
    if (import.meta.env.DEV) globalThis.is = is
    globalThis.logged = () => _t.violations().map(({ message }) => message)
    createApp(App).use(createPinia().use(guardPlugin())).mount('#app')`,
  'src/store.js': `
    import { defineStore } from 'pinia'
    export const usePets = defineStore('pets', {
      state: () => ({ count: 0 }),
      actions: { add() { this.count++ } },
      guard: { actions: { add: { args: ['Pet[] | null'] } }, state: { count: 'integer' } },
    })`,
  'src/App.vue': `<script setup>
import { usePets } from './store.js'
const pets = usePets()
const add = () => pets.add([{ born: 'today' }])
</script>
<template><button @click="add">Added {{ pets.count }}</button></template>`,
  'src/server.js': `
    import { _t } from 'storeguard'
    import { createGuardedPinia } from 'storeguard/testing'
    import { usePets } from './store.js'
    _t.configure({ log: false })
    usePets(createGuardedPinia()).add([{ born: 'today' }])
    console.log(_t.violations().map(({ message }) => message).join())`,
  'ssr.js': `
    import { createServer } from 'vite'
    const server = await createServer({ server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true }, cacheDir: '.ssr' })
    await server.environments.ssr.runner.import('/src/server.js')
    await server.close()`,
}
/** An app in a folder of its own, which has only the one line. */
const TYPED_APP = {
  ...config({ auto: true, schemas: [] }),
  'index.html': APP['index.html'],
  'tsconfig.json': { compilerOptions: { strict: true, moduleResolution: 'bundler' } },
  'src/main.js': `
    import { createPinia } from 'pinia'
    import { createApp } from 'vue'
    import App from './App.vue'
    createApp(App).use(createPinia()).mount('#app')`,
  'src/App.vue': APP['src/App.vue'].replace('./store.js', './store'),
  'src/types.ts': 'export interface Pet { born: number }',
  'src/store.ts': `
    import { defineStore } from 'pinia'
    import type { Pet } from './types'
    export const usePets = defineStore('pets', {
      state: () => ({ count: 0 }),
      actions: { add(pets: Pet[]) { this.count++ } },
    })`,
}
const VIOLATION =
  /pets\.add: argument 1 does not match Pet\[\] \| null\n {2}\[0\]\.born: expected .*"today"/
const poll = (read) => expect.poll(read, { timeout: 60_000, interval: 200 })

let browser
let tarball
const children = []

beforeAll(async () => void ([browser, tarball] = await Promise.all([launchChromium(), pack()])))
afterEach(async () => {
  for (const context of browser.contexts()) await context.close()
  for (const child of children.splice(0)) if (child.kill()) await once(child, 'exit')
})
afterAll(async () => {
  await browser.close()
  removeProjects()
})

/** Starts Vite as a user would, opens the app and clicks its button. */
async function useApp(root, ...command) {
  const child = spawn(process.execPath, [VITE, ...command, '--host', '127.0.0.1', '--port', '0'], {
    cwd: root,
    env: userEnvironment,
  })
  children.push(child)
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  await poll(() => output).toMatch(/Local: +http\S+\n/)
  const page = await browser.newPage()
  const said = []
  page.on('console', (entry) => /warning|error/.test(entry.type()) && said.push(entry.text()))
  page.on('pageerror', (error) => said.push(error.message))
  await page.goto(/Local: +(\S+)/.exec(output)[1])
  await page.getByText('Added 0').click({ timeout: 60_000 })
  await page.getByText('Added 1').waitFor()
  return { page, said, terminal: () => output }
}

async function build(root, options, ...args) {
  writeFiles(root, config(options))
  await run(root, process.execPath, VITE, 'build', ...args)
  const assets = join(root, args.length ? 'dist' : 'dist/assets')
  return readdirSync(assets)
    .map((name) => readFileSync(join(assets, name), 'utf8'))
    .join('\n')
}

describe.each([
  ['npm', 6],
  ['npm', 7],
  ['npm', 8],
  ['pnpm', 7],
  ['pnpm', 8],
])('installed by %s, under Vite %i', { timeout: 180_000 }, (manager, vite) => {
  let root
  beforeAll(async () => {
    root = createFolder(APP)
    const peers = ['vue', 'pinia', '@vitejs/plugin-vue'].map(
      (name) => `${name}@${manifest.devDependencies[name]}`,
    )
    await install[manager](root, tarball, `vite@${vite}`, ...peers)
  }, 600_000)

  it.each([
    ['pre-bundled', {}],
    ...(manager === 'pnpm' ? [['not pre-bundled', { exclude: ['storeguard'] }]] : []),
  ])('serves one copy of the core, %s', async (_name, optimizeDeps) => {
    writeFiles(root, config({}, { optimizeDeps }))
    const { page, said, terminal } = await useApp(root, 'dev')
    await page.locator('storeguard-overlay').waitFor({ state: 'attached' })
    await poll(terminal).toMatch(/\n {4}at .*src\/App\.vue:4:\d+/)
    expect(await page.evaluate('logged()')).toEqual([expect.stringMatching(VIOLATION)])
    expect(said).toEqual([expect.stringMatching(VIOLATION)])
    expect(terminal()).not.toMatch(/reloading|Failed|Could not/)
  })

  if (manager === 'npm' && vite < 8) {
    it('checks a page by its types and follows an edit, in a root that is a symbolic link', async () => {
      writeFiles(join(root, 'typed'), TYPED_APP)
      symlinkSync(join(root, 'typed'), join(root, 'link'), 'junction')
      const { page, said, terminal } = await useApp(root, 'dev', 'link')
      await poll(terminal).toMatch(
        /born: expected a number[^]*declared at src\/types\.ts:1\n[^]*[ (]src\/App\.vue:4:/,
      )
      writeFiles(root, { 'typed/src/types.ts': 'export interface Pet { name: string }' })
      const addAgain = async () => (await page.getByText(/Added \d/).click(), said.join())
      await poll(addAgain).toContain('name: missing')
      expect(terminal()).not.toMatch(/reloading|Failed|Could not/)
    })
  }

  it('guards on a server, served and built', async () => {
    writeFiles(root, config({}))
    expect(await run(root, process.execPath, 'ssr.js')).toMatch(VIOLATION)
    for (const production of ['precompile', 'keep']) {
      await build(root, { production }, '--ssr', 'src/server.js')
      expect(await run(root, process.execPath, 'dist/server.js'), production).toMatch(VIOLATION)
    }
  })

  it('strips, and stops at an answer', async () => {
    expect(await build(root, {})).not.toMatch(/storeguard|ajv|Pet\[\]/i)
    expect((await useApp(root, 'preview')).said).toEqual([])
    writeFiles(root, {
      'src/store.js': `${APP['src/store.js']}\nimport('storeguard').then(({ check }) => check('Pet', 1))`,
    })
    const error = await build(root, {}).catch((thrown) => thrown)
    writeFiles(root, { 'src/store.js': APP['src/store.js'] })
    expect(error.stderr).toMatch(/src\/store\.js: check\(\)\n.*'precompile'/)
  })

  it('keeps a guarded store within its budget, stripped and precompiled', async () => {
    async function sizeOf(source, options) {
      writeFiles(root, { 'src/main.js': source })
      return gzipSync(await build(root, options), { level: 9 }).length
    }
    try {
      const bare = await sizeOf(withoutGuards(STORE_APP), null)
      // An alarm, not a goal: a tenth above what was measured under each Vite.
      const budgets = { strip: 1, precompile: { 6: 53.3, 7: 51.5, 8: 49.4 }[vite] }
      for (const [production, kilobytes] of Object.entries(budgets)) {
        const guarded = await sizeOf(withGuards(STORE_APP), { production, schemas: [] })

        expect(guarded - bare, production).toBeLessThanOrEqual(kilobytes * 1024)
      }
    } finally {
      writeFiles(root, { 'src/main.js': APP['src/main.js'] })
    }
  })

  it("precompiles, and runs under script-src 'self'", async () => {
    await build(root, { production: 'precompile' })
    expect((await useApp(root, 'preview')).said).toEqual([expect.stringMatching(VIOLATION)])
  })

  if (manager === 'npm' && vite === 8) {
    it("without the plugin, says once under script-src 'self' what to do, and runs on", async () => {
      writeFiles(root, { 'src/store.js': APP['src/store.js'].replace('Pet[]', 'string') })
      await build(root, null)
      const { page, said } = await useApp(root, 'preview')
      await page.getByText('Added 1').click()
      await page.getByText('Added 2').waitFor()
      expect(said).toEqual([expect.stringContaining("storeguard({ production: 'precompile' })")])
    })
  }
})
