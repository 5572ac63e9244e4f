import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { hostOf, tryTabs } from '../support/hosts.js'
import { userEnvironment } from '../support/installed.js'
import { pageWith, serveLibrary } from '../support/library.js'
import { createProject, writeFiles } from '../support/project.js'
import { buildApp, serveApp } from '../support/vite.js'

const options = { schemas: ['schemas/*.{json,yaml}'] }
const APP = {
  'index.html': '<!doctype html><div id="app"></div><script type="module" src="/main.js"></script>',
  'schemas/Id.json': { type: 'string' },
  'early.js': `import { is } from 'storeguard'\nglobalThis.early = is('Id', 'a')`,
  'main.js': `
    import './early.js'
    import { createApp } from 'vue'
    import { is } from 'storeguard'
    import App from './src/Äpp one.vue'
    globalThis.ask = (type, value) => { try { return is(type, value) } catch (error) { return error.message } }
    createApp(App).mount('#app')`,
  'src/Äpp one.vue': `<template><button @click="save">Save</button></template>

<script setup lang="ts">
import { _t } from 'storeguard'
interface Unused {
  lines: 'that the compiler drops'
}
function save(): void {
  _t('Id', 'form\\u001b[2J')(5)
}
</script>`,
}
const poll = (read) => expect.poll(read, { timeout: 30_000, interval: 100 })

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())))
afterAll(() => browser.close())

async function open(url) {
  const page = await browser.newPage()
  await page.goto(url)
  await page.waitForFunction('globalThis.ask')
  const ask = (...args) =>
    page.evaluate((args) => globalThis.ask(...args), args).catch(() => 'reloading')
  return { page, ask }
}

function createProjectWithEditor() {
  const root = createProject({ ...APP, code: '#!/bin/sh\necho "$@" > "$0.log"' })
  chmodSync(join(root, 'code'), 0o755)
  vi.stubEnv('LAUNCH_EDITOR', join(root, 'code'))
  return root
}

/** Clicks the frame of the one violation, and gives the arguments that the editor was started with. */
async function openInEditor(page, root) {
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await page.getByRole('listbox', { name: 'Violations' }).getByRole('option').click()
  await page
    .getByRole('button', { name: /one\.vue:9/ })
    .first()
    .click()
  const log = join(root, 'code.log')
  await poll(() => existsSync(log) && readFileSync(log, 'utf8')).toBeTruthy()
  return readFileSync(log, 'utf8')
}

/** A server at another origin than Vite's, with a text for each path. Gives its URL. */
async function startBackend(texts) {
  const backend = createServer(({ url }, response) => {
    const type = url.endsWith('.json') ? 'application/json' : 'text/html'
    response.writeHead(url in texts ? 200 : 404, { 'content-type': type }).end(texts[url])
  })
  onTestFinished(() => void backend.close())
  await once(backend.listen(0, '127.0.0.1'), 'listening')
  return `http://127.0.0.1:${backend.address().port}/`
}

describe('while serving a page', () => {
  it('has the schemas before any app code, and follows the files without a reload', async () => {
    const folder = createProject(
      Object.fromEntries(Object.entries(APP).map(([name, text]) => [`app/${name}`, text])),
    )
    writeFiles(folder, { 'shared/Far.json': { type: 'null' } })
    const root = join(folder, 'app')
    const { url } = await serveApp(root, {
      schemas: [...options.schemas, '../shared/*.json'],
      overlay: false,
    })
    const { page, ask } = await open(url)
    expect(await page.evaluate('globalThis.marked = early')).toBe(true)

    writeFiles(root, { 'schemas/Id.json': { type: 'integer' } })
    await poll(() => ask('Id', 1)).toBe(true)
    writeFiles(root, { 'schemas/Ids.yaml': 'type: array\nitems: { $ref: Id.json }' })
    await poll(() => ask('Ids', ['a'])).toBe(false)
    expect(readFileSync(join(root, 'src/storeguard.d.ts'), 'utf8')).toContain('type Ids = Id[]')
    writeFiles(root, { 'schemas/Ids.yaml': 'type: array' })
    await poll(() => ask('Ids', ['a'])).toBe(true)
    rmSync(join(root, 'schemas/Ids.yaml'))
    await poll(() => ask('Ids', [])).toContain('Unknown type "Ids"')
    writeFiles(folder, { 'shared/Farther.json': { type: 'null' } })
    await poll(() => ask('Far | Farther', null)).toBe(true)
    expect(await page.evaluate('globalThis.marked')).toBe(true)
    expect(await page.locator('storeguard-overlay').count()).toBe(0)
  })

  it("shows a broken file in the terminal and Vite's overlay, until it is mended", async () => {
    const root = createProject({ ...APP, 'schemas/Bad.yaml': 'type: object\nrequired: [a' })
    const { url, printed } = await serveApp(root, {
      schemas: [...options.schemas, 'nowhere/*.json'],
      overlay: false,
    })
    const { page, ask } = await open(url)
    const shown = () =>
      page
        .locator('vite-error-overlay .message-body')
        .allTextContents()
        .then(String, () => 'reloading')
    await poll(shown).toMatch(/^schemas\/Bad\.yaml:2:\d+: Flow sequence/)
    expect(printed).toEqual([
      expect.stringContaining('"nowhere/*.json" in "schemas" matches no'),
      expect.stringContaining('[storeguard] schemas/Bad.yaml:2:'),
    ])

    writeFiles(root, { 'schemas/Bad.yaml': 'type: object\nrequird: [a]' })
    await poll(() => ask('Bad', {})).toBe(true)
    await poll(shown).toBe('')
    expect(printed.at(-1)).toMatch(/schemas\/Bad\.yaml:1:1: .*"required"/)

    writeFiles(root, { 'schemas/Id.json': '{\n"type" "integer" }' })
    await poll(shown).toContain('schemas/Id.json:2:8: Colon expected')
    await poll(() => ask('Id', 'as it last was')).toBe(true)
  })

  it('prints each new violation with its original line, and injects the overlay', async () => {
    const root = createProject(APP)
    const { url, printed } = await serveApp(root, options, { base: '/shop/' })
    const { page } = await open(url)
    await page.locator('storeguard-overlay').waitFor({ state: 'attached' })
    await page.getByText('Save').dblclick()
    await poll(() => printed).toHaveLength(1)
    expect(printed[0]).toMatch(
      /is not an Id\n.*got 5.*\n {2}Id is declared at schemas\/Id\.json:1\n {4}at save \(src\/Äpp one\.vue:9:\d+\)$/,
    )
    expect(printed[0]).not.toContain('\u001b')
    expect(await page.evaluate('__STOREGUARD_DEV__')).toEqual({ root, base: '/shop/' })
  })

  it("opens the editor at the overlay's frame, wherever Vite was started", async () => {
    const root = createProjectWithEditor()
    const { page } = await open((await serveApp(root, options)).url)
    await page.getByText('Save').click()
    expect(await openInEditor(page, root)).toContain(`${root}/src/Äpp one.vue:9:`)
  })

  it('opens the editor from a page that a backend serves', async () => {
    const root = createProjectWithEditor()
    const { url, printed } = await serveApp(root, options, { base: '/build/' })
    const html = APP['index.html'].replace('/main.js', `${url}main.js`)
    const { page } = await open(await startBackend({ '/': html }))
    await page.getByText('Save').click()
    expect(await openInEditor(page, root)).toContain(`${root}/src/Äpp one.vue:9:`)
    expect(printed).toEqual([expect.stringContaining('(src/Äpp one.vue:9:')])
  })

  it("has every tab in a backend's page, where rules are copied and not saved", async () => {
    const { root, url } = await serveLibrary({}, { base: '/build/' })
    const books = readFileSync(join(root, 'public/books.json'))
    const page = await browser.newPage()
    await page.goto(
      await startBackend({ '/': pageWith(`${url}src/main.ts`), '/books.json': books }),
    )
    await page.getByRole('button', { name: /^Open Storeguard/ }).click()
    await tryTabs(hostOf(page), { root, canWrite: false })
  })

  it('prints a violation once, at its original line, when Vite forwards the console', async () => {
    const root = createProject({
      ...APP,
      'main.js': `${APP['main.js']}
        import { _t } from 'storeguard'
        globalThis.failInThrowMode = () => {
          _t.mode = 'throw'
          setTimeout(() => _t('Id', 'uncaught')(true))
          setTimeout(() => { try { _t('Id', 'caught')(null) } catch {} })
        }`,
    })
    const { url, printed } = await serveApp(root, options, { server: { forwardConsole: true } })
    const { page } = await open(url)
    await page.getByText('Save').click()
    await page.evaluate('failInThrowMode()')
    const about = (start) => printed.filter((text) => text.includes(`[storeguard] ${start}`))
    // This one is the last to be printed.
    await poll(() => about('caught')).toHaveLength(1)
    expect(about('uncaught')).toHaveLength(1)
    expect(about('form')).toEqual([expect.stringMatching(/at save \(src\/Äpp one\.vue:9:\d+\)$/)])
  })

  it('works in a bundled dev server, and says what does not', async () => {
    const { url, printed } = await serveApp(createProject(APP), options, {
      experimental: { bundledDev: true },
    })
    const page = await browser.newPage()
    const failed = []
    page.on('response', (response) => response.status() >= 400 && failed.push(response.url()))
    await page.goto(url)
    await page.getByText('Save').click()
    await page.locator('storeguard-overlay').waitFor({ state: 'attached' })
    await poll(() => printed).toEqual([
      expect.stringContaining('Under experimental.bundledDev'),
      expect.stringContaining('is not an Id'),
    ])
    expect(failed.filter((address) => !address.endsWith('favicon.ico'))).toEqual([])
  })

  it('needs no index.html, and takes what the page sends as text', async () => {
    const hostile = `for (const report of [null, { message: 1 }, { message: 'a\\n\\u001b[31mb\\r', stack: [null, { file: '\\u0007', line: 1, column: 1 }] }])
      import.meta.hot.send('storeguard:violation', report)`
    const root = createProject({
      ...APP,
      'index.html': '',
      'main.js': `${APP['main.js']}\n${hostile}`,
    })
    const framework = {
      name: 'framework',
      configureServer:
        ({ middlewares }) =>
        () =>
          middlewares.use((_request, response) =>
            response.setHeader('content-type', 'text/html').end(APP['index.html']),
          ),
    }
    const { url, printed } = await serveApp(root, options, {
      appType: 'custom',
      plugins: [framework],
      optimizeDeps: { entries: ['main.js'] },
    })
    const { page } = await open(url)
    await page.locator('storeguard-overlay').waitFor({ state: 'attached' })
    await poll(() => printed[0]).toBe('[storeguard] a\n  \\u001b[31mb\\u000d\n    at \\u0007:1:1')
  })
})

describe('in a worker', () => {
  it.each(['served', 'precompiled'])('the schemas are there, %s', async (how) => {
    const root = createProject({
      ...APP,
      'worker.js': `import { is } from 'storeguard'\npostMessage([is('Id', 'a'), is('Id', 1)])`,
      'main.js': `const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })
        worker.onmessage = ({ data }) => (globalThis.ask = () => data)`,
    })
    const settings = { ...options, overlay: false, production: 'precompile' }
    if (how === 'precompiled') {
      await buildApp(root, settings)
      writeFiles(root, { 'dist/index.html': APP['index.html'] })
    }
    const { url } = await (how === 'served'
      ? serveApp(root, settings, { optimizeDeps: { entries: ['*.js'] } })
      : serveApp(join(root, 'dist')))
    expect(await (await open(url)).ask()).toEqual([true, false])
  })
})

describe('on a server', () => {
  it.each([
    ['external', { external: ['storeguard'] }],
    ['inlined', { noExternal: ['storeguard'] }],
  ])('follows the files with the package %s', async (_name, ssr) => {
    const root = createProject({
      'schemas/Id.json': { type: 'string' },
      'entry.js': `export { is } from 'storeguard'`,
    })
    const { server } = await serveApp(root, options, { ssr })
    const ask = async (type, value) => (await server.ssrLoadModule('/entry.js')).is(type, value)
    expect(await ask('Id', 1)).toBe(false)
    rmSync(join(root, 'schemas/Id.json'))
    writeFiles(root, { 'schemas/Count.json': { type: 'integer' } })
    await poll(() => ask('Count', 1)).toBe(true)
    await poll(() => ask('Id', 1).catch(String)).toContain('Unknown type "Id"')
  })

  it('gives the schemas to code whose imports are added for it', async () => {
    const root = createProject({
      'schemas/Auto.json': { type: 'string' },
      'entry.js': `export const answer = is('Auto', 1)`,
    })
    const transform = (code, id) =>
      id.endsWith('entry.js') ? `import { is } from 'storeguard';${code}` : undefined
    const { server } = await serveApp(root, options, {
      plugins: [{ name: 'unplugin-auto-import', enforce: 'post', transform }],
    })
    expect((await server.ssrLoadModule('/entry.js')).answer).toBe(false)
  })
})

describe('a broken file', () => {
  it.each(['strip', 'precompile', 'keep'])('stops a %s build', async (production) => {
    const root = createProject({ ...APP, 'schemas/Id.json': '{\n  type }' })
    await expect(buildApp(root, { ...options, production })).rejects.toThrow(
      'schemas/Id.json:2:3: Invalid symbol',
    )
  })
})

describe('under Vitest', () => {
  it('the schemas are there, an edit runs the tests again, and a broken file fails them', async () => {
    const root = createProject({
      'schemas/Id.json': { type: 'string' },
      'vite.config.js': `import storeguard from 'storeguard/vite'\nexport default { plugins: [storeguard(${JSON.stringify(options)})] }`,
      'a.test.js': `
        import { expect, test, vi } from 'vitest'
        import { defineStore } from 'pinia'
        import { createGuardedPinia, expectNoViolations } from 'storeguard/testing'
        vi.mock('node:os')
        test('guards', () => {
          createGuardedPinia()
          defineStore('a', { state: () => ({ id: 1 }), guard: { state: { id: 'Id' } } })()
          expect(expectNoViolations).toThrow('id: expected a string')
        })`,
    })
    const vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', '--watch'], {
      cwd: root,
      env: userEnvironment,
    })
    let output = ''
    for (const stream of [vitest.stdout, vitest.stderr])
      stream.on('data', (chunk) => (output += chunk))
    try {
      await poll(() => output).toMatch(/Tests +1 passed[^]*Waiting for file changes/)
      writeFiles(root, { 'schemas/Id.json': { type: 'boolean' } })
      await poll(() => output).toMatch(/id: expected a boolean[^]*Watching for file changes/)
      writeFiles(root, { 'schemas/Id.json': '{' })
      await poll(() => output).toMatch(/FAIL.*\n.*schemas\/Id\.json:1:2/)
    } finally {
      if (vitest.kill()) await once(vitest, 'exit')
    }
  })
})
