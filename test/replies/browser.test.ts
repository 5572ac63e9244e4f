import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createServer } from 'vite'
import { afterAll, beforeEach, describe, expect, test } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { launchChromium } from '../support/chromium.js'
import { removeProjects, REPOSITORY } from '../support/project.js'
import { PATIENCE_MS } from '../support/until.js'
import { startApi } from './api-server.js'
import { CLIENT_NAMES, createClientApp } from './client-app.js'
import { ships } from './fleet.js'

const api = await startApi()
const root = createClientApp({
  'index.html': '<script type="module" src="/main.js"></script>',
  'public/mockServiceWorker.js': readFileSync(
    join(REPOSITORY, 'node_modules/msw/lib/mockServiceWorker.js'),
  ),
  'main.js': `import { clients } from './clients.js'
import * as Sentry from '@sentry/browser'
import { useStorage } from '@vueuse/core'
import destr from 'destr'
import { http, HttpResponse } from 'msw'
import { setupWorker } from 'msw/browser'
import { createPinia, defineStore } from 'pinia'
import persisted from 'pinia-plugin-persistedstate'
import { _t } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { createApp } from 'vue'

const pinia = createPinia().use(guardPlugin()).use(persisted)
createApp({}).use(pinia)
Object.assign(window, { clients, destr, Sentry, useStorage, http, HttpResponse, setupWorker, defineStore, _t })`,
})
const server = await createServer({
  root,
  configFile: false,
  logLevel: 'silent',
  plugins: [storeguard({ schemas: 'openapi.json', replies: true, origins: true, overlay: false })],
  // As for an installed copy, whose entries must share one `_t` after pre-bundling.
  optimizeDeps: { include: ['storeguard'] },
  server: {
    host: '127.0.0.1',
    port: 0,
    forwardConsole: false,
    proxy: {
      '/backend': { target: api.origin, rewrite: (path) => path.replace('/backend', '/api') },
    },
  },
})
await server.listen()
const browser = await launchChromium()
afterAll(async () => {
  await Promise.all([browser.close(), server.close(), api.close()])
  removeProjects()
})

async function openPage() {
  const page = await browser.newPage()
  await page.goto(server.resolvedUrls.local[0])
  await page.waitForFunction(() => window._t)
  return page
}
const page = await openPage()
beforeEach(() => page.evaluate(() => window._t.clear()))

const drifted = { data: ships({ heading: 'north' }) }
const BAD_PLACE = ['data', 1, 'heading']

const violationsIn = (page) =>
  page.evaluate(() =>
    window._t
      .violations()
      .map(({ subject, cause, origin }) => ({ subject, isEcho: Boolean(cause), origin })),
  )

/** Loads the drifted ships and checks them again, as a store would. Expects one cause and its echo. */
async function expectTraced(page, client, url = api.url('/api/ships', drifted)) {
  const body = await page.evaluate(
    async ([client, url]) => {
      window._t.clear()
      const body = await window.clients[client](url)
      window._t('Ship[]', 'list')(body.data)
      return body
    },
    [client, url],
  )
  expect(body).toEqual(drifted)
  const origin = {
    kind: 'request',
    label: `GET ${new URL(url).pathname}`,
    status: 200,
    path: BAD_PLACE,
    certain: true,
  }
  expect(await violationsIn(page), client).toEqual([
    { subject: 'replies.GET /ships', isEcho: false, origin },
    { subject: 'list', isEcho: true, origin },
  ])
}

describe('a reply is checked by its route and traced', () => {
  test.each(CLIENT_NAMES)('through %s', (client) => expectTraced(page, client))

  test('through a dev proxy that rewrites its path', async () => {
    const url = api
      .url('/backend/ships', drifted)
      .replace(`${api.origin}/`, server.resolvedUrls.local[0])
    await expectTraced(page, 'fetch', url)
  })

  test('beside MSW and Sentry, which still sees the requests', async () => {
    const mocked = await openPage()
    await mocked.evaluate(
      async ([dsn, body]) => {
        const { Sentry, setupWorker, http, HttpResponse } = window
        Sentry.init({ dsn, transport: () => ({ send: async () => ({}), flush: async () => true }) })
        await setupWorker(http.get('*/api/ships', () => HttpResponse.json(body))).start({
          quiet: true,
        })
      },
      [`${api.origin.replace('//', '//key@')}/1`, drifted],
    )
    for (const client of CLIENT_NAMES) await expectTraced(mocked, client, `${api.origin}/api/ships`)
    const crumbs = await mocked.evaluate(
      () => window.Sentry.getIsolationScope().getScopeData().breadcrumbs,
    )
    expect(crumbs.filter(({ category }) => ['fetch', 'xhr'].includes(category))).toHaveLength(
      CLIENT_NAMES.length,
    )
    await mocked.close()
  })
})

test('a body that the app leaves unread is checked, and can still be read; a stream is left alone', async () => {
  await page.evaluate(
    async (urls) => {
      window.streamed = (await fetch(urls[0])).body
      window.unread = await fetch(urls[1])
    },
    [api.url('/api/ships/1', {}), api.url('/api/ships', drifted)],
  )
  await expect
    .poll(() => violationsIn(page), { timeout: PATIENCE_MS })
    .toMatchObject([{ subject: 'replies.GET /ships' }])
  const bodies = await page.evaluate(async () => [
    await window.unread.json(),
    await new Response(window.streamed).json(),
  ])
  expect(bodies).toEqual([drifted, {}])
})

test("a body that is no JSON gives the browser's own error", async () => {
  const messages = await page.evaluate(
    async (url) => {
      const responses = [await fetch(url), new Response('{')]
      return Promise.all(responses.map((response) => response.json().catch(String)))
    },
    api.url('/api/ships', '{'),
  )
  expect(messages).toEqual([expect.stringContaining('SyntaxError'), messages[0]])
})

test.each(['WebSocket', 'EventSource'])('a message is traced to its %s', async (kind) => {
  const url = api.url('/live', drifted, { type: 'text/event-stream', token: 'secret' })
  await page.evaluate(
    async ([kind, url, text]) => {
      const socket = new window[kind](kind === 'WebSocket' ? url.replace('http', 'ws') : url)
      socket.onopen = () => socket.send?.(text)
      await new Promise((resolve) => {
        socket.onmessage = (event) => resolve(window._t('Ship[]')(JSON.parse(event.data).data))
      })
      socket.close()
    },
    [kind, url, JSON.stringify(drifted)],
  )
  const [{ origin }] = await violationsIn(page)
  expect(origin).toEqual({
    kind: 'message',
    label: `${kind} /live`,
    path: BAD_PLACE,
    certain: true,
  })
})

const endpointsIn = (page) =>
  page.evaluate(() => window._t[Symbol.for('storeguard.core')].replies.requests.list())

test('a message is counted once however often its data is read, and equal ones each', async () => {
  await page.evaluate(
    async (url) => {
      const socket = new WebSocket(url)
      socket.onopen = () => [1, 2].forEach(() => socket.send('{}'))
      let reads = 0
      await new Promise((resolve) => {
        socket.onmessage = (event) =>
          event.data && JSON.parse(event.data) && ++reads === 2 && resolve()
      })
      socket.close()
    },
    `${api.origin.replace('http', 'ws')}/twice`,
  )
  expect((await endpointsIn(page)).find(({ label }) => label === 'WebSocket /twice')).toMatchObject(
    { count: 2, isGap: true },
  )
})

test('a cookie is traced, and only those that the app has parsed are listed', async () => {
  await page.evaluate((stored) => {
    for (const [name, text] of Object.entries({ page: stored, lang: 'tlh', other: '{}' }))
      document.cookie = `${name}=${encodeURIComponent(text)}`
    document.cookie = 'broken=%E0%'
    const read = (name) =>
      window.destr(decodeURIComponent(document.cookie.match(`${name}=([^;]*)`)[1]))
    window._t('ShipPage')(read('page'))
    window._t({ enum: ['en'] })(read('lang'))
  }, JSON.stringify(drifted))
  expect((await violationsIn(page)).map(({ origin }) => origin)).toEqual([
    { kind: 'storage', label: 'cookie "page"', path: BAD_PLACE, certain: true },
    { kind: 'storage', label: 'cookie "lang"', path: [], certain: false },
  ])
  const labels = (await endpointsIn(page)).map(({ label }) => label)
  expect(labels.filter((label) => /cookie "(page|other|broken)/.test(label))).toEqual([
    'cookie "page"',
  ])
})

describe('stale storage is traced to its key', () => {
  test('for a lone string, and not for one that the app has just saved', async () => {
    const labels = async () => (await violationsIn(page)).map(({ origin }) => origin?.label)
    await page.evaluate(() => {
      localStorage.setItem('theme', 'sepia')
      const setup = () => ({ theme: window.useStorage('theme', 'dark') })
      window.look = window.defineStore('look', setup, {
        guard: { state: { theme: { enum: ['dark'] } } },
      })()
    })
    expect(await labels()).toEqual(['localStorage "theme"'])
    await page.evaluate(() => void (window._t.clear(), (window.look.theme = 'dark')))
    await page.evaluate(() => void (window.look.theme = 'neon'))
    expect(await labels()).toEqual([undefined])
  })

  test('through persisted state, where a later write of the app is not', async () => {
    await page.evaluate(async (stored) => {
      localStorage.setItem('fleet', stored)
      const state = () => ({ data: [], unit: 'knots' })
      const guard = { state: { data: 'Ship[]', unit: 'string' } }
      const fleet = window.defineStore('fleet', { state, persist: true, guard })()
      await new Promise((resolve) => setTimeout(resolve))
      fleet.unit = 1852
    }, JSON.stringify(drifted))
    expect((await violationsIn(page)).map(({ origin }) => origin)).toEqual([
      { kind: 'storage', label: 'localStorage "fleet"', path: BAD_PLACE, certain: true },
      undefined,
    ])
  })

  test('through the event for what another page has stored', async () => {
    await page.evaluate((stored) => {
      const frame = document.body.appendChild(document.createElement('iframe'))
      return new Promise((resolve) => {
        window.onstorage = (event) => resolve(window._t('ShipPage')(JSON.parse(event.newValue)))
        frame.contentWindow.localStorage.setItem('shared', stored)
      })
    }, JSON.stringify(drifted))
    const [{ origin }] = await violationsIn(page)
    expect(origin).toMatchObject({ label: 'localStorage "shared"', certain: true })
  })

  test('through useStorage', async () => {
    await page.evaluate((stored) => {
      sessionStorage.setItem('page', stored)
      const setup = () => ({ page: window.useStorage('page', {}, sessionStorage) })
      window.defineStore('page', setup, { guard: { state: { page: 'ShipPage' } } })()
    }, JSON.stringify(drifted))
    const [{ origin }] = await violationsIn(page)
    expect(origin).toEqual({
      kind: 'storage',
      label: 'sessionStorage "page"',
      path: BAD_PLACE,
      certain: true,
    })
  })
})

test.each(['fetch', 'XHR'])(
  'a relative URL of %s means what it did when it was sent, though the page has navigated since',
  async (client) => {
    const url = api.url('/ships', drifted).replace(`${api.origin}/`, '')
    await page.evaluate(
      async ([client, url]) => {
        const byXhr = (resolve) => {
          const xhr = new XMLHttpRequest()
          xhr.open('GET', url)
          xhr.onload = () => resolve(xhr.responseText)
          xhr.send()
        }
        history.pushState(null, '', '/backend/')
        const reply = client === 'XHR' ? new Promise(byXhr) : fetch(url).then((got) => got.json())
        history.pushState(null, '', '/')
        await reply
      },
      [client, url],
    )
    expect(await violationsIn(page)).toMatchObject([
      { subject: 'replies.GET /ships', origin: { label: 'GET /backend/ships' } },
    ])
  },
)
