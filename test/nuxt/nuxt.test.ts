import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { launchChromium } from '../support/chromium.js'
import { editorIn, hostOf, tryFix, tryTabs } from '../support/hosts.js'
import { install, pack, run } from '../support/installed.js'
import { createFolder, removeProjects, writeFiles } from '../support/project.js'
import { APP, configWith } from './app.js'
import { BOOKS } from './books.js'
import { MODULES, NUXT, poll, SLOW, start } from './server.js'

/** The newest Nuxt that runs on Node 20. The old Ajv, which ESLint brings, makes npm nest ours. */
const PACKAGES = ['nuxt@4.4.5', '@pinia/nuxt@1', 'ajv@6'].concat(
  ['pinia', 'typescript', 'vue-tsc'].map((name) => `${name}@${manifest.devDependencies[name]}`),
)

let browser
let root

beforeAll(async () => {
  browser = await launchChromium()
  root = createFolder({ ...APP, ...BOOKS })
  await install.npm(root, await pack(), ...PACKAGES)
}, 600_000)
afterEach(async () => {
  for (const context of browser.contexts()) await context.close()
})
afterAll(async () => {
  await browser.close()
  removeProjects()
})

/** A dev server answers with a loading screen until it is ready. */
const render = (url) => poll(async () => (await fetch(url)).text()).toContain('fulmar')

/** Opens the page and clicks its button, and gives what the console then has from Storeguard. */
async function visit(url) {
  const page = await browser.newPage()
  let said = []
  // Vite may load the page again once it has found all dependencies.
  page.on('request', (request) => request.isNavigationRequest() && (said = []))
  page.on('console', (entry) => said.push(entry.text()))
  page.on('pageerror', (error) => said.push(`[storeguard] page error: ${error.message}`))
  await page.goto(url, { timeout: 120_000 })
  await page.getByText('Turned 0').click({ timeout: 120_000 })
  await page.getByText('Turned 1').waitFor()
  return { page, said: said.join('\n') }
}

const subjectsIn = (text) =>
  [...text.matchAll(/\[storeguard\] ([^:\n]+)/g)].map(([, name]) => name).sort()

async function build(options) {
  writeFiles(root, configWith(MODULES, options))
  await run(root, process.execPath, NUXT, 'build')
  const assets = join(root, '.output/public/_nuxt')
  return readdirSync(assets)
    .filter((name) => name.endsWith('.js'))
    .map((name) => readFileSync(join(assets, name), 'utf8'))
    .join('\n')
}

/** Serves the app, and expects each mistake of its first page once in each place. */
async function serveAndVisit(modules) {
  writeFiles(root, configWith(modules))
  const { urlFor, terminal } = await start(root, [NUXT, 'dev', '--no-fork'], /Nitro server built/)
  await render(urlFor('alice'))
  await poll(terminal).toMatch(/got "alice"[^[]*app\/stores\/fleet\.ts:11:/)
  await poll(terminal).toMatch(/is not a Tag[^[]*app\/pages\/index\.vue:7:/)

  const { page, said } = await visit(urlFor('bobby'))
  await poll(terminal).toMatch(/fleet\.turn: argument 1[^[]*\(app\/pages\/index\.vue:11:/)
  expect(subjectsIn(terminal())).toEqual(['fleet', 'fleet.turn', 'tag'])
  expect(subjectsIn(said)).toEqual(['fleet', 'fleet.turn', 'tag'])
  expect(said).toContain('got "bobby"')
  expect(said + (await page.content())).not.toContain('alice')
  await page.locator('storeguard-overlay').waitFor({ state: 'attached' })
  await page.close()
  return { urlFor, portsUrl: new URL('/ports', urlFor('')).href, terminal }
}

/** Opens the page of ports. No types get to it by a module, nor by the socket until `release()`. */
async function openPorts(url, init = '') {
  const page = await browser.newPage()
  const said = []
  page.on('console', (entry) => said.push(entry.text()))
  let release
  const released = new Promise((resolve) => (release = resolve))
  await page.route(/virtual:storeguard\/types/, (route) => route.abort())
  await page.routeWebSocket(/_nuxt/, (socket) =>
    socket.connectToServer().onMessage(async (message) => {
      if (message.includes('storeguard:types')) await released
      socket.send(message)
    }),
  )
  await page.addInitScript(init)
  await page.goto(url, { timeout: 120_000 })
  await page.getByText('1 rendered, 1 fetched').waitFor({ timeout: 120_000 })
  const logged = () =>
    page.evaluate(() =>
      JSON.parse(window.__STOREGUARD__.request('{"type":"poll","cursors":[]}'))
        .result.guards.flatMap(({ entries }) => entries)
        .map(({ violation }) => violation.subject),
    )
  return { page, release, logged, said: () => said.join('\n') }
}

describe('a served Nuxt app', () => {
  it('shows each mistake once, also if it is checked late, and follows edits', SLOW, async () => {
    const { urlFor, portsUrl, terminal } = await serveAndVisit(MODULES)

    // These two have no type argument: their type is that of the server's route.
    const late = await openPorts(portsUrl)
    expect(subjectsIn(late.said())).toEqual([])
    late.release()
    // The second meets the same lie, so it is logged and not printed.
    await poll(late.logged).toEqual(['replies.ports', 'replies.fetchPorts'])
    expect(subjectsIn(late.said())).toEqual(['replies.ports'])
    // The first came with the page, before any request for the same data.
    expect(late.said()).not.toContain('probably from')
    await late.page.close()

    function edit(path, from, to) {
      onTestFinished(() => writeFiles(root, { [path]: APP[path] }))
      writeFiles(root, { [path]: APP[path].replace(from, to) })
    }
    const afterRendering = (url) => poll(async () => (await (await fetch(url)).text(), terminal()))
    edit('app/types.ts', 'id: string', 'flag: string')
    await afterRendering(urlFor('carol')).toMatch(/ships\[0\]\.flag.*: missing/)
    edit('server/api/ports.get.ts', 'berths: number', 'cranes: number')
    await afterRendering(portsUrl).toMatch(/replies\.ports: .*\n.*cranes: missing/)
    // Under Playwright's fixture, a page asks for its types as it starts.
    const tested = await openPorts(portsUrl, 'globalThis.__storeguard_test__ = {}')
    await poll(tested.said).toMatch(/replies\.ports: .*\n.*cranes: missing/)
    expect(terminal().match(/berths: expected a number/g)).toHaveLength(1)
    expect(terminal()).not.toMatch(/ERROR|Sourcemap|Failed/)
  })

  it('has every tab, the editor and Fix, with the module listed before Pinia', SLOW, async () => {
    writeFiles(root, { '.env': `LAUNCH_EDITOR=${editorIn(root)}` })
    const { urlFor, terminal } = await serveAndVisit(MODULES.toReversed())
    const page = await browser.newPage()
    await page.goto(new URL('/library', urlFor('')).href, { timeout: 120_000 })
    await page.waitForFunction('window.shelf')
    await page.getByRole('button', { name: /^Open Storeguard/ }).click()
    await tryTabs(hostOf(page), { root, source: 'app' })
    await tryFix(hostOf(page), { root, source: 'app' })
    expect(terminal()).not.toMatch(/ERROR|Sourcemap|Failed/)
  })

  it('checks each new value of its composables, and no reply that is in order', SLOW, async () => {
    writeFiles(root, configWith(MODULES))
    const { urlFor, terminal } = await start(root, [NUXT, 'dev', '--no-fork'], /Nitro server built/)
    const url = new URL('/books?plan=good', urlFor('')).href
    await poll(async () => (await fetch(url)).text()).toContain('undefined undefined string string')
    const page = await browser.newPage()
    const ask = (request) =>
      page.evaluate(
        (text) => JSON.parse(window.__STOREGUARD__.request(text)).result,
        JSON.stringify(request),
      )
    const guard = async () => (await ask({ type: 'poll', cursors: [] })).guards[0]

    async function open(pages) {
      const value = encodeURIComponent(JSON.stringify({ title: 'Kept', pages }))
      await page.context().addCookies([{ name: 'book', value, url }])
      await page.goto(url, { timeout: 120_000 })
      await page.getByText('Read by lazy, Read by async, Kept').waitFor({ timeout: 120_000 })
      await poll(async () => (await guard()).typesStatus.state).toBe('current')
    }
    /** The log, which is cleared. */
    async function rowsAfter(plan?) {
      if (plan) await page.evaluate((plan) => window.load(plan), plan)
      const { id, entries } = await guard()
      await ask({ type: 'clear', guard: id })
      return entries
        .map(
          ({ violation: { origin, issues, count } }) =>
            `${origin?.label}: ${issues.map(({ path }) => path.join('.'))} x${count}`,
        )
        .sort()
    }

    await open(212)
    expect(await rowsAfter()).toEqual([])
    expect(subjectsIn(terminal()), terminal()).toEqual([])
    const bad = ['GET /api/books/async: pages x1', 'GET /api/books/lazy: pages x1']
    for (const plan of ['bad', '401', '500', 'good', 'bad'])
      expect(await rowsAfter(plan), plan).toEqual(plan === 'bad' ? bad : [])
    await open('many')
    expect(await rowsAfter()).toEqual(['cookie "book": pages x1'])
  })

  it('has typed options, and types from its schema files', SLOW, async () => {
    const check = () =>
      run(root, process.execPath, 'node_modules/vue-tsc/bin/vue-tsc.js', '-b', '--noEmit').catch(
        ({ stdout }) => stdout,
      )
    writeFiles(root, {
      ...configWith(MODULES, { production: 'on' }),
      'app/tag.ts': `import { _t } from 'storeguard'\nexport const tag: number = _t('Tag')(JSON.parse('1'))`,
    })
    const errors = (await check()).match(/^\S.*/gm)
    writeFiles(root, { 'app/tag.ts': '' })
    expect(errors).toEqual([
      expect.stringMatching(/^app\/tag\.ts.*'string' is not assignable to type 'number'/),
      expect.stringMatching(/^nuxt\.config\.ts.*"on"/),
    ])
  })
})

describe('a built Nuxt app', () => {
  it('has nothing of Storeguard by default', SLOW, async () => {
    expect(await build()).not.toMatch(/storeguard|ajv/i)
    const { urlFor, terminal } = await start(root, ['.output/server/index.mjs'], /Listening/)
    const { said } = await visit(urlFor('alice'))
    expect(subjectsIn(said + terminal())).toEqual([])
  })

  it.each(['precompile', 'keep'])(
    'guards the server and the page under %s',
    SLOW,
    async (production) => {
      await build({ production })
      const { urlFor, terminal } = await start(root, ['.output/server/index.mjs'], /Listening/)
      await render(urlFor('alice'))
      const { page, said } = await visit(urlFor('bobby'))
      expect(subjectsIn(terminal())).toEqual(['fleet', 'tag'])
      expect(subjectsIn(said)).toEqual(['fleet', 'fleet.turn', 'tag'])
      expect(said + (await page.content())).not.toContain('alice')
    },
  )
})
