import { createServer } from 'node:http'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { installed, startApp } from '../infer/app.js'

const FILES = {
  'src/types.ts': `export interface Book { id: number; title: string; pages: number; note?: string }`,
  'src/api/books.ts': `import type { AxiosRequestConfig } from 'axios'
import type { Book } from '../types'
import { updateBook } from './sdk.gen'
export const ran: unknown[] = []
export async function saveBook(book: Book) { ran.push(book) }
export const getBook = (id: number) => id + 1
export const list = (page = 1, sort?: 'new' | 'old', ...tags: string[]) => [page, sort, tags].length
export const search = ({ text, range: { from }, limit = 10, ...more }: { text: string; range: { from: number; to: number }; limit?: number; exact?: boolean }) => 0
export const rename = ({ id, title: name }: Book) => 0
export const pick = ({ value }: { is: 'a'; value: number } | { is: 'b'; value: string }) => 0
export const pair = ([a, b]: [number, number], label: string) => 0
export function find(id: number): 0
export function find(title: string, exact: boolean): 0
export function find(query: any, exact: any = null) { return 0 }
export const upload = (form: FormData, file: File, stream: ReadableStream, signal?: AbortSignal, onProgress?: (done: number) => void, init?: RequestInit) => 0
export const withConfig = (id: number, config?: AxiosRequestConfig) => 0
export const login = (user: string, password: string, tries: number) => 0
export const register = (form: { user: string; password: string; age: number }) => 0
export const isBook = (book: Book): book is Book => true
export const generic = <T extends { id: number }>(row: T, anything: unknown) => 0
export class Shelves {
  add(this: Shelves, book: Book) { return 0 }
  static count(shelf: string) { return 0 }
  private inner(shelf: string) { return 0 }
  loans = { extend: (days: number) => 0 }
}
export function useLoans() {
  const lend = (id: number) => helper(id as any)
  function helper(text: string) { return 0 }
  return { lend }
}
const create = <T>(options: T) => options
export const hooks = create({ onError(error: Error & { status: number }, tries: number) { return 0 } })
export const passOn = (id: number, book: Book) => updateBook({ path: { id }, body: { ...book } })
export const spoil = (book: Book) => updateBook({ path: { id: book.title as any }, body: book })`,
  'src/api/sdk.gen.ts': `import type { Book } from '../types'
export const base = { url: '' }
export const serialize = (value: string) => String(value)
export const updateBook = async (options: { path: { id: number }; body: Book }) => {
  if (!base.url) return
  await null
  const init = { method: 'PUT', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(options.body) }
  await fetch(new Request(base.url + '/books/' + serialize(options.path.id as any), init))
}`,
  'src/api/loans.ts': `export const getBook = (id: number) => 0`,
  'src/form.ts': `import { getBook, saveBook } from './api/books'
export const submit = (pages: any) => saveBook({ id: 1, title: 'Emma', pages })
export const open = (id: any) => getBook(id)`,
  'openapi.json': {
    openapi: '3.1.0',
    paths: {
      '/books/{id}': {
        put: {
          parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
          requestBody: {
            content: {
              'application/json': {
                schema: {
                  required: ['title'],
                  properties: { pages: { type: 'number', minimum: 1 } },
                },
              },
            },
          },
        },
      },
    },
  },
}

const cleanUps = []
const book = { id: 1, title: 'Emma', pages: 400 }
let app, api, form, sdk, _t, server
const faults = () =>
  _t
    .violations()
    .flatMap(({ subject, issues }) => issues.map(({ path }) => `${subject} ${path.join('.')}`))

beforeAll(async () => {
  server = createServer((_request, response) => response.end())
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  app = await startApp(FILES, {
    options: { infer: false, requests: true, schemas: 'openapi.json', dts: false },
    packages: { axios: installed('axios') },
    onEnd: (cleanUp) => cleanUps.push(cleanUp),
  })
  _t = app._t
  api = await app.load('src/api/books.ts')
  sdk = await app.load('src/api/sdk.gen.ts')
  form = await app.load('src/form.ts')
}, 120_000)
afterAll(async () => {
  server.close()
  for (const cleanUp of cleanUps) await cleanUp()
})
beforeEach(() => {
  sdk.base.url = ''
  _t.setMode('warn')
  _t.clear()
})

test("a form's string in an argument is reported at the caller's line, and counted", async () => {
  await form.submit('400')
  await form.submit('401')
  expect(app.warnings).toEqual([])
  expect(_t.violations()).toMatchObject([
    {
      subject: 'requests.saveBook',
      kind: 'argument',
      count: 2,
      issues: [{ path: [0, 'pages'], field: 'src/types.ts#Book.pages' }],
    },
  ])
  const [{ stack, message, advisory }] = _t.violations()
  expect(message).toContain('requests.saveBook: argument 1 is not a Book')
  expect(stack[0]).toMatchObject({ file: expect.stringContaining('src/form.ts'), line: 2 })
  expect(advisory).toBeUndefined()
})

test.for(['7', Number('new'), undefined])('%s is no number', (id) => {
  form.open(id)
  expect(faults()).toEqual(['requests.getBook 0'])
})

test('good calls raise no alarm', async () => {
  const stream = new ReadableStream()
  const { signal } = new AbortController()
  api.list()
  api.list(undefined, 'new', 'a', 'b')
  api.search({ text: '', range: { from: 1, to: 2 } })
  api.search({ text: '', range: { from: 1, to: 2 }, limit: undefined, exact: true })
  api.rename(book)
  api.pick({ is: 'a', value: 1 })
  api.pick({ is: 'b', value: 'x' })
  api.pair([1, 2], 'x')
  api.find(1)
  api.find('Emma', true)
  api.upload(new FormData(), new File([], 'a'), stream)
  api.upload(new FormData(), new File([], 'a'), stream, signal, () => {}, {
    headers: new Headers(),
    signal,
  })
  api.withConfig(1, { headers: { a: undefined }, timeout: '5', ownOption: true })
  api.generic({ id: 1, more: true }, null)
  api.useLoans().lend(1)
  ;[1, 2].map(api.getBook)
  await api.saveBook(app.vue.reactive({ ...book }))
  await api.passOn(1, book)
  expect(faults()).toEqual([])
  expect(stream.locked).toBe(false)
})

test("type guards, private methods, a library's hooks and a generated client's helpers are left alone", () => {
  api.isBook(null)
  new api.Shelves().inner(1)
  api.hooks.onError(new Error(), 'x')
  sdk.serialize(1)
  expect(faults()).toEqual([])
})

test.for([
  ['list 0, list 1, list 3', () => api.list('2', 'best', 'a', 5)],
  ['search 0.text', () => api.search({ range: { from: 1 } })],
  ['search 0.range.from', () => api.search({ text: '', range: { from: '1' } })],
  ['search 0.exact', () => api.search({ text: '', range: { from: 1 }, exact: 'yes' })],
  ['rename 0.title', () => api.rename({ id: 1, title: null })],
  ['pair 1', () => api.pair([1, 2], 3)],
  ['find 0', () => api.find(true)],
  ['upload 1', () => api.upload(new FormData(), undefined, new ReadableStream())],
  ['withConfig 0', () => api.withConfig('1')],
  ['generic 0.id', () => api.generic({ id: '1' })],
  ['add 0', () => new api.Shelves().add(null)],
  ['count 0', () => api.Shelves.count(1)],
  ['extend 0', () => new api.Shelves().loans.extend('7')],
  ['lend 0', () => api.useLoans().lend('7')],
  ['updateBook 0.path.id', () => api.spoil(book)],
])('%s is reported', async ([expected, call]) => {
  await call()
  expect(faults().join(', ').replaceAll('requests.', '')).toBe(expected)
})

test('a destructured property is still a field, which a rule can ignore', () => {
  api.rename({ id: 1, title: null })
  expect(_t.violations()[0].issues[0].field).toBe('src/types.ts#Book.title')
  _t.clear()
  _t.configure({ ignore: [{ field: 'src/types.ts#Book.title' }] })
  api.rename({ id: 1, title: null })
  _t.configure({ ignore: [] })
  expect(faults()).toEqual([])
})

test('namesakes in two files are told apart', async () => {
  const loans = await app.load('src/api/loans.ts')
  for (const { getBook } of [api, loans]) getBook('7')
  expect(_t.violations()).toHaveLength(2)
})

test('no password is shown', () => {
  api.login('ann', 'hunter-two', '1')
  api.login('ann', 24681357, 1)
  api.register({ user: 'ann', password: 'hunter-two', age: '9' })
  expect(faults()).toHaveLength(3)
  expect(JSON.stringify(_t.violations())).not.toMatch(/hunter-two|24681357/)
})

test('in throw mode the function does not run, and in bypass mode nothing is checked', async () => {
  api.ran.length = 0
  _t.setMode('throw')
  await expect(form.submit('400')).rejects.toThrow('argument 1 is not a Book')
  expect(() => form.open('7')).toThrow('argument 1 is not a number')
  expect(api.ran).toEqual([])
  _t.clear()
  _t.setMode('bypass', 'requests')
  await form.submit('400')
  _t.setMode('throw', 'requests')
  _t.setMode('warn', 'requests')
  expect([api.ran.length, faults()]).toEqual([1, []])
})

test('a call in an effect adds no dependency', () => {
  const state = app.vue.reactive({ ...book, pages: app.vue.ref('1') })
  let runs = 0
  app.vue.watchSyncEffect(() => void (runs++, api.generic(state), api.saveBook(state)))
  state.id = 2
  state.pages = 2
  expect([runs, faults()]).toEqual([1, ['requests.saveBook 0.pages']])
})

test('a fault that two functions and the route all see is one row, each time', async () => {
  sdk.base.url = `http://127.0.0.1:${server.address().port}`
  for (let round = 0; round < 2; round++) await api.passOn(NaN, { id: 1, pages: '9' })
  expect(faults()).toEqual([
    'requests.passOn 0',
    'requests.passOn 1.title',
    'requests.passOn 1.pages',
  ])
  expect(_t.violations()[0].count).toBe(2)

  _t.clear()
  await api.passOn(1, { id: 1, pages: 0 })
  expect(faults()).toEqual(['requests.passOn 1.title', 'requests.PUT /books/{id} body.pages'])
})
