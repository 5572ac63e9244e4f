import { createServer } from 'node:http'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { narrowestRules } from '../../src/report/ignore/narrowest-rules.js'
import { startApp } from '../infer/app.js'
import { takePrinted } from '../support/console.js'

const LETTERS = [...'abcdefghijkl']
const GET = `const get = async <T>(url: string): Promise<T> => (await fetch(url)).json()`
const FILES = {
  'src/types.ts': `export interface Book { shelf: string; pages: number }
export interface Row { ${LETTERS.map((key) => `${key}: number`).join('; ')} }
export enum Status { Open, Doing, Done }
export interface Board { counts: Record<Status, number> }`,
  'src/api/books.ts': `import type { Board, Book, Row } from '../types'
${GET}
export const getBook = (url: string) => get<Book>(url)
export const listBooks = (url: string) => get<Book[]>(url)
export const findBook = (url: string) => get<{ hit: Pick<Book, 'shelf'> }>(url)
export const poll = (url: string) => get<Row[]>(url)
export const getBoard = (url: string) => get<Board>(url)
export const count = (url: string) => get<number>(url)`,
  'src/api/loans.ts': `${GET}\nexport const count = (url: string) => get<number>(url)`,
  'src/store.ts': `import { defineStore } from 'pinia'
import type { Book, Row } from './types'
export const useShelf = defineStore('shelf', { state: () => ({ books: [] as Book[], rows: [] as Row[] }) })`,
}

const cleanUps = []
let app, api, shelf, _t, server, body

/** The address of an endpoint that answers with this value. */
function sending(value, path = '/books') {
  body = JSON.stringify(value)
  return `http://127.0.0.1:${server.address().port}${path}`
}
const rulesOfLog = () =>
  [..._t[Symbol.for('storeguard.core')].reporter.log.entries.values()].flatMap(narrowestRules)

beforeAll(async () => {
  server = createServer((_request, response) =>
    response.setHeader('Content-Type', 'application/json').end(body),
  )
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const options = { replies: true, origins: true }
  app = await startApp(FILES, { options, onEnd: (cleanUp) => cleanUps.push(cleanUp) })
  api = await app.load('src/api/books.ts')
  _t = app._t
})
afterAll(async () => {
  server.close()
  await Promise.all(cleanUps.map((cleanUp) => cleanUp()))
})
beforeEach(async () => {
  shelf?.$dispose()
  app.createGuardedPinia()
  shelf = (await app.load('src/store.ts')).useShelf()
  _t.configure({ log: false, ignore: [], limit: 1000 })
  _t.clear()
})

async function tour() {
  await api.getBook(sending({ pages: 1 }))
  await api.listBooks(sending([{ pages: 2 }]))
  await api.findBook(sending({ hit: {} }))
  shelf.books = [{ pages: 3 }]
  return _t.violations()
}

test('a lie is printed once, whoever meets it, and again after Clear', async () => {
  _t.configure({ log: true })
  for (let round = 0; round < 2; round++) {
    const [first, ...others] = await tour()
    expect(others.map(({ cause }) => cause)).toEqual([first.id, first.id, first.id])
    expect(takePrinted()).toHaveLength(1)
    shelf.books = []
    _t.violations()
    _t.clear()
  }
})

test('a new lie comes before known ones', async () => {
  await api.getBook(sending({ pages: 1 }))
  await api.listBooks(sending([{ pages: 1 }, { shelf: 'A', pages: '2' }]))
  const { issues, declaredAt, cause } = _t.violations()[1]
  expect(issues.map(({ path }) => path)).toEqual([
    [1, 'pages'],
    [0, 'shelf'],
  ])
  expect([declaredAt.fn, cause]).toEqual(['Book.pages', undefined])
})

test('lies that come in ever new mixes are each printed once, and outlive their echoes', async () => {
  _t.configure({ log: true, limit: 20 })
  for (let round = 1; round <= 60; round++) {
    const mix = (round * 2654435761) % 4093
    const row = Object.fromEntries(LETTERS.map((key, bit) => [key, mix & (1 << bit) ? null : 1]))
    shelf.rows = await api.poll(sending([row]))
    _t.violations()
  }
  const causes = _t.violations().filter(({ cause }) => !cause)
  expect(takePrinted()).toHaveLength(causes.length)
  expect(causes.length).toBeLessThanOrEqual(LETTERS.length)
  expect(new Set(causes.flatMap(({ issues }) => issues.map(({ field }) => field))).size).toBe(12)
})

test("a field's rule holds wherever it is met, hides no other lie, and can be taken back", async () => {
  await tour()
  const rule = { field: 'src/types.ts#Book.shelf', got: 'missing' }
  expect(rulesOfLog()).toEqual([rule, rule, rule, rule])
  _t.configure({ ignore: [rule] })
  expect(_t.violations()).toEqual([])
  expect(await tour()).toEqual([])
  await api.getBook(sending({ shelf: null, pages: 1 }))
  expect(app.take()).toEqual([expect.stringContaining('got null')])
  _t.configure({ ignore: [] })
  expect(app.take()).toEqual([expect.stringMatching(/^shelf: /)])
})

test('a rule for a result does not hide a function of the same name in another file', async () => {
  const loans = await app.load('src/api/loans.ts')
  await api.count(sending(null))
  _t.configure({ ignore: rulesOfLog() })
  await api.count(sending(null))
  expect(_t.violations()).toEqual([])
  await loans.count(sending(null))
  expect(_t.violations()).toHaveLength(1)
})

test('one rule holds for a Record of an enum, whichever keys it has', async () => {
  await api.getBoard(sending({ counts: { 0: 1, 1: null } }))
  const ignore = rulesOfLog()
  const field = 'src/types.ts#Board.counts[]'
  expect(ignore).toEqual([
    { field, got: 'null' },
    { field, got: 'missing' },
  ])
  _t.configure({ ignore })
  await api.getBoard(sending({ counts: { 2: null } }))
  expect(_t.violations()).toEqual([])
})
