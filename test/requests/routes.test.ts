import { createServer } from 'node:http'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { json, ref, watchingGuard } from '../replies/fleet.js'

const integer = { type: 'integer' }
const integers = { type: 'array', items: integer }
const range = { type: 'object', properties: { from: integer, tags: integers } }
const query = (name, schema, more) => ({ name, in: 'query', schema, ...more })
const path = (name, schema, more) => ({ name, in: 'path', required: true, schema, ...more })

const document = {
  openapi: '3.1.0',
  paths: {
    '/users': {
      post: { requestBody: { required: true, ...json(ref('User')) } },
      put: { requestBody: json({ type: 'array', items: { allOf: [ref('User')] } }) },
      get: {
        parameters: [
          { $ref: '#/components/parameters/Sort' },
          query('page', { ...integer, minimum: 1, default: 1 }, { required: true }),
          query('active', { type: ['boolean', 'null'] }),
          query('zip', { type: 'string' }),
          query('level', { enum: [1, 2] }),
          query('ids', { anyOf: [integers, { type: 'null' }] }),
          query('csv', integers, { explode: false }),
          query('pipes', integers, { style: 'pipeDelimited' }),
          query('deep', range, { style: 'deepObject' }),
          query('spread', range, { required: true }),
          query('pairs', range, { explode: false }),
          { name: 'where', in: 'query', ...json(range) },
          { name: 'X-Tenant', in: 'header', required: true, schema: integer },
        ],
      },
    },
    '/users/{id}': {
      parameters: [path('id', integer)],
      get: {},
      delete: {
        parameters: [path('id', { type: 'string' }), query('why', {}, { required: true })],
      },
    },
    '/files/{id}.json': { get: { parameters: [path('id', integer)] } },
    '/label/{ids}': {
      get: { parameters: [path('ids', integers, { style: 'label', explode: true })] },
    },
    '/matrix/{ids}': { get: { parameters: [path('ids', integers, { style: 'matrix' })] } },
    '/{id}': { get: { parameters: [path('id', integer)] } },
  },
  components: {
    parameters: { Sort: query('sort', { enum: ['new', 'old'] }) },
    schemas: {
      User: {
        type: 'object',
        required: ['id', 'name', 'password'],
        properties: {
          id: { ...integer, readOnly: true },
          name: { type: 'string' },
          password: { type: 'string', writeOnly: true },
          answer: { type: 'string', format: 'password' },
        },
      },
    },
  },
}

let server, base
beforeAll(async () => {
  // It answers with what it was sent, as text.
  server = createServer((request, response) => request.pipe(response))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  base = `http://127.0.0.1:${server.address().port}`
})
afterAll(() => server.close())

const headers = { 'Content-Type': 'application/json' }
const init = (body, method = 'POST') => ({ method, headers, body: JSON.stringify(body) })
const user = { name: 'Ann', password: 'hunter-two' }

function watch(options) {
  const { guard, coverage } = watchingGuard({ document, requests: true, ...options })
  const faults = () =>
    guard.violations().flatMap(({ issues }) => issues.map(({ path }) => path.join('.')))
  return { guard, faults, requests: coverage.requests }
}

test('a body that lacks a key is reported, and is sent all the same, even in throw mode', async () => {
  const { guard } = watch()
  guard.setMode('throw')
  const response = await fetch(`${base}/users`, init({ password: 'x' }))
  expect(await response.json()).toEqual({ password: 'x' })
  expect(guard.violations()).toMatchObject([
    { subject: 'requests.POST /users', kind: 'value', issues: [{ path: ['body', 'name'] }] },
  ])
  const [{ message, stack }] = guard.violations()
  expect(message).toContain('the body is not a User')
  expect(stack[0].file).toContain('routes.test.ts')
})

test.for([
  ['a read-only key may be missing', init(user), []],
  ['or be there', init({ ...user, id: 1 }), []],
  ['a write-only key is required', init({ name: 'Ann' }), ['body.password']],
  ['in a list too', init([user, { name: 'Bo' }], 'PUT'), ['body.1.password']],
  ['a required body is missed', { method: 'POST' }, ['body']],
  ['an optional one is not', { method: 'PUT' }, []],
  ['headers may be a list', { ...init(5), headers: Object.entries(headers) }, ['body']],
  ['a form is not looked at', { method: 'POST', body: new FormData() }, []],
  ['nor a file', { method: 'POST', headers, body: new Blob(['5']) }, []],
  ['nor text of another type', { method: 'POST', body: '5' }, []],
  ['nor text that is no JSON', { method: 'POST', headers, body: '{' }, []],
])('%s', async ([, options, expected]) => {
  const { guard, faults } = watch()
  const url = `${base}/users`
  const ways = [
    () => fetch(url, options),
    () => fetch(new Request(url, options)),
    () => fetch(new Request(new Request(url, options).clone(), { cache: 'no-store' }), {}),
  ]
  for (const send of ways) {
    await send()
    expect(faults()).toEqual(expected)
    guard.clear()
  }
})

test('a missing write-only key is worded as any other is', async () => {
  const { guard } = watch()
  await fetch(`${base}/users`, init({ name: 'Ann' }))
  expect(guard.violations()[0].issues).toMatchObject([
    { rule: 'required', message: expect.stringContaining('missing') },
  ])
})

test('a stream reaches the server whole', async () => {
  const { faults } = watch()
  const body = new Blob(['{"name":5}']).stream()
  const request = new Request(`${base}/users`, { method: 'POST', headers, body, duplex: 'half' })
  expect([await (await fetch(request)).text(), faults()]).toEqual(['{"name":5}', []])
})

test.for([
  ['/users', ''],
  ['/users?sort=new&page=2&active=true&zip=01234&level=2&unknown=1', ''],
  ['/users?sort=&page=&active=null', ''],
  ['/users?ids=1&ids=2&csv=1,2&pipes=1|2&deep[from]=1&from=1&tags=1&pairs=from,1', ''],
  ['/users?ids[]=1&ids[]=2&deep[a][b]=1&where={"from":1}', ''],
  ['/users?sort=best', 'query.sort'],
  ['/users?page=0', 'query.page'],
  ['/users?page=undefined&active=yes&level=3', 'query.page query.active query.level'],
  ['/users?ids=1&ids=x&csv=1,x&pipes=x|2', 'query.ids.1 query.csv.1 query.pipes.0'],
  ['/users?deep[from]=x&from=x&pairs=from,x', 'query.deep.from query.spread.from query.pairs.from'],
  ['/users/7', ''],
  ['/users/NaN', 'path.id'],
  ['DELETE /users/ann?why=1', ''],
  ['DELETE /users/ann', 'query.why'],
  ['/files/7.json', ''],
  ['/files/x.json', 'path.id'],
  ['/label/.1.x', 'path.ids.1'],
  ['/matrix/;ids=1,x', 'path.ids.1'],
  ['/favicon.ico', ''],
])('%s has the faults "%s"', async ([request, expected]) => {
  const { faults } = watch()
  const [url, method] = request.split(' ').reverse()
  await fetch(base + url, { method })
  expect(faults().join(' ')).toBe(expected)
})

test('Swagger 2 has its own way to write parameters and the body', async () => {
  const parameters = [
    { name: 'ids', in: 'query', required: true, ...integers },
    { name: 'tags', in: 'query', collectionFormat: 'multi', ...integers },
    { name: 'user', in: 'body', schema: { required: ['name'] } },
  ]
  const { faults } = watch({
    document: { swagger: '2.0', paths: { '/users': { post: { parameters } } } },
  })
  await fetch(`${base}/users?ids=1,2&tags=1&tags=2`, init(user))
  expect(faults()).toEqual([])
  await fetch(`${base}/users?ids=1,x`, init({}))
  expect(faults()).toEqual(['query.ids.1', 'body.name'])
})

test("it is advisory under 'warn', off without the option, and follows rules and modes", async () => {
  const send = () => fetch(`${base}/users?sort=best`)
  const off = watch({ requests: false })
  await send()
  expect(off.faults()).toEqual([])

  const { guard, faults } = watch({ requests: 'warn' })
  await send()
  expect(guard.violations()).toMatchObject([{ advisory: true }])
  guard.clear()
  guard.configure({ ignore: [{ subject: 'requests', path: 'query.sort' }] })
  await send()
  guard.configure({ ignore: [] })
  guard.setMode('bypass', 'requests')
  await send()
  expect(faults()).toEqual([])
})

test("a wrapper that passes a request on, as MSW's does, does not make it two", async () => {
  watch()
  const inner = fetch
  globalThis.fetch = async (...args) => {
    const request = new Request(...args)
    await null
    return inner(request.clone())
  }
  try {
    const { guard } = watch()
    await fetch(`${base}/users`, init({}))
    expect(guard.violations().map(({ count }) => count)).toEqual([1])
  } finally {
    globalThis.fetch = inner
  }
})

test('the endpoint has what was sent, with its faults marked and no secret', async () => {
  const { guard, requests } = watch()
  await fetch(`${base}/users?api_key=k-24681357&x=1`, init({ ...user, name: 5, answer: 'Rosebud' }))
  const { sent } = requests.details('POST /users')
  expect(sent.checkedBy).toBe('requests.POST /users')
  expect(sent.data.value).toMatchObject({ query: { x: '1' }, body: { name: 5 } })
  expect(sent.data.faults).toEqual([{ path: ['body', 'name'], text: 'expected a string' }])
  expect(requests.list()[0].violations).toEqual([guard.violations()[0].id])

  await fetch(`${base}/session/start`, init({ login: user }))
  await fetch(`${base}/me/password`, init({ old: 'hunter-two', next: 'Rosebud' }))
  await fetch(`${base}/unlock/it`, init('hunter-two'))
  const all = requests.list().map(({ label }) => requests.details(label).sent)
  expect(all.filter(Boolean)).toHaveLength(4)
  expect(JSON.stringify([all, guard.violations()])).not.toMatch(/hunter-two|Rosebud|24681357/)
})
