import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest'
import { installed, startApp } from './app.js'
import { CLIENTS, REPLIES_APP } from './replies-app.js'

const GOOD = [{ id: 'tern', heading: 90 }]
const DRIFTED = [...GOOD, { id: 'fulmar', bearing: 10 }]
const packages = Object.fromEntries(CLIENTS.map((name) => [name, installed(name)]))

const cleanUps = []
let app, functions, origin
const urlOf = (name) => `${origin}/${name}`

beforeAll(async () => {
  const server = createServer(({ url }, response) => {
    const status = url.startsWith('/refused') ? 404 : 200
    response.writeHead(status, { 'content-type': 'application/json' })
    response.end(
      JSON.stringify(status === 404 ? { error: 1 } : url.startsWith('/good') ? GOOD : DRIFTED),
    )
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  cleanUps.push(() => server.close())
  origin = `http://127.0.0.1:${server.address().port}`
  const options = { infer: false, replies: true }
  app = await startApp(REPLIES_APP, { options, packages, onEnd: (end) => cleanUps.push(end) })
  const api = await app.load('src/api/ships.ts')
  functions = {
    ...api,
    ...(await app.load('src/calls.ts')),
    all: (url) => new api.ShipService().all(url),
    field: api.ShipService.field,
    viaInterface: api.shipApi.declared,
  }
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))
beforeEach(() => () => {
  app._t.mode = 'warn'
  expect([...app.take(), ...app.warnings]).toEqual([])
})

function takeViolations() {
  const violations = app._t.violations().filter(({ cause }) => !cause)
  app.take()
  return violations
}

test.each([
  ...['listShips', 'viaWrapper', 'all', 'field', 'unpacked', 'byPath'].map((name) => [
    name,
    'return',
    name,
  ]),
  ...['withAxios', 'withOfetch', 'withRawOfetch', 'withKy', 'withEnvelope', 'withResult'].map(
    (name) => [name, 'return', name],
  ),
  ['viaInterface', 'return', 'declared'],
  ['withTanstack', 'return', 'queryFn'],
  ...['withTypedKy', 'cast', 'declared', 'assigned', 'inCallback', 'parsed'].map((name) => [
    name,
    'value',
    name,
  ]),
])('%s is silent on a good reply, and reports a drifted one once', async (name, kind, subject) => {
  await functions[name](urlOf('good'))
  expect(app.take()).toEqual([])
  await functions[name](urlOf('drifted'))
  const violations = takeViolations()
  expect(violations).toMatchObject([{ kind, subject: `replies.${subject}` }])
  expect(violations[0].issues.map(({ path }) => path.slice(-2))).toEqual([[1, 'heading']])
})

test('a body in a ref is checked by the type that the app has asked for', async () => {
  await functions.withRef(urlOf('drifted'))
  expect(takeViolations()).toMatchObject([{ subject: 'replies.withRef', type: 'Ship[]' }])
})

test('a query of Pinia Colada is checked', async () => {
  const { createApp } = app.vue
  const query = createApp({})
    .use(app.createGuardedPinia())
    .runWithContext(() => app.vue.effectScope().run(() => functions.withColada(urlOf('drifted'))))
  await query.refresh()
  expect(query.data.value).toEqual(DRIFTED)
  expect(takeViolations()).toMatchObject([{ subject: 'replies.query' }])
})

test("a component's request is checked, and Vue's macros are left alone", async () => {
  const { default: table } = await app.load('src/ShipTable.vue')
  const { renderToString } = await import('vue/server-renderer')
  const html = await renderToString(app.vue.createSSRApp(table, { url: urlOf('drifted') }))
  expect(html).toBe('<p>2</p>')
  expect(takeViolations()).toMatchObject([{ subject: 'replies.ShipTable', type: 'Ship[]' }])
})

test("the message names the type, and the line is the caller's", async () => {
  await functions.load(urlOf('drifted'))
  const [{ message, stack }] = takeViolations()
  expect(message).toMatch(
    /^replies.listShips: the reply does not match Ship\[\]\n {2}\[1\].heading.*missing/,
  )
  expect(stack[0].file).toMatch(/src\/calls\.ts$/)
  expect(stack[0].fn).toMatch(/\bload$/)
})

test('a failed request is no violation', async () => {
  const url = urlOf('refused')
  await expect(functions.viaWrapper(url)).rejects.toThrow('Refused')
  await expect(functions.withTypedKy(url)).rejects.toThrow('404')
  for (const name of ['withResult', 'byPath', 'tolerant', 'cast']) await functions[name](url)
})

test('what is no reply, or has no type, is not checked', async () => {
  for (const name of ['untyped', 'silent', 'raw', 'intercepted'])
    await functions[name](urlOf('drifted'))
  await functions.onRequest({})
  expect(await functions.noReplies(1)).toEqual([undefined, undefined, 1, 1, 1])
  expect([functions.label(1), functions.stored('null'), functions.copied([1])]).toEqual([
    1,
    [],
    [1],
  ])
  expect(app.take()).toEqual([])
  functions.stored('[1]')
  expect(takeViolations()).toMatchObject([{ subject: 'replies.stored' }])
})

test('the app gets the same value in the same tick, and a promise keeps its extras', async () => {
  const log = []
  await functions.order(log, GOOD)
  expect(log).toEqual(['reply', 'second tick'])
  const pending = functions.withAbort(urlOf('drifted'))
  expect([pending.abort(), await pending]).toEqual(['aborted', DRIFTED])
  expect(takeViolations()).toHaveLength(1)
})

test('throw mode rejects, and the scope "replies" governs them all', async () => {
  app._t.setMode('throw', 'replies')
  onTestFinished(() => app._t.setMode('warn', 'replies'))
  for (const name of ['listShips', 'withAxios', 'cast'])
    await expect(functions[name](urlOf('drifted'))).rejects.toBeInstanceOf(app.ViolationError)
  app.take()
  app._t.setMode('bypass', 'replies')
  expect(await functions.listShips(urlOf('drifted'))).toEqual(DRIFTED)
})

test('checks are counted for the panel', async () => {
  const { checked } = app._t[Symbol.for('storeguard.core')].replies
  checked.clear()
  for (const name of ['good', 'drifted']) await functions.withOfetch(urlOf(name))
  app.take()
  expect([...checked.values()]).toMatchObject([
    { subject: 'replies.withOfetch', by: 'type', type: 'Ship[]', checks: 2, violations: 1 },
  ])
})

test("of the app's own { data, error }, only the data of a success is checked", async () => {
  await functions.flatShips({ data: null, error: new TypeError('Offline') })
  await functions.flatShips({ data: GOOD, error: null })
  expect(app.take()).toEqual([])
  await functions.flatShips({ data: null, error: null })
  expect(takeViolations()).toMatchObject([{ type: 'Ship[]', issues: [{ path: [] }] }])
})
