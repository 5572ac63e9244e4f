import { afterAll, describe, expect, test } from 'vitest'
import { contextOf } from '../../src/guard/context.js'
import { Documents } from '../../src/replies/routes/documents.js'
import { matchRoute } from '../../src/replies/routes/match.js'
import { listRoutes } from '../../src/replies/routes/table.js'
import { devProxies } from '../../src/vite/replies/proxies.js'
import { takePrinted } from '../support/console.js'
import { startApi } from './api-server.js'
import { fleetApi, json, nextTask, ref, ships, watchingGuard } from './fleet.js'

const api = await startApi()
afterAll(api.close)

const get = async (...args) => (await fetch(api.url(...args))).json()
const subjects = (guard) => guard.violations().map(({ subject }) => subject)
const withPaths = (paths, more) => ({ ...fleetApi, servers: undefined, paths, ...more })

describe('which route a request has', () => {
  function routeOf(request, ...documents) {
    const [method, url] = request.split(' ')
    const sources = new Map(documents.map((each, index) => [`file:///${index}`, each]))
    const routes = listRoutes(new Documents(sources))
    const absolute = new URL(url, 'http://localhost:5173')
    return matchRoute(routes, { method, url: absolute, proxies: [] })?.template
  }
  const document = {
    openapi: '3.2.0',
    servers: [
      {
        url: 'https://{region}.fleet.example:8443/{version}',
        variables: { region: { default: 'eu' }, version: { default: 'v1', enum: ['v1', 'v2'] } },
      },
      { url: '{base}', variables: { base: { default: 'https://old.example/rest/api' } } },
    ],
    paths: {
      '/ships/{id}': { get: {}, additionalOperations: { COPY: {} } },
      '/ships/mine': { post: {} },
      '/ships/{id}.json': { get: {} },
      '/häfen/': { query: {} },
      '/health': { servers: [{ url: '/' }], get: {}, put: { servers: [{ url: './admin' }] } },
      'x-note': { get: {} },
    },
  }

  test.each([
    ['GET /v1/ships/7?full=1#top', '/ships/{id}'],
    ['GET /v2/ships/a%2Fb/', '/ships/{id}'],
    ['COPY /v1/ships/7', '/ships/{id}'],
    ['GET /v1/ships/7.json', '/ships/{id}.json'],
    ['GET /v1/ships/7xjson', '/ships/{id}'],
    ['POST /v1/ships/mine', '/ships/mine'],
    ['QUERY /v1/häfen', '/häfen/'],
    ['GET /rest/api/ships/7', '/ships/{id}'],
    ['GET https://us.fleet.example/v1/ships/7', '/ships/{id}'],
    ['GET http://192.168.1.4:3000/v1/ships/7', '/ships/{id}'],
    ['GET /health', '/health'],
    ['PUT /admin/health', '/health'],
    ['GET /v1/ships/mine', undefined],
    ['DELETE /v1/ships/7', undefined],
    ['GET /v3/ships/7', undefined],
    ['GET /ships/7', undefined],
    ['GET /v1/ships/7/crew', undefined],
    ['GET /v1/health', undefined],
    ['GET /v1/x-note', undefined],
    ['GET https://third-party.example/v1/ships/7', undefined],
  ])('%s is %s', (request, template) => {
    expect(routeOf(request, document)).toBe(template)
  })

  test.each([
    ['/{version}', { default: 'v1' }, '/v1/pets', '/v2/pets'],
    ['/{version}', { default: 'v1', enum: ['v2'] }, '/v1/pets', '/v3/pets'],
    ['/{tenant}', undefined, '/acme/pets', '/pets'],
    [
      'https://{host}/v1',
      { default: 'a.example' },
      'https://a.example/v1/pets',
      'https://b.example/v1/pets',
    ],
    ['https://{host}/v1', undefined, '/v1/pets', 'https://b.example/v1/pets'],
    [
      'https://api.{domain}',
      { default: 'a.example' },
      'https://api.a.example/pets',
      'https://api.b.example/pets',
    ],
    [
      'https://{tenant}.a.example',
      { default: 'demo' },
      'https://acme.a.example/pets',
      'https://acme.b.example/pets',
    ],
    [
      '{base}/v1',
      { default: 'https://a.example/' },
      'https://a.example/v1/pets',
      'https://b.example/v1/pets',
    ],
    ['{base}/v1', { default: 'a.example' }, 'https://a.example/v1/pets', '/other/v1/pets'],
    ['{base}/v1', { default: 'localhost:3000' }, 'http://localhost:3000/v1/pets', '/other/v1/pets'],
    ['{base}/v1', { default: 'api' }, '/api/v1/pets', '/other/v1/pets'],
    ['{base}/v1', { default: '/' }, '/v1/pets', '/pets'],
    ['{base}/v1', { default: '' }, '/v1/pets', '/pets'],
    ['{base}/v1', undefined, '/v1/pets', 'https://b.example/v1/pets'],
  ])('the server %s with %j has %s, and not %s', (url, variable, own, other) => {
    const variables = variable && { [/\{(\w+)/.exec(url)[1]]: variable }
    const pets = {
      openapi: '3.1.0',
      servers: [{ url, variables }],
      paths: { '/pets': { get: {} } },
    }
    expect(routeOf(`GET ${own}`, pets)).toBe('/pets')
    expect(routeOf(`GET ${other}`, pets)).toBeUndefined()
  })

  test('Swagger 2 has host and basePath', () => {
    const swagger = {
      swagger: '2.0',
      host: 'a.example:81',
      basePath: '/v2',
      paths: { '/pets': { get: {} } },
    }
    expect(routeOf('GET https://a.example/v2/pets', swagger)).toBe('/pets')
    expect(routeOf('GET /pets', swagger)).toBeUndefined()
  })

  test('a path that two APIs have is told apart by its host, or not at all', () => {
    const [a, b] = ['a', 'b'].map((title) => ({
      openapi: '3.0.0',
      info: { title },
      servers: [{ url: `https://${title}.example` }],
      paths: { [`/users/{${title}}`]: { get: {} } },
    }))
    expect(routeOf('GET https://a.example/users/1', a, b)).toBe('/users/{a}')
    expect(routeOf('GET /users/1', a, b)).toBeUndefined()
    expect(routeOf('GET /users/1', a, a)).toBe('/users/{a}')
  })

  test('a malformed document gives the routes that can be read', () => {
    const paths = {
      '/a': null,
      '/b': { $ref: '#/paths/~1b' },
      '/c': { get: 1, put: {} },
      '/(d': { get: {} },
    }
    const broken = { openapi: '3.0.0', servers: [null, { url: 5 }], paths }
    expect(routeOf('PUT /c', broken)).toBe('/c')
    expect(routeOf('GET /(d', broken)).toBe('/(d')
    expect(routeOf('GET /b', broken)).toBeUndefined()
  })

  test("Vite's proxy rules become prefixes and targets, without credentials", () => {
    const proxy = {
      '/plain': 'http://user:secret@localhost:1/base/',
      '^/api/.*': { target: 'https://a.example', rewrite: (path) => path.replace('/api/', '') },
      '/old/': { target: 'https://a.example', rewrite: (path) => path.replace('old', 'v2') },
      '/suffix': { target: 'https://a.example', rewrite: (path) => `${path}.json` },
      '^/(a|b)': 'https://a.example',
      '/none': {},
    }
    expect(devProxies({ server: { proxy } })).toEqual([
      { prefix: '/plain', target: 'http://localhost:1/base/plain' },
      { prefix: '/api', target: 'https://a.example' },
      { prefix: '/old', target: 'https://a.example/v2' },
    ])
  })
})

describe('which schema a reply has', () => {
  const tagged = (title) => ({ title, type: 'null' })
  const document = withPaths({
    '/a b/{id}': {
      get: {
        responses: {
          200: {
            content: {
              '*/*': { schema: tagged('Any') },
              'application/json; charset=utf-8': { schema: tagged('Plain') },
              'application/vnd.api+json': { schema: tagged('Vendor') },
            },
          },
          201: { $ref: '#/components/responses/Made' },
          202: { description: 'No body' },
          203: json({ type: 'string', format: 'binary' }),
          '2XX': json(tagged('Range')),
          404: { $ref: 'parts/responses.yaml#/Lost' },
          default: json(tagged('Problem'), 'application/problem+json'),
        },
      },
    },
  })
  document.components = {
    ...document.components,
    responses: { Made: json({ type: 'array', items: ref('Ship') }) },
  }

  test.each([
    [200, 'Application/JSON;charset=UTF-8', 'Plain'],
    [200, 'application/vnd.api+json', 'Vendor'],
    [200, 'application/hal+json', 'Any'],
    [201, 'application/json', 'Ship[]'],
    [206, 'application/json', 'Range'],
    [404, 'application/json', 'Lost'],
    [500, 'application/problem+json', 'Problem'],
    [202, 'application/json', undefined],
    [203, 'application/json', undefined],
    [500, 'application/json', undefined],
    [200, 'text/plain', undefined],
    [200, 'application/x-ndjson', undefined],
  ])('%d as %s is checked as %s', async (status, type, expected) => {
    const { guard } = watchingGuard({ document })
    guard.load({ Lost: json(tagged('Lost')) }, { uri: 'parts/responses.yaml' })
    await get('/a b/1', {}, { status, type })
    const found = guard.violations().map(({ kind, type }) => `${kind} ${type}`)
    expect(found).toEqual(expected ? [`value ${expected}`] : [])
  })

  test.each([
    ['; version=2', ['; version=1', '; version=2'], '; version=2'],
    [';charset=utf-8;Version="2"', ['', '; version=2'], '; version=2'],
    ['; version=3', ['; version=2', ''], ''],
    ['', ['; version=2', ''], ''],
    ['', ['; version=2'], '; version=2'],
    ['', ['', '; charset=utf-8'], ''],
    ['; version=3', ['; version=2'], undefined],
    ['', ['; version=1', '; version=2'], undefined],
  ])(
    'JSON with the parameters %j, among %j, is checked as %j',
    async (sent, declared, expected) => {
      const content = Object.fromEntries(
        declared.map((each) => [`application/json${each}`, { schema: tagged(`Json${each}`) }]),
      )
      const paths = { '/pet': { get: { responses: { 200: { content } } } } }
      const { guard } = watchingGuard({ document: withPaths(paths) })
      await get('/pet', {}, { type: `application/json${sent}` })
      const found = guard.violations().map(({ type }) => type)
      expect(found).toEqual(expected === undefined ? [] : [`Json${expected}`])
    },
  )

  test.each(['/api/users/@idris', '/api/__me'])(
    'a route counts though its path %s resembles one of the dev server',
    async (path) => {
      const paths = { [path]: { get: { responses: { 200: json(tagged('Me')) } } } }
      const { guard } = watchingGuard({ document: withPaths(paths) })
      await get(path, {})
      expect(subjects(guard)).toEqual([`replies.GET ${path}`])
    },
  )

  test('in Swagger 2 it stands in the response, for what the operation produces', async () => {
    const responses = { 200: { schema: { $ref: '#/definitions/Pet' } } }
    const paths = {
      '/pet': { get: { responses } },
      '/xml': { get: { responses, produces: ['text/xml'] } },
    }
    const definitions = { Pet: { required: ['name'] } }
    const { guard } = watchingGuard({ document: { swagger: '2.0', paths, definitions } })
    await Promise.all([get('/pet', {}), get('/xml', {})])
    expect(subjects(guard)).toEqual(['replies.GET /pet'])
  })

  test('a broken schema is blamed, and a document that is loaded later applies', async () => {
    const { guard } = watchingGuard()
    await get('/late', {})
    guard.load(withPaths({ '/late': { get: { responses: { 200: json(ref('Nope')) } } } }))
    await get('/late', {})
    expect(guard.violations().map(({ kind }) => kind)).toEqual(['schema'])
  })
})

describe('a reply that breaks its route', () => {
  const drifted = { data: ships({ heading: undefined, bearing: 20 }) }

  test('is reported with its request and the line that sent it, and reaches the app whole', async () => {
    const { guard } = watchingGuard({ origins: false, log: true })
    const response = await fetch(api.url('/api/ships', drifted, { token: 'secret' }))
    expect(await response.json()).toEqual(drifted)
    const [violation] = guard.violations()
    expect(violation).toMatchObject({
      kind: 'value',
      subject: 'replies.GET /ships',
      type: 'ShipPage',
    })
    expect(violation.origin).toEqual({
      kind: 'request',
      label: 'GET /api/ships',
      status: 200,
      path: ['data', 1],
      certain: true,
    })
    expect(violation.stack[0].file).toMatch(/routes\.test\.ts$/)
    const [{ text }] = takePrinted()
    expect(text).toMatch(/the reply is not a ShipPage\n {2}data\[1\]\.heading.*missing/)
    expect(text).not.toContain('secret')
  })

  test('is printed as an error in throw mode, and still reaches the app', async () => {
    const { guard } = watchingGuard({ log: true })
    guard.setMode('throw', 'replies')
    expect(await get('/api/ships', drifted)).toEqual(drifted)
    expect(takePrinted().map(({ level }) => level)).toEqual(['error'])
  })

  test('is not checked in bypass mode, and is again after it', async () => {
    const { guard, coverage } = watchingGuard()
    guard.setMode('bypass', 'replies')
    await Promise.all([get('/api/ships', drifted), get('/other', {})])
    await nextTask()
    expect([
      guard.violations(),
      coverage.checked.size,
      coverage.requests.list().filter(({ isGap }) => isGap),
    ]).toEqual([[], 0, []])
    guard.setMode('warn', 'replies.GET /ships')
    await get('/api/ships', drifted)
    expect(subjects(guard)).toEqual(['replies.GET /ships'])
  })

  test('has the origin of its first issue that is not ignored', async () => {
    const { guard } = watchingGuard()
    guard.configure({ ignore: [{ path: 'id' }] })
    await get('/api/ships/1', { id: 'a', name: 5, heading: 1 })
    expect(guard.violations()[0].origin.path).toEqual(['name'])
    expect(contextOf(guard).reporter.ignored.rules[0].hits).toBe(1)
  })

  test.each([
    ['missing', { heading: undefined }],
    ['wrong', { heading: 'north' }],
  ])('is the cause of later violations over a %s field, copied or not', async (_name, change) => {
    const { guard } = watchingGuard()
    const { data } = await get('/api/ships', { data: ships(change) })
    guard('Ship[]', 'typed')(data)
    guard('Ship[]', 'copied')(data.map((ship) => ({ ...ship })).reverse())
    const rows = guard.violations().map(({ subject, cause }) => [subject, cause])
    expect(rows).toEqual([
      ['replies.GET /ships', undefined],
      ['typed', '1'],
      ['copied', '1'],
    ])
  })

  test('is the cause for any part of a long list that has drifted in every row', async () => {
    const { guard } = watchingGuard()
    const rows = Array.from({ length: 80 }, (_, id) => ({
      id,
      name: `No. ${id}`,
      heading: `${id}°`,
    }))
    const { data } = await get('/api/ships', { data: rows })
    guard('Ship', 'one')({ ...data[7] })
    guard('Ship[]', 'sorted')(structuredClone(data).reverse())
    guard('Ship', 'own')({ ...data[7], heading: 'west' })
    expect(guard.violations().map(({ cause }) => cause)).toEqual([undefined, '1', '1', undefined])
  })

  test('is checked as it was sent, whatever a reviver or another parser makes of it', async () => {
    const { guard, coverage } = watchingGuard()
    const read = async (body) => (await fetch(api.url('/api/ships/1', body))).text()
    JSON.parse(await read(ships()[0]), (key, value) => (key === 'name' ? new Date() : value))
    expect(guard.violations()).toEqual([])
    await read({ id: 1 })
    await nextTask()
    expect([...coverage.checked.values()]).toMatchObject([
      { subject: 'replies.GET /ships/{id}', by: 'route', type: 'Ship', checks: 2, violations: 1 },
    ])
  })

  test('belongs to the route at which a redirect has ended', async () => {
    const { guard } = watchingGuard()
    await get('/api/ships/1', '', { to: api.url('/login', {}) })
    expect(guard.violations()).toEqual([])
    await get('/old', '', { to: api.url('/api/ships/1', {}) })
    expect(subjects(guard)).toEqual(['replies.GET /ships/{id}'])
  })
})

describe("the app's reading", () => {
  async function outcomes() {
    const failure = (promise) =>
      promise.then(
        () => 'resolved',
        ({ name, message }) => `${name}: ${message}`,
      )
    const open = (body, more) => fetch(api.url('/api/ships/1', body, more))
    const [twice, locked, cloned] = [await open(ships()[0]), await open({}), await open(ships()[0])]
    await twice.json()
    locked.body.getReader()
    const aborter = new AbortController()
    const endless = await fetch(api.url('/api/ships/1', '{', { endless: 1 }), {
      signal: aborter.signal,
    })
    const aborted = failure(endless.json())
    aborter.abort()
    return [
      await aborted,
      await failure(twice.json()),
      await failure(locked.json()),
      await failure((await open('')).json()),
      await failure((await open('<html>')).json()),
      await failure(fetch('not a URL')),
      await (await open('', { status: 204 })).text(),
      await cloned.clone().text(),
      await cloned.json(),
      [fetch.name, fetch.length, JSON.parse.name, JSON.parse.length],
    ]
  }

  test('gives the same values and errors, and an empty or broken body is no violation', async () => {
    const unwatched = await outcomes()
    const { guard } = watchingGuard()
    expect(await outcomes()).toEqual(unwatched)
    await nextTask()
    expect(guard.violations()).toEqual([])
  })
})
