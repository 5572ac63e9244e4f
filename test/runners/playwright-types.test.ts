// Playwright against a dev server whose app has inferred types, and never imports Storeguard.
import { afterAll, beforeAll, expect, test } from 'vitest'
import { removeProjects } from '../support/project.js'
import { EXPECT_FAILURES, RUN_MS, runPlaywright } from './run-playwright.js'

const loader = (name) => `interface Ship {
  heading: number
}

export async function ${name}(url: string) {
  return (await (await fetch(url)).json()) as Ship
}`

const MAIN = `import { createPinia } from 'pinia'
import { load } from './ships'
createPinia()
const url = new URL(import.meta.url).origin + '/my/app/' + location.hash.slice(1) + '.json'
Object.assign(window, {
  loaded: load(url),
  loadUnlisted: async () => (await import('../unlisted/ships')).loadUnlisted(url),
})`

const SERVE = `import { once } from 'node:events'
import { createServer as createBackend } from 'node:http'
import { storeguard } from 'storeguard/vite'
import { createServer } from 'vite'

async function serve(cacheDir) {
  const plugins = [storeguard({ auto: true, overlay: false })]
  const server = { host: '127.0.0.1', port: 0 }
  return (await createServer({ base: '/my/app/', cacheDir, plugins, server, logLevel: 'error' })).listen()
}

export default async () => {
  const working = await serve('node_modules/.working')
  process.env.STOREGUARD_TYPES_TIMEOUT = '0.001'
  const stalling = await serve('node_modules/.stalling')
  const [url] = working.resolvedUrls.local
  const backend = createBackend((_request, response) => {
    response.setHeader('Content-Type', 'text/html')
    response.end(['@vite/client', 'src/main.ts'].map((path) => \`<script type="module" src="\${url}\${path}"></script>\`).join(''))
  }).listen(0, '127.0.0.1')
  await once(backend, 'listening')
  process.env.APP_URL = url
  process.env.STALLING_URL = stalling.resolvedUrls.local[0]
  process.env.BACKEND_URL = 'http://127.0.0.1:' + backend.address().port
  return () => Promise.all([working.close(), stalling.close(), backend.close()])
}`

const SPEC = `import { test } from 'storeguard/playwright'

const WAIT = /__storeguard\\/types/

/** So that only a page which has waited for its types can report anything. */
async function blockLateTypes(page) {
  await page.routeWebSocket(/./, () => {})
  await page.route(/virtual:storeguard\\/types/, (route) => route.abort())
}

async function visit(page, url) {
  await page.goto(url)
  await page.evaluate('loaded')
}

test('fails: the first reply of a cold server', async ({ page }) => {
  await blockLateTypes(page)
  await visit(page, './#bad')
  await page.goto('about:blank')
})

test('fails: a file that the tsconfig leaves out', async ({ page, storeguard }) => {
  await blockLateTypes(page)
  await visit(page, './#bad')
  await storeguard.clear()
  await page.evaluate('loadUnlisted()')
  await page.goto('about:blank')
})

test('fails: a page from a backend', async ({ page }) => {
  await blockLateTypes(page)
  await visit(page, process.env.BACKEND_URL + '/#bad')
  await page.goto('about:blank')
})

test('fails: a late check', async ({ page }) => {
  await page.routeWebSocket(/./, () => {})
  await page.route(WAIT, (route) => route.abort())
  await visit(page, './#bad')
})

test('fails: a stalled compiler', ({ page }) => visit(page, process.env.STALLING_URL + '#good'))

test('fails: a page that still waits', async ({ page }) => {
  await page.route(WAIT, () => {})
  await Promise.all([page.waitForRequest(WAIT), page.goto('./#good', { waitUntil: 'commit' })])
  await page.waitForLoadState('load', { timeout: 100 })
})

test('passes: a good reply', ({ page }) => visit(page, './#good'))
${EXPECT_FAILURES}`

let tests
const errorsOf = (title) =>
  tests.find((each) => each.title.endsWith(title)).errors.map(({ message }) => message)

beforeAll(async () => {
  ;({ tests } = await runPlaywright({
    'index.html': '<!doctype html><script type="module" src="/src/main.ts"></script>',
    'tsconfig.json': {
      compilerOptions: { strict: true, module: 'esnext', moduleResolution: 'bundler', types: [] },
      include: ['src'],
    },
    'public/good.json': { heading: 90 },
    'public/bad.json': { heading: 'east' },
    'src/main.ts': MAIN,
    'src/ships.ts': loader('load'),
    'unlisted/ships.ts': loader('loadUnlisted'),
    'serve.js': SERVE,
    'app.spec.js': SPEC,
  }))
}, RUN_MS)
afterAll(removeProjects)

test.each([
  ['the first reply of a cold server', 'src'],
  ['a file that the tsconfig leaves out', 'unlisted'],
  ['a page from a backend', 'src'],
  ['a late check', 'src'],
])('a bad reply fails its test, at a path without the base: %s', (title, folder) => {
  expect(errorsOf(title)).toEqual([
    expect.stringMatching(
      new RegExp(`found 1[^]*heading: expected a number[^]*at \\w+ \\(${folder}/ships.ts:6:`),
    ),
  ])
})

test('a test fails for want of types, and the next one does not', () => {
  expect(errorsOf('a stalled compiler')).toEqual([
    expect.stringMatching(/Types cannot be checked.*has not answered.*STOREGUARD_TYPES_TIMEOUT/),
  ])
  expect(errorsOf('a page that still waits').at(-1)).toContain('still waiting for the compiler')
  expect(errorsOf('a good reply')).toEqual([])
})
