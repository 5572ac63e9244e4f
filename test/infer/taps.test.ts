// Places that are found by their types, with clients that are written here and so known to nobody.
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { createServer } from 'vite'
import { storeguard } from '../../src/vite/index.js'
import { startApi } from '../replies/api-server.js'
import { launchChromium } from '../support/chromium.js'
import { removeProjects } from '../support/project.js'
import { PATIENCE_MS } from '../support/until.js'
import { installed, tsconfig, writeApp } from './app.js'

const GOOD = { id: 'dune', pages: 412 }
const BAD = { id: 'emma', pages: '474' }

const APP = {
  'tsconfig.json': tsconfig({ lib: ['ES2022', 'DOM'] }),
  'index.html': '<link rel="icon" href="data:,"><script type="module" src="/src/main.ts"></script>',
  'src/main.ts': `import * as calls from './calls'
    import * as api from './api'
    Object.assign(window, { calls: { ...calls, ...api } })
    ;(window as any).onStart?.()`,
  'src/http.ts': `export interface Book { id: string; pages: number }
    export interface Stamp { at: Date }
    export const get = async (url: string): Promise<any> => (await fetch(url)).json()
    export interface Reply<T> extends Response { data: T }
    export async function send<T>(url: string): Promise<Reply<T>> {
      const response = await fetch(url)
      return Object.assign(response, { data: await response.json() })
    }
    export function listen<T>(url: string, take: (value: T) => void) {
      const source = new EventSource(url)
      source.onmessage = ({ data }) => (source.close(), take(JSON.parse(data)))
    }
    export const storage = { get<T>(key: string): T { return JSON.parse(localStorage.getItem(key)!) } }
    export const pause = () => new Promise<void>((resolve) => setTimeout(resolve, 20))`,
  'src/api.ts': `import type { Book } from './http'
    export async function listBooks(url: string): Promise<Book[]> {
      const response = await fetch(url)
      return response.json()
    }
    export async function getShelf(url: string): Promise<{ first: Book }> {
      return (await fetch(url)).json()
    }`,
  'src/calls.ts': `import { useArrayFilter, useFetch, useStorage } from '@vueuse/core'
import axios from 'axios'
import { createPinia, defineStore } from 'pinia'
import { createApp, ref, watchEffect } from 'vue'
import { getShelf, listBooks } from './api'
import { get, listen, pause, send, storage, type Book, type Stamp } from './http'
const show = (book: Book) => book
createApp({}).use(createPinia())
const useDesk = defineStore('desk', {
  state: () => ({ lamps: 1, books: [] as Book[] }),
  getters: { top: (state): Book | undefined => state.books[0] },
})
export function result(url: string): Promise<Book> { return get(url) }
export const cast = async (url: string) => (await axios.get(url)).data as Book
export async function annotation(url: string) { const { data } = await axios.get(url); const book: Book = data }
export async function assignment(url: string) { const book = ref<Book>(); const r = await axios.get(url); book.value = r.data }
export async function argument(url: string) { const json = await get(url); show(json) }
export const callback = (url: string) => get(url).then((book: Book) => book)
export const envelope = async (url: string) => (await send<Book>(url)).data.id
export const inferred = async (url: string) => { const take = (): Promise<{ data: Book }> => send(url); await take().then(() => {}) }
export async function inRef(url: string) {
  const { data, isFinished } = useFetch(url).json<Book>()
  watchEffect(() => data.value)
  while (!isFinished.value) await pause()
}
export async function refetch(first: string, second: string) {
  const url = ref(first)
  const { data, execute } = await useFetch(url).json<Book>()
  watchEffect(() => data.value)
  url.value = second
  await execute()
}
export const stream = (url: string) => new Promise<void>((done) => listen<Book>(url, (book) => done()))
export const named = (url: string) => new Promise<void>((done) => { function take(book: Book) { done() }; listen(url, take) })
export const event = (url: string) => new Promise<void>((done) => {
  const source = new EventSource(url)
  source.onmessage = (message: MessageEvent<Book>) => (source.close(), done())
})
export const stored = () => { const book = storage.get<Book>('book') }
export const storedRef = () => { const book = useStorage<Book>('book', { id: '', pages: 0 }); return book.value.id }
const useShelf = defineStore('shelf', { state: () => ({ book: JSON.parse(localStorage.getItem('book')!) as Book }) })
export function storedState() { const pinia = createPinia(); createApp({}).use(pinia); useShelf(pinia) }
export async function manyTaps(url: string) {
  const { data } = await axios.get<Book>(url)
  const again: Book = data as any
  await pause()
  show(again as any)
  return await result(url).then(() => (data as unknown as Book))
}
export const unwrap = async (url: string) => (await get(url)).data as Book
export const unwrapLater = async (url: string) => { const json = await get(url); const book: Book = json.data }
export const viaApi = async (url: string) => { const books = await listBooks(url); return books }
export async function derived(url: string) {
  const books = ref<Book[]>([])
  const shown = useArrayFilter(books, () => true)
  useDesk().lamps = 'two' as never
  const before = useDesk().top
  await pause()
  for (const _ of [1, 2]) useDesk().books = await listBooks(url)
  books.value = useDesk().books.map((book) => ({ ...book }))
  return [before, useDesk().top, shown.value].length
}
export async function viaShelf(url: string) {
  const shelf = await getShelf(url)
  const other: { first: Stamp } = shelf as any
}
export async function revive(url: string) {
  const res = await fetch(url)
  const stamp: Stamp = await res.json()
  stamp.at = new Date(stamp.at)
}
function loadStamp(url: string): Promise<Stamp> { return get(url) }
export async function reviveLater(url: string) { const stamp = await loadStamp(url); stamp.at = new Date(stamp.at) }
export async function own(url: string) {
  const json = await get(url)
  const draft = {} as any as Book
  const cache: any = {}
  const missing: Book = cache.first
  const converted: Book = { ...json, pages: String(json.pages) } as any
  const made = await (async (): Promise<Book> => ({ id: 1 }) as any)()
  json.pages = 'spoilt'
  await pause()
  show(json)
}`,
}

let api, browser, server, page

async function openPage(init) {
  const opened = await browser.newPage()
  await opened.addInitScript(() => {
    window.ask = (request) =>
      JSON.parse(window.__STOREGUARD__.request(JSON.stringify(request))).result
    window.guard = () => window.ask({ type: 'poll', cursors: [] }).guards[0]
  })
  if (init) await opened.addInitScript(...init)
  await opened.goto(server.resolvedUrls.local[0], { timeout: PATIENCE_MS })
  const isCurrent = () => window.calls && window.guard().typesStatus.state === 'current'
  await opened.waitForFunction(isCurrent, null, { timeout: 100_000 })
  return opened
}

beforeAll(async () => {
  ;[api, browser] = await Promise.all([startApi(), launchChromium()])
  server = await createServer({
    root: writeApp(APP, { axios: installed('axios') }).root,
    configFile: false,
    logLevel: 'silent',
    plugins: [storeguard({ auto: true, overlay: false })],
    server: { host: '127.0.0.1', port: 0, forwardConsole: false },
  })
  await server.listen()
  page = await openPage()
}, 180_000)
afterAll(async () => {
  await Promise.all([browser.close(), server.close(), api.close()])
  removeProjects()
})
beforeEach(() => page.evaluate(() => window.ask({ type: 'clear', guard: window.guard().id })))

/** Calls a function of the app, and gives all rows once its task has ended. */
function rowsAfter(name, ...args) {
  return page.evaluate(
    async ([name, args]) => {
      await Promise.resolve(window.calls[name](...args)).catch(() => {})
      await new Promise((resolve) => setTimeout(resolve, 30))
      return window.guard().entries.map(({ violation }) => violation)
    },
    [name, args],
  )
}

const oneRow = (label, path = ['pages']) => [{ count: 1, origin: { label }, issues: [{ path }] }]

test.each([
  'result',
  'cast',
  'annotation',
  'assignment',
  'argument',
  'callback',
  'envelope',
  'inferred',
  'inRef',
])('a reply is checked at a %s, and names its request', async (name) => {
  expect(await rowsAfter(name, api.url('/book', GOOD))).toEqual([])
  expect(await rowsAfter(name, api.url('/book', { error: 'Who?' }, { status: 401 }))).toEqual([])
  const rows = await rowsAfter(name, api.url('/book', BAD))

  expect(rows).toMatchObject(oneRow('GET /book'))
  expect(rows[0].subject).toBe(`replies.${name === 'inferred' ? 'take' : name}`)
  expect(rows[0].stack[0].file).toContain('src/calls.ts')
  expect(await rowsAfter(name, api.url('/book', BAD))).toMatchObject([{ count: 2 }])
})

test('each new value of a ref is checked', async () => {
  const rows = await rowsAfter('refetch', api.url('/first', GOOD), api.url('/second', BAD))
  expect(rows).toMatchObject(oneRow('GET /second'))
})

test.each(['stream', 'named'])('a message is checked at a callback: %s', async (name) => {
  const type = 'text/event-stream'
  expect(await rowsAfter(name, api.url('/feed', GOOD, { type }))).toEqual([])
  expect(await rowsAfter(name, api.url('/feed', BAD, { type }))).toMatchObject(
    oneRow('EventSource /feed'),
  )
})

test('the data of a typed MessageEvent is checked', async () => {
  const rows = await rowsAfter('event', api.url('/feed', GOOD, { type: 'text/event-stream' }))
  expect(rows).toMatchObject(oneRow('EventSource /feed', []))
})

test.each(['stored', 'storedRef'])(
  'a stored value is checked, and names its key: %s',
  async (name) => {
    const store = (value) =>
      page.evaluate((text) => localStorage.setItem('book', text), JSON.stringify(value))
    await store(GOOD)
    expect(await rowsAfter(name)).toEqual([])
    await store(BAD)
    const rows = await rowsAfter(name)
    expect(rows).toMatchObject(oneRow('localStorage "book"'))
    expect(rows[0].message).toContain('the stored value')
  },
)

test("a stale value in a store's first state is told as storage, and the state is its echo", async () => {
  await page.evaluate((text) => localStorage.setItem('book', text), JSON.stringify(BAD))
  const rows = await rowsAfter('storedState')
  const [cause, ...others] = rows.filter(({ cause }) => !cause)

  expect(others).toEqual([])
  expect(cause.origin.label).toBe('localStorage "book"')
  expect(cause.message).toContain('the stored value')
  expect(rows.map(({ subject }) => subject)).toContain('shelf')
})

test('a fault that passes several taps is counted once for each reply', async () => {
  const rows = await rowsAfter('manyTaps', api.url('/book', BAD))
  expect(rows.map(({ subject, count }) => [subject, count])).toEqual([
    ['replies.manyTaps', 1],
    ['replies.result', 1],
  ])
})

test('a reply is checked once against a type without a name, though two files use it', async () => {
  const rows = await rowsAfter('viaShelf', api.url('/shelf', { first: GOOD }))
  expect(rows).toMatchObject(oneRow('GET /shelf', ['first', 'at']))
  const endpoints = await page.evaluate(() =>
    window.ask({ type: 'endpoints', guard: window.guard().id }),
  )
  const { checks } = endpoints.find(({ label }) => label === 'GET /shelf')
  expect(checks.map(({ type, count }) => [type, count]).sort()).toEqual([
    ['{ first: Book }', 1],
    ['{ first: Stamp }', 1],
  ])
})

test.each([
  ['viaApi', 'null', {}],
  ['result', 'null', {}],
  ['cast', 'null', {}],
  ['unwrap', { payload: GOOD }, {}],
  ['unwrapLater', { payload: GOOD }, {}],
  ['cast', '<!doctype html><title>App</title>', { type: 'text/html' }],
])(
  'a fault of the whole reply is one row that names it: %s, given %j',
  async (name, body, more) => {
    const rows = await rowsAfter(name, api.url('/book', body, more))
    expect(rows).toMatchObject(oneRow('GET /book', []))
    expect(rows[0].origin.body).toBe(more.type && 'html')
  },
)

test('the body of a failed request is not taken for the reply', async () => {
  expect(await rowsAfter('viaApi', api.url('/books', { error: 1 }, { status: 500 }))).toEqual([])
})

test.each(['revive', 'reviveLater'])(
  'what the app repairs at once is no fault: %s',
  async (name) => {
    expect(await rowsAfter(name, api.url('/stamp', { at: '2024-01-01' }))).toEqual([])
  },
)

test('what the app has made, converted or spoilt itself is no fault', async () => {
  expect(await rowsAfter('own', api.url('/book', GOOD))).toEqual([])
})

test('in throw mode such a tap reports, and does not throw', async () => {
  const pin = (mode) =>
    page.evaluate(
      (mode) => window.ask({ type: 'pin', guard: window.guard().id, scope: '', mode }),
      mode,
    )
  await pin('throw')
  const book = await page.evaluate((url) => window.calls.result(url), api.url('/book', BAD))
  await pin(null)
  expect(book).toEqual(BAD)
  expect(await rowsAfter('own', api.url('/book', GOOD))).toHaveLength(1)
})

/** Opens a page that makes the calls before it gets its types. Gives what reads its rows. */
async function callEarly(calls) {
  function init(calls) {
    const { send } = WebSocket.prototype
    const held = []
    // Holds back the page's question for its types.
    WebSocket.prototype.send = function (text) {
      if (window.isDone) send.call(this, text)
      else held.push(() => send.call(this, text))
    }
    window.onStart = async () => {
      for (const [name, url] of calls) await window.calls[name](url)
      window.stateThen = window.guard().typesStatus.state
      window.isDone = true
      for (const release of held) release()
    }
  }
  const early = await openPage([init, calls])
  await early.waitForFunction('window.isDone')
  expect(await early.evaluate('stateThen')).toBe('reading')
  return () => early.evaluate(() => window.guard().entries.map(({ violation }) => violation))
}

test('what passes before the types have come is checked when they do', async () => {
  const book = api.url('/book', BAD)
  const rows = await callEarly([
    ...['result', 'argument', 'inRef', 'envelope'].map((name) => [name, book]),
    ['stream', api.url('/feed', BAD, { type: 'text/event-stream' })],
  ])
  await expect
    .poll(async () => (await rows()).map(({ subject }) => subject).sort())
    .toEqual(['argument', 'envelope', 'inRef', 'result', 'stream'].map((name) => `replies.${name}`))
})

test('a late check blames the reply, and not a getter or a ref that the app derives from it', async () => {
  const rows = await callEarly([['derived', api.url('/books', [BAD])]])
  await expect
    .poll(async () => (await rows()).flatMap(({ subject, cause }) => (cause ? [] : subject)).sort())
    .toEqual(['desk', 'replies.listBooks'])
  expect((await rows()).find(({ subject }) => subject === 'replies.listBooks').count).toBe(2)
})
