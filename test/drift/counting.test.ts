import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { reactive } from 'vue'
import { censuses, countChecked } from '../../src/drift/checked.js'
import { contextOf } from '../../src/guard/context.js'
import { LazyValidator } from '../../src/guard/lazy-validator.js'
import { deliveryOf } from '../../src/replies/delivery.js'
import { startApi } from '../replies/api-server.js'
import { ref, watchingGuard } from '../replies/fleet.js'
import { book, declare, library, linesOf } from './library.js'

const api = await startApi()
afterAll(api.close)

function start(schemas, host = 'browser') {
  const { guard } = watchingGuard({ document: { openapi: '3.1.0', paths: {} }, host })
  const context = contextOf(guard)
  const load = (next) => guard.load(library(next), { uri: 'api.yaml' })
  load(schemas)
  const report = () => censuses.get(context).report()
  return {
    guard,
    load,
    report,
    lines: () => linesOf(report().types),
    get: async (path, body) => (await fetch(api.url(path, body))).json(),
    /** Makes a place in the code that checks by type. */
    checkAs(type) {
      const validator = new LazyValidator(context.resolver, type)
      return (value) => {
        const delivery = deliveryOf(value, true)
        countChecked(context, value, { validator, subject: 'replies.load', delivery })
      }
    },
  }
}

test('each lie is counted among all objects of its type, by endpoint', async () => {
  const { get, report, lines } = start()
  await get('/books', [book(), book({ shelf: undefined }), book({ tags: null, pages: '212' })])
  await get('/books/7', book({ shelf: undefined }))
  await get('/books/8', book({ shelf: undefined, tags: ['a', null, null], state: 'lost' }))
  expect(lines()).toEqual([
    'Book.pages: integer, lie string "212" (string), 1 of 5',
    'Book.shelf: string, lie missing, 3 of 5',
    'Book.state: "in" | "out", lie string "lost", 1 of 5',
    'Book.tags: string[], lie null, 1 of 5',
    'Book.tags[]: string[], lie null, 1 of 5',
  ])
  const [type] = report().types
  expect(type).toMatchObject({ id: 'api.yaml#Book', seen: 5, sampled: false })
  expect(type.findings.find(({ name }) => name === 'shelf')).toMatchObject({
    field: 'api.yaml#Book.shelf',
    declaredAt: { file: 'api.yaml' },
    sources: [
      { label: 'GET /books', count: 1 },
      { label: 'GET /books/{id}', count: 2 },
    ],
  })
})

test('it counts what came, and not what the app has made of it since', async () => {
  const { get, lines } = start()
  const [bad, good] = await get('/books', [book({ tags: null }), book()])
  bad.tags = []
  good.shelf = null
  expect(lines()).toEqual(['Book.tags: string[], lie null, 1 of 2'])
})

test('one reply counts once, however many checks it, its parts and its copies pass', async () => {
  const { get, checkAs, lines, report } = start()
  const body = [book({ shelf: undefined, title: 'The first of them' }), book({ id: 2 })]
  const books = await get('/books', body)
  checkAs('Book[]')(books)
  checkAs('Book[]')(reactive(books))
  books.forEach(checkAs('Book'))
  checkAs('Book[]')(books.map((each) => ({ ...each })))
  expect(lines()).toEqual(['Book.shelf: string, lie missing, 1 of 2'])
  expect(report().replies).toBe(1)

  await get('/books', body)
  expect(lines()).toEqual(['Book.shelf: string, lie missing, 2 of 4'])
})

test('a body that is checked as text and again as objects counts once', async () => {
  const { lines } = start()
  const text = await (await fetch(api.url('/books', [book({ tags: null })]))).text()
  JSON.parse(text, (_key, value) => value)
  JSON.parse(text)
  expect(lines()).toEqual(['Book.tags: string[], lie null, 1 of 1'])
})

test('different parts of one reply add up', async () => {
  const { get, checkAs, lines } = start()
  const { first, last } = await get('/ends', { first: book(), last: book({ tags: null }) })
  checkAs('Book')(first)
  checkAs('Book')(last)
  expect(lines()).toEqual(['Book.tags: string[], lie null, 1 of 2'])
})

test('it follows edits both ways, with no new reply', async () => {
  const { get, load, lines } = start()
  await get('/books', [book({ shelf: undefined, tags: null }), book()])
  load({
    Book: declare('Book', { 'shelf?': 'string', tags: 'array', isbn: 'string' }, { open: true }),
  })
  expect(lines()).toEqual([
    'Book.isbn: string, lie missing, 2 of 2',
    'Book.tags: unknown[], lie null, 1 of 2',
  ])
  load()
  expect(lines()).toEqual([
    'Book.shelf: string, lie missing, 1 of 2',
    'Book.tags: string[], lie null, 1 of 2',
  ])
})

test('Clear starts the counts anew', async () => {
  const { guard, get, lines, report } = start()
  await get('/books', [book({ tags: null }), book()])
  guard.clear()
  expect(report()).toEqual({ types: [], replies: 0, forgotten: 0 })
  await get('/books', [book({ tags: null })])
  expect(lines()).toEqual(['Book.tags: string[], lie null, 1 of 1'])
})

test('a large reply is a sample from all over it, and says so', () => {
  const { checkAs, report } = start()
  const books = Array.from({ length: 20_000 }, (_, id) => book(id < 15_000 ? {} : { tags: null }))
  checkAs({ type: 'array', minItems: 20_000, items: { $ref: 'Book' } })(books)
  const [{ sampled, seen, findings }] = report().types
  expect(sampled).toBe(true)
  expect(seen).toBeLessThan(1000)
  expect(findings).toMatchObject([{ name: 'tags', of: seen }])
  expect(findings[0].count / seen).toBeCloseTo(0.25, 1)
})

test('a polled endpoint gives way to the others, and says so', async () => {
  const { get, checkAs, report } = start({ Pen: declare('Pen', { ink: 'string' }) })
  await get('/books', [book({ tags: null })])
  const poll = checkAs('Pen')
  for (let round = 0; round < 1200; round++) poll({ ink: 'red' })
  expect(report()).toMatchObject({
    replies: 1000,
    forgotten: 201,
    types: [
      { id: 'api.yaml#Book', seen: 1, sampled: false },
      { id: 'api.yaml#Pen', seen: 999, sampled: true },
    ],
  })
})

test('a field of one branch of a union is counted among that branch alone', () => {
  const { checkAs, lines } = start({
    Cat: declare('Cat', { kind: { const: 'cat' }, lives: 'integer' }),
    Dog: declare('Dog', { kind: { const: 'dog' }, bark: 'string' }),
    Pet: { oneOf: [ref('Cat'), ref('Dog')] },
  })
  const dog = { kind: 'dog', bark: 'low' }
  checkAs('Pet[]')([{ kind: 'cat', lives: 9 }, { kind: 'cat' }, dog, { ...dog }, { ...dog }])
  expect(lines()).toEqual(['Cat.lives: integer, lie missing, 1 of 2'])
})

test('it notes a likely rename, keys that are never seen or not declared, and lost digits', () => {
  const { checkAs, lines } = start({
    Tab: declare('Tab', { id: 'number', 'hide?': 'boolean', 'icon?': 'string', 'at?': {} }),
  })
  checkAs('Tab[]')([
    { id: JSON.parse('1234567890123456789'), hidden: true, order: 1, at: new Date('soon') },
    { id: 2, hidden: false, at: new Date(0) },
  ])
  expect(lines()).toEqual([
    'Tab.at?: unknown, invalid-date, 1 of 2',
    'Tab.hide?: boolean, unseen, 2 of 2, 2 had hidden',
    'Tab.icon?: string, unseen, 2 of 2',
    'Tab.id: number, unsafe-integer 1234567890123456800, 1 of 2',
    'Tab.order, undeclared number, 1 of 2',
  ])
})

test('no secret is in the report, as a value, a literal or a key', () => {
  const { checkAs, report } = start({
    Login: declare('Login', { password: 'integer', apiKey: { enum: ['none'] } }),
  })
  const token = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxMjM0NTY3ODkwIn0.c2lnbmF0dXJlc2lnbmF0dXJl'
  checkAs('Login')({ password: 'hunter2', apiKey: 'sesame', [token]: 1 })
  expect(report().types[0].findings).toHaveLength(3)
  expect(JSON.stringify(report())).not.toMatch(/hunter2|sesame|eyJzdWIi/)
})

test('counting runs no getter, and ends on a cycle', () => {
  const { checkAs, lines } = start({ Link: declare('Link', { name: 'string', next: ref('Link') }) })
  let reads = 0
  checkAs('Link')(Object.defineProperty({}, 'extra', { enumerable: true, get: () => reads++ }))
  const ring = { name: null }
  ring.next = ring
  checkAs('Link')(ring)
  expect(lines()).toEqual(['Link.name: string, lie null, 1 of 1'])
  expect(reads).toBe(0)
})

test('a lie that no reply explains is listed from the log, until its own field is mended', async () => {
  const { guard, get, load, lines } = start()
  await get('/books', [book({ tags: null })])
  const save = guard.fn({ args: ['Book'] })(function save() {})
  for (let round = 0; round < 2; round++) save(book({ shelf: null, pages: '1', tags: null }))
  expect(lines()).toEqual([
    'Book.pages: integer, lie string "1" (string), 2 times',
    'Book.shelf: string, lie null, 2 times',
    'Book.tags: string[], lie null, 1 of 1',
  ])
  load({
    Book: declare(
      'Book',
      { shelf: { type: ['string', 'null'] }, pages: 'integer' },
      { open: true },
    ),
  })
  expect(lines()).toEqual(['Book.pages: integer, lie string "1" (string), 2 times'])
})

test('an ignore rule marks its lie and no other, both ways, and gains no hits by it', async () => {
  const { guard, get, report } = start()
  await get('/books', [book({ tags: null, shelf: undefined })])
  guard.fn({ args: ['Book'] })(function save() {})(book({ shelf: null, pages: '1' }))
  const ignored = () =>
    report().types[0].findings.flatMap(({ name, got, ignored }) =>
      ignored ? `${name} ${got}` : [],
    )
  const ignore = ['tags', 'shelf'].map((key) => ({ field: `api.yaml#Book.${key}`, got: 'null' }))
  guard.configure({ ignore })
  expect(ignored()).toEqual(['tags null', 'shelf null'])
  expect(contextOf(guard).reporter.ignored.rules.map(({ hits }) => hits)).toEqual([0, 0])
  guard.configure({ ignore: [] })
  expect(ignored()).toEqual([])
})

test("the log's lies keep a literal for a fix, unless it is a secret", () => {
  const { guard, report } = start({
    Login: declare('Login', { role: { enum: ['admin'] }, apiKey: { enum: ['none'] } }),
  })
  guard('Login')({ role: 'guest', apiKey: 'sesame' })
  expect(report().types[0].findings.map(({ got, literal }) => [got, literal])).toEqual([
    ['string', 'guest'],
    ['string', undefined],
  ])
})

test('nothing is counted in a test or on a server', () => {
  for (const host of ['test', 'server'])
    expect(censuses.has(contextOf(start(undefined, host).guard))).toBe(false)
})

test('the counts are those of a plain count of the same rows', () => {
  const { guard, checkAs, report } = start()
  const check = checkAs('Book[]')
  const row = fc.record({ shelf: fc.constantFrom('a', null, undefined, 4) })
  const property = fc.property(fc.array(fc.array(row, { maxLength: 60 })), (replies) => {
    guard.clear()
    for (const rows of replies) check(rows.map(book))
    const findings = report().types[0]?.findings ?? []
    const all = replies.flat()
    const expected = Object.entries({ null: null, missing: undefined, number: 4 })
      .map(([got, value]) => [got, all.filter(({ shelf }) => shelf === value).length, all.length])
      .filter(([, count]) => count)
    expect(findings.map(({ got, count, of }) => [got, count, of]).sort()).toEqual(expected.sort())
  })
  fc.assert(property, { seed: 24, numRuns: 40 })
})
