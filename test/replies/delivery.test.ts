import { createPinia, defineStore } from 'pinia'
import { afterAll, describe, expect, test } from 'vitest'
import { createApp, reactive } from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { deliveryOf } from '../../src/replies/delivery.js'
import { patchState } from '../../src/replies/patches/patch.js'
import { storageSource } from '../../src/replies/source.js'
import { showOrigin } from '../../src/report/origin.js'
import { startApi } from './api-server.js'
import { nextTask, ships, watchingGuard } from './fleet.js'

const api = await startApi()
afterAll(api.close)

const get = async (...args) => (await fetch(api.url(...args))).json()
const getText = async (...args) => (await fetch(api.url(...args))).text()
const PAGE = `<!DOCTYPE html><html>${'<p>Fleet</p>'.repeat(200)}</html>`

function found(value, isExpected) {
  const delivery = deliveryOf(value, isExpected)
  return delivery && `${delivery.source.label} by ${delivery.match}`
}

function originAt(value, ...path) {
  const origin = deliveryOf(value).originOf({ value, rawIssues: [{ path }] })
  return origin && showOrigin(origin)
}

/** Hands a text to the app as `getItem` does. */
function stored(key, text) {
  patchState().observer.received(text, () => storageSource('localStorage', key))
  return text
}

/** As Apollo's cache does. */
const frozenCopy = (value) => JSON.parse(JSON.stringify(value), (_key, each) => Object.freeze(each))

describe('by identity', () => {
  test('the body, its parts, its rows and a proxy are found, also later', async () => {
    watchingGuard()
    const rows = Array.from({ length: 1500 }, (_, id) => ({ id }))
    const body = await get('/a', { data: { few: ships() } })
    const long = JSON.parse(stored('long', JSON.stringify({ rows })))
    await get('/b', {})
    await nextTask()
    for (const value of [body, body.data, body.data.few, body.data.few[2], reactive(body)])
      expect(found(value)).toBe('GET /a by identity')
    expect(found(long.rows[1400])).toBe('localStorage "long" by identity')
    expect(deliveryOf(body.data).root).toBe(body)
    expect(deliveryOf(body.data).payload).toBe(deliveryOf(body).payload)
  })

  test("an envelope is found, but not the app's object around two replies", async () => {
    watchingGuard()
    const [a, b] = await Promise.all([get('/a', ships({ heading: 'north' })), get('/b', { id: 1 })])
    const envelope = { result: { data: a }, error: null }
    expect(found(envelope)).toBe('GET /a by identity')
    expect(originAt(envelope, 'result', 'data', 1, 'heading')).toBe(
      'from GET /a (200), at [1].heading',
    )
    expect(originAt(envelope, 'error')).toBeUndefined()
    expect(found({ a, b })).toBeUndefined()
  })

  test("the app's own values are searched only so often, and no getter or trap hurts", async () => {
    watchingGuard()
    const body = await get('/a', ships())
    const fail = () => expect.unreachable()
    let reads = 0
    expect(
      found({
        get data() {
          return ++reads
        },
      }),
    ).toBeUndefined()
    expect(found(new Proxy({}, { get: fail }))).toBeUndefined()
    for (let id = 0; id < 100; id++) expect(found({ id, name: 'Mine' })).toBeUndefined()
    expect([reads, found({ body }), found({ body }, true)]).toEqual([
      0,
      undefined,
      'GET /a by identity',
    ])
  })

  test('a value that the app has spoilt has a delivery, and no origin', async () => {
    watchingGuard()
    const list = await get('/a', ships({ name: null }))
    list.reverse()
    list[0].heading = 'north'
    expect(originAt(list, 0, 'heading')).toBeUndefined()
    expect(originAt(list, 1, 'name')).toBe('from GET /a (200), at [1].name')
  })

  test('only that counts on a server', async () => {
    watchingGuard({ host: 'server', origins: false })
    const body = await get('/a', { id: 1, name: 'Petrel' }, { status: 500 })
    expect([deliveryOf(body).failed, found({ ...body }), found(undefined)]).toEqual([
      true,
      undefined,
      undefined,
    ])
  })
})

describe('a copy', () => {
  test('is told from the copy of another reply, in a later task too', async () => {
    watchingGuard()
    const [a, b] = await Promise.all([get('/a', ships()[0]), get('/b', ships()[1])])
    await nextTask()
    expect([found({ ...a }), found({ unit: 'knots', ...b })]).toEqual([
      'GET /a by contents',
      'GET /b by contents',
    ])
    expect(found({ id: a.id, title: a.name, course: a.heading })).toBe('GET /a by contents')
    expect(found({ ...a, id: 9 })).toBeUndefined()
  })

  test('that is shallow has all its members traced, though it shares some with the body', async () => {
    watchingGuard()
    const copy = { ...(await get('/a', { id: 1, heading: null, engine: { maker: 'Volta' } })) }
    expect(found(copy)).toBe('GET /a by contents')
    expect(originAt(copy, 'heading')).toBe('probably from GET /a (200), at heading')
    expect(originAt(copy, 'engine', 'maker')).toBe('from GET /a (200), at engine.maker')
  })

  test('that lacks a key which the server sent has no origin for that', async () => {
    watchingGuard()
    const { id, name } = await get('/a', ships()[0])
    expect(originAt({ id, name }, 'heading')).toBeUndefined()
    expect(originAt({ id, name }, 'flag')).toBe('probably from GET /a (200)')
  })

  test("from a GraphQL client's cache is found, and traced after it no longer is", async () => {
    const { guard } = watchingGuard()
    const list = ships({ heading: null }).map((ship) => ({ ...ship, __typename: 'Ship' }))
    const { data } = await get('/graphql', { data: { ships: list } })
    const origin = 'probably from GET /graphql (200), at data.ships[1].heading'
    expect(originAt(frozenCopy(data), 'ships', 1, 'heading')).toBe(origin)
    expect(found({ __typename: 'Ship' })).toBeUndefined()
    patchState().observer.tracker.clear()
    guard('Ship[]')(frozenCopy(data).ships)
    expect(showOrigin(guard.violations()[0].origin)).toBe(origin)
  })
})

describe('a value without identity', () => {
  test('is found in its task, and not after', async () => {
    watchingGuard()
    const body = await get('/a', 'null')
    const delivery = deliveryOf(body)
    expect([found(body), found('other'), found(0)]).toEqual([
      'GET /a by contents',
      undefined,
      undefined,
    ])
    await nextTask()
    expect(found(body)).toBeUndefined()
    expect(delivery.originOf({ value: body, rawIssues: [{ path: [] }] })).toEqual({
      kind: 'request',
      label: 'GET /a',
      status: 200,
      path: [],
      certain: false,
    })
  })

  test('from a changed envelope belongs to the reply of this task', async () => {
    watchingGuard()
    await get('/before', { data: [] })
    const body = await get('/a', { items: [], error: null, total: 'many' })
    stored('token', 'abc')
    expect([body.data, body.error, body.total].map((each) => found(each))).toEqual([
      'GET /a by timing',
      'GET /a by timing',
      'GET /a by contents',
    ])
    expect(originAt(body.error)).toBe('probably from GET /a (200), at error')
    JSON.parse(stored('prefs', '{}'))
    expect(found(body.data)).toBeUndefined()
  })

  test.each([
    [PAGE, 'text/html', 'an HTML page'],
    [PAGE, 'application/json', 'an HTML page'],
    ['OK', 'text/plain', 'text that is no JSON'],
    ['', 'application/json', 'no body'],
  ])('says what came in place of JSON, and is one fault (%#)', async (sent, type, words) => {
    const { guard } = watchingGuard()
    const text = await getText('/a', sent, { type })
    expect(originAt(text)).toBe(`probably from GET /a (200), which sent ${words}`)
    guard('Ship', 'first')(text)
    guard.fn({ args: ['Ship'] })(() => {})(text)
    expect(guard.violations().map(({ cause }) => cause)).toEqual([undefined, '1'])
  })

  test('tells of a failure, also where the body is never read', async () => {
    watchingGuard()
    expect(deliveryOf(await get('/a', { error: 'No' }, { status: 500 })).failed).toBe(true)
    expect(deliveryOf(await get('/a', {})).failed).toBe(false)
    await fetch(api.url('/b', '', { status: 204 }))
    expect(deliveryOf(undefined)).toMatchObject({ failed: true, format: 'empty' })
  })

  test('from storage is found as it is, or parsed', () => {
    watchingGuard()
    const values = [
      stored('theme', 'sepia'),
      Number(stored('size', '12')),
      JSON.parse(stored('on', 'true')),
    ]
    expect(values.map((each) => deliveryOf(each).source.label)).toEqual(
      ['theme', 'size', 'on'].map((key) => `localStorage "${key}"`),
    )
    expect(deliveryOf('sepia').noun).toBe('the stored value')
    stored('skin', 'sepia')
    expect(found('sepia')).toBeUndefined()
  })
})

describe('a stale lone value in a first state', () => {
  function originsOf(guard, state, types) {
    const pinia = createPinia().use(guardPlugin({ guard }))
    createApp({}).use(pinia)
    const store = defineStore('prefs', { state, guard: { state: types } })(pinia)
    return [store, guard.violations().map(({ origin }) => origin.label)]
  }

  test("names its key, even if it is checked late, and the app's own write does not", async () => {
    const { guard } = watchingGuard()
    const state = {
      theme: stored('app-theme', 'sepia'),
      size: JSON.parse(stored('size', '1')),
      level: 1,
    }
    await nextTask()
    const types = { theme: { enum: ['dark'] }, size: 'string', level: 'string' }
    const [store, labels] = originsOf(guard, () => state, types)
    expect(labels).toEqual(['localStorage "app-theme"', 'localStorage "size"', 'the initial state'])
    guard.clear()
    store.size = 'large'
    store.level = 'high'
    store.theme = 'dark'
    await nextTask()
    store.theme = 'sepia'
    await nextTask()
    expect(guard.violations().map(({ origin }) => origin)).toEqual([undefined])
  })

  test('is masked if its key is that of a secret', () => {
    const { guard } = watchingGuard()
    const [, labels] = originsOf(guard, () => ({ saved: stored('token', 'hunter2') }), {
      saved: 'number',
    })
    expect(labels).toEqual(['localStorage "token"'])
    expect(JSON.stringify(guard.violations())).not.toContain('hunter2')
  })
})

test('nothing is found in bypass mode', async () => {
  const { guard } = watchingGuard()
  const before = await get('/a', {})
  guard.mode = 'bypass'
  expect([found(before), found(await get('/b', {}))]).toEqual([undefined, undefined])
})
