import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { run } from '../support/installed.js'
import { createProject, REPOSITORY } from '../support/project.js'
import { until } from '../support/until.js'
import { buildApp, serveApp } from '../support/vite.js'
import { startApi } from './api-server.js'
import { CLIENT_NAMES, createClientApp } from './client-app.js'
import { fleetApi, ships } from './fleet.js'

const api = await startApi()
afterAll(api.close)

const options = { schemas: 'openapi.json', replies: true, origins: true, overlay: false }
const drifted = { data: ships({ heading: 'north' }) }
const url = api.url('/api/ships', drifted)

test('under Vitest every client is checked and traced, in Node and jsdom, with and without MSW', async () => {
  const suite = (environment, names) => `// @vitest-environment ${environment}
import { clients } from './clients.js'
import { http, HttpResponse } from 'msw'
import { setupServer } from 'msw/node'
import { _t } from 'storeguard'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'

_t.configure({ log: false })
describe.each(['a server', 'MSW'])('from %s', (peer) => {
  const mocks = setupServer(http.get('*/api/ships', () => HttpResponse.json(${JSON.stringify(drifted)})))
  beforeAll(() => peer === 'MSW' && mocks.listen() || undefined)
  afterAll(() => mocks.close())
  test.each(${JSON.stringify(names)})('%s', async (name) => {
    _t.clear()
    const url = ${JSON.stringify(url)}
    _t('Ship[]', 'list')((await clients[name](peer === 'MSW' ? url.split('?')[0] : url)).data)
    const origin = { label: 'GET /api/ships', path: ['data', 1, 'heading'] }
    const [cause] = _t.violations()
    expect(_t.violations()).toMatchObject([
      { subject: 'replies.GET /ships', origin, count: 1 },
      { subject: 'list', origin, cause: cause.id },
    ])
  })
})`
  const withoutXhr = CLIENT_NAMES.filter((name) => !name.includes('XHR'))
  const root = createClientApp({
    'vite.config.js': `import { storeguard } from 'storeguard/vite'
export default { plugins: [storeguard(${JSON.stringify(options)})] }`,
    'node.test.js': suite('node', withoutXhr),
    'jsdom.test.js': suite('jsdom', CLIENT_NAMES),
  })
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--maxWorkers=1']
  const output = await run(root, process.execPath, ...args).catch(
    (error) => error.stdout + error.stderr,
  )
  const count = 2 * (withoutXhr.length + CLIENT_NAMES.length)
  expect(output).toContain(`Tests  ${count} passed (${count})`)
}, 180_000)

/** It never imports Storeguard, and its client keeps `fetch` as it loads. */
const plainApp = (more) =>
  createProject({
    'openapi.json': fleetApi,
    'node_modules/client/package.json': { name: 'client', type: 'module', main: 'index.js' },
    'node_modules/client/index.js':
      'const kept = fetch\nexport const get = async (url) => (await kept(url)).json()',
    'main.js': `import { get } from 'client'\nexport const body = await get(${JSON.stringify(url)})\n`,
    ...more,
  })

test.each([
  ['Vite', { 'index.html': '<script type="module" src="/main.js"></script>' }, ''],
  [
    'a backend',
    { 'public/page.html': '<script type="module" src="/main.js"></script>' },
    'page.html',
  ],
])(
  'an app that never imports Storeguard is checked, in a page from %s',
  async (_name, files, path) => {
    const served = await serveApp(plainApp(files), options, {
      optimizeDeps: { entries: ['main.js'] },
    })
    const browser = await launchChromium()
    try {
      await (await browser.newPage()).goto(served.url + path)
      const printed = await until('the report', () =>
        served.printed.find((text) => text.includes('replies.GET /ships')),
      )
      expect(printed).toContain('from GET /api/ships (200), at data[1].heading')
      expect(printed).toContain('main.js:2')
    } finally {
      await browser.close()
    }
  },
)

test("a server checks routes, and keeps no history of its users' replies", async () => {
  const root = plainApp({
    'render.js': `import { body } from './main.js'
import { _t } from 'storeguard'
_t('Ship', 'copy')({ ...body.data[1] })
console.log(JSON.stringify(_t.violations().map(({ subject, origin }) => [subject, origin?.label])))`,
    'server.js': `import { storeguard } from 'storeguard/vite'
import { createServer } from 'vite'
const server = await createServer({
  plugins: [storeguard(${JSON.stringify(options)})],
  logLevel: 'silent',
  server: { middlewareMode: true, ws: false },
  optimizeDeps: { noDiscovery: true },
})
await server.ssrLoadModule('/render.js')
await server.close()`,
  })
  expect(JSON.parse(await run(root, process.execPath, 'server.js'))).toEqual([
    ['replies.GET /ships', 'GET /api/ships'],
    ['copy', null],
  ])
})

test.each(['strip', 'precompile', 'keep'])(
  "a build under '%s' patches nothing",
  async (production) => {
    const main = `import { _t } from 'storeguard'
_t('number')(1)
console.log(Symbol.for('storeguard.' + 'patches'.trim()) in globalThis)`
    const built = await buildApp(plainApp({ 'main.js': main }), { ...options, production })
    expect(built.run()).toBe(false)
    expect(built.code).not.toContain('XMLHttpRequest')
  },
)

test('the example in the manual prints what the manual shows', async () => {
  const manual = readFileSync(join(REPOSITORY, 'docs/reference/replies.md'), 'utf8')
  const page = manual.slice(manual.indexOf('## By OpenAPI route'))
  const blocks = [...page.matchAll(/^```\w+\n((?:\/\/|#) (\S+)\n[^]*?)^```/gm)]
  const [, body] = /` with `(.*)`:/.exec(page)
  const root = createProject({
    ...Object.fromEntries(blocks.map(([, code, name]) => [name, code])),
    'main.js': `console.warn = console.log
await (await fetch(${JSON.stringify(api.url('/api/ships/7', body))})).json()`,
    'server.js': `import { createServer } from 'vite'
const server = await createServer({
  server: { middlewareMode: true, ws: false },
  optimizeDeps: { noDiscovery: true },
})
await server.ssrLoadModule('/main.js')
await server.close()`,
  })
  const [, shown] = /```text\n([^]*?)\n```/.exec(page)
  expect(await run(root, process.execPath, 'server.js')).toContain(shown)
})
