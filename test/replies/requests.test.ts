import fc from 'fast-check'
import { afterAll, describe, expect, test } from 'vitest'
import { deliveryOf } from '../../src/replies/delivery.js'
import { patchState } from '../../src/replies/patches/patch.js'
import { Shape } from '../../src/replies/requests/shape.js'
import { foldIds, storageSource } from '../../src/replies/source.js'
import { compileErrors } from '../support/compile-types.js'
import { createProject, removeProjects } from '../support/project.js'
import { startApi } from './api-server.js'
import { fleetApi, json, nextTask, ships, watchingGuard } from './fleet.js'

const api = await startApi()
afterAll(api.close)
afterAll(removeProjects)

const get = async (...args) => (await fetch(api.url(...args))).json()
const CHECK = { subject: 'replies.load', by: 'type', type: 'Ship' }
const check = (value) => deliveryOf(value, true).noteCheck(CHECK)

function receive(source, text) {
  patchState().observer.received(text, () => source)
  return JSON.parse(text)
}

function watching(options) {
  const { guard, coverage } = watchingGuard(options)
  const { requests } = coverage
  async function gaps() {
    await nextTask()
    return requests
      .list()
      .flatMap(({ isGap, label, unchecked }) => (isGap ? `${label} ×${unchecked}` : []))
  }
  return { guard, requests, gaps }
}

test.each([
  ['GET /ships/7/crew/12', 'GET /ships/{id}/crew/{id}'],
  ['GET /v2/ships/0b9c7f1e-5a3d-4e2f-9c1b-7d8e6f5a4b3c', 'GET /v2/ships/{id}'],
  ['GET /users/cus_9s6XKzkNRiz8i3/oauth2', 'GET /users/{id}/oauth2'],
  ['GET https://10.1.2.3/item/8863.json', 'GET https://10.1.2.3/item/{id}.json'],
  ['GET /days/2030-01-31', 'GET /days/{id}'],
  ['GET /api/1.0/sha256-checksums/feedback', 'GET /api/1.0/sha256-checksums/feedback'],
])('%s is listed as %s', (label, folded) => {
  expect(foldIds({ kind: 'request', label })).toBe(folded)
})

describe('a gap', () => {
  test('is an endpoint that succeeded with JSON, which nothing checked', async () => {
    const { gaps, requests } = watching()
    await get('/weather/1', { wind: 4 })
    await (await fetch(api.url('/weather/2', { wind: 5 }))).text()
    await get('/api/ships/1', ships()[0])
    await get('/denied', {}, { status: 403 })
    await (await fetch(api.url('/page', '<html>', { type: 'text/html' }))).text()
    await (await fetch(api.url('/gone', '', { status: 204 }))).text()
    expect(await gaps()).toEqual(['GET /weather/{id} ×2'])
    expect(requests.list().map(({ count, status, format }) => [count, status, format])).toEqual([
      [2, 200, 'json'],
      [1, 200, 'json'],
      [1, 403, 'json'],
      [1, 200, 'html'],
      [1, 204, 'empty'],
    ])
  })

  test('is not what the tools ask for themselves', async () => {
    const { requests } = watching()
    const own = ['/builds', '/api/users/@idris', '/api/__me']
    for (const path of [
      '/_nuxt/builds/meta/dev.json',
      '/main.js.map',
      '/app/@id/vue',
      '/__open-in-editor',
      ...own,
    ])
      await get(path, {})
    await (await fetch(api.url('/main.js', 'run()', { type: 'text/javascript' }))).text()
    receive(storageSource('localStorage', 'storeguard:panel'), '{}')
    expect(requests.list().map(({ label }) => label)).toEqual(own.map((path) => `GET ${path}`))
  })

  test('has no secret in its path', async () => {
    const { requests } = watching()
    const parts = [{ alg: 'HS256' }, { sub: 'user' }, 'a signature of some length']
    const token = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    await get(`/reset/${token.join('.')}`, {})
    expect(requests.details('GET /reset/{id}').received.label).toBe('GET /reset/‹masked›')
  })

  test('ends when a type checks the body, with an envelope more or less, or late', async () => {
    const { gaps } = watching()
    const [wrapped, unwrapped] = await Promise.all([
      get('/a', {}),
      get('/b', { data: [] }),
      get('/c', {}),
    ])
    expect(await gaps()).toHaveLength(3)
    check({ data: wrapped, error: null })
    check(unwrapped.data)
    expect(await gaps()).toEqual(['GET /c ×1'])
  })

  test('stays beside a checked copy, and follows the latest reply', async () => {
    const { gaps } = watching()
    const [, ship] = await Promise.all([get('/any', { wind: 4 }), get('/typed', ships()[0])])
    check({ ...ship })
    expect(await gaps()).toEqual(['GET /any ×1'])
    check(await get('/any', { wind: 5 }))
    await get('/any', {}, { status: 500 })
    expect(await gaps()).toEqual([])
    await get('/any', { wind: 6 })
    expect(await gaps()).toEqual(['GET /any ×2'])
  })

  test('is none where replies are not to be checked', async () => {
    const { gaps, requests } = watching({ replies: false })
    await get('/a', {})
    expect([await gaps(), requests.list().length]).toEqual([[], 1])
  })
})

describe('the latest body', () => {
  test('has its own faults marked, also on a repeat, and none after Clear or a good reply', async () => {
    const { guard, requests } = watching()
    const faults = () => requests.details('GET /api/ships').received.body.faults
    const bad = ships({ heading: 'north' })
    for (const data of [bad, bad.slice(1)]) await get('/api/ships', { data })
    expect(faults()).toEqual([{ path: ['data', 0, 'heading'], text: 'expected a number' }])
    expect(requests.list()).toMatchObject([
      { count: 2, violations: ['1'], checks: [{ by: 'route', type: 'ShipPage', count: 2 }] },
    ])
    guard.clear()
    expect([faults(), requests.list()[0].violations]).toEqual([[], []])
    await get('/api/ships', { data: bad })
    await get('/api/ships', { data: ships() })
    expect([faults(), requests.list()[0].violations]).toEqual([[], ['2']])
  })

  test('is what was sent, with the fault that a later check has traced to it', async () => {
    const { guard, requests } = watching()
    const list = await get('/list', ships({ name: undefined }))
    guard('Ship[]')(list)
    list.length = 0
    expect(requests.details('GET /list').received.body).toMatchObject({
      value: { length: 3 },
      faults: [{ path: [1, 'name'] }],
    })
  })

  test('is masked by the name of its request, and of a function that reads it', async () => {
    const { requests } = watching()
    const bodyOf = (label) => requests.details(label).received.body.value
    const body = { id: 'u7', data: 'hunter2' }
    await get('/oauth/token', body)
    expect(bodyOf('GET /oauth/token')).toEqual({ id: 'u7', data: '‹masked›' })
    await get('/renew', body)
    expect(bodyOf('GET /renew')).toEqual(body)
    const endpoint = requests.endpointFor({ kind: 'request', label: 'GET /renew' })
    endpoint.noteCheck(endpoint.latest, { subject: 'replies.refreshToken', type: 'Renewal' }, {})
    expect(bodyOf('GET /renew')).toEqual({ id: 'u7', data: '‹masked›' })
  })

  test('has no copy of a secret, and no random key, in itself or in its path', async () => {
    const { requests } = watching()
    const key = 'q7Zr2LxV9mKd4TfB8wNc1HsJ6yPg3AeU'
    await get(`/shared/${key}`, { key, password: 'hunter2', echo: 'hunter2' })
    expect(requests.details('GET /shared/{id}').received).toMatchObject({
      label: 'GET /shared/‹masked›',
      body: { value: { key: '‹masked›', echo: '‹masked›' } },
    })
  })

  test('is masked by keys, by its type and by its storage key, and capped', async () => {
    const schema = { properties: { note: { type: 'string', format: 'password' } } }
    const paths = { '/me': { get: { responses: { 200: json(schema) } } } }
    const { requests } = watching({ document: { ...fleetApi, paths } })
    const bodyOf = (label) => requests.details(label).received.body
    await get('/api/me', { name: 'Ada', token: 'hunter2', note: 'hunter3' })
    expect(bodyOf('GET /api/me').value).toEqual({
      name: 'Ada',
      token: '‹masked›',
      note: '‹masked›',
    })
    receive(storageSource('cookie', 'jwt'), '["hunter2"]')
    expect(bodyOf('cookie "jwt"').value).toBe('‹masked›')
    patchState().observer.received('hunter2', () => storageSource('localStorage', 'k'))
    expect(bodyOf('localStorage "k"')).toBeUndefined()
    receive({ kind: 'message', label: 'feed' }, JSON.stringify(Array(5000).fill(ships())))
    expect(JSON.stringify(bodyOf('feed').value).length).toBeLessThan(16_000)
  })
})

describe('the suggested type', () => {
  const FEED = { kind: 'message', label: 'WebSocket /live' }

  test('has ? and null where the bodies differed, and nothing of a failure', async () => {
    const { requests } = watching()
    await get('/books/1', { id: 1, tags: [], 'a-b': 1, shelf: 'A', by: { 7: { n: 1 } } })
    await get('/books/2', { id: 2, tags: ['x', 1], 'a-b': null, by: { 9: { n: 2, m: true } } })
    await get('/books/3', { error: 'No' }, { status: 404 })
    expect(requests.suggestType('GET /books/{id}')).toEqual({
      complete: true,
      text: `export type BooksItemReply = {
  id: number
  tags: (string | number)[]
  "a-b": number | null
  shelf?: string
  by: Record<string, {
    n: number
    m?: boolean
  }>
}
`,
    })
  })

  test('takes every value that it was made of, by the compiler, however they are merged', () => {
    const key = fc.constantFrom('a', 'b', 'a b', '7', '"', 'new')
    const value = fc.anything({
      key,
      maxDepth: 3,
      maxKeys: 3,
      values: [fc.constantFrom(1, 'x', true, null)],
    })
    const lists = fc.sample(fc.array(value, { minLength: 1, maxLength: 4 }), {
      seed: 1,
      numRuns: 200,
    })
    const code = lists.map(([first, ...others], index) => {
      const [shape, rest] = [new Shape(), new Shape()]
      shape.add(first)
      for (const each of others) rest.add(each)
      shape.merge(rest)
      return `const v${index}: Array<${shape.show(() => false)}> = ${JSON.stringify([first, ...others])}`
    })
    const root = createProject({ 'all.ts': code.join('\n') })
    expect(compileErrors(root, ['all.ts'], 'bundler', { lib: ['es5'] })).toBe('')
  })

  test('fits the bodies that are no longer kept, or says that it may not', () => {
    const { requests } = watching()
    receive(FEED, '{"first":true}')
    receive(FEED, 'null')
    for (let n = 0; n < 300; n++) receive(FEED, `{"n":${n}}`)
    const text = 'export type LiveMessage = {\n  first?: boolean\n  n?: number\n} | null\n'
    expect(requests.suggestType(FEED.label)).toEqual({ text, complete: true })
    receive(FEED, JSON.stringify({ large: 'x'.repeat(200_000) }))
    for (let n = 0; n < 300; n++) receive(FEED, `{"n":${n}}`)
    expect(requests.suggestType(FEED.label)).toEqual({ text, complete: false })
  })
})
