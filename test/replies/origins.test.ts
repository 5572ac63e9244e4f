import fc from 'fast-check'
import { createPinia, defineStore } from 'pinia'
import { afterAll, describe, expect, test } from 'vitest'
import { createApp, reactive } from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { MAX_BYTES } from '../../src/replies/origins/history.js'
import { CHARACTERS_PER_TASK } from '../../src/replies/origins/search-budget.js'
import { patchState } from '../../src/replies/patches/patch.js'
import { startApi } from './api-server.js'
import { nextTask, ships, watchingGuard } from './fleet.js'

const api = await startApi()
afterAll(api.close)

const unpatchedFetch = fetch
const get = async (...args) => (await fetch(api.url(...args))).json()

/** `originOf` checks a value, and gives its violation's origin in short. */
function tracing() {
  const { guard } = watchingGuard({ replies: false })
  function originOf(value, type = 'Ship[]') {
    guard.clear()
    guard(type)(value)
    const [{ origin }] = guard.violations()
    return origin && `${origin.certain ? '' : '~'}${origin.label} ${origin.path?.join('.') ?? '?'}`
  }
  return { guard, originOf }
}

/** Hands a text to the app as a socket would, without the wait for one. */
function receive(label, text) {
  patchState().observer.received(text, () => ({ kind: 'message', label }))
  return JSON.parse(text)
}

describe('the received objects themselves', () => {
  test.each([
    ['a wrong value', { heading: 'north' }, 'data.1.heading'],
    ['a missing key', { heading: undefined }, 'data.1'],
    ['a nested value', { engine: { rating: null } }, 'data.1.engine.rating'],
    ['an item of a list', { flags: ['a', 7] }, 'data.1.flags.1'],
    ['a wrong container', { engine: [] }, 'data.1.engine'],
  ])('lead to %s, also after the list was reordered and edited', async (_name, change, path) => {
    const { originOf } = tracing()
    const { data } = await get('/list', { data: ships(change) })
    expect(originOf(data)).toBe(`GET /list ${path}`)
    const list = reactive(data)
    list.shift()
    list[0].name = 'Renamed'
    list[0].selected = list
    expect(originOf(list.filter(Boolean))).toBe(`GET /list ${path}`)
  })

  test('lead to a reply that is wrong as a whole', async () => {
    const { originOf } = tracing()
    expect(originOf(await get('/list', { data: [] }))).toBe('GET /list ')
  })

  test('tell two requests with the same body apart', async () => {
    const { originOf } = tracing()
    const body = ships({ heading: null })
    const [a, b] = [
      await get('/a', body),
      JSON.parse(await (await fetch(api.url('/b', body))).text()),
    ]
    expect([originOf(a), originOf(b)]).toEqual(['GET /a 1.heading', 'GET /b 1.heading'])
  })

  test('are not those of an equal text that the app parses later', async () => {
    const { originOf } = tracing()
    const text = await (await fetch(api.url('/a', [null]))).text()
    await nextTask()
    expect(originOf(JSON.parse(text))).toBeUndefined()
  })
})

describe('what the app did itself has no origin', () => {
  test.each([
    ['a write', (list) => Object.assign(list[2], { heading: '30' })],
    [
      'a write of what another row came with',
      (list) => Object.assign(list[2], { heading: 'north' }),
    ],
    ['the same in a copy', (list) => ({ ...list[2], heading: 'north' })],
    ['a deleted key', (list) => (delete list[2].name, list[2])],
    ['a key that a copy forgets', ([, , { id, name }]) => ({ id, name })],
    ['a pushed row', (list) => list[list.push({ id: 4, name: 'Tern', heading: 'north' }) - 1]],
    ['a replaced member', (list) => Object.assign(list[2], { engine: [] })],
  ])('%s', async (_name, spoil) => {
    const { originOf } = tracing()
    expect(originOf(spoil(await get('/list', ships({ heading: 'north' }))), 'Ship')).toBeUndefined()
  })

  test('however a list is shuffled and spoilt, only a value that came bad is traced, to its row', () => {
    const { originOf } = tracing()
    const headings = fc.array(fc.constantFrom(1, 2, 'x', null), { minLength: 1, maxLength: 6 })
    const edit = fc.record({
      row: fc.nat(5),
      turns: fc.nat(5),
      value: fc.constantFrom('x', null),
      copy: fc.boolean(),
    })
    const property = fc.property(headings, edit, (sent, { row, turns, value, copy }) => {
      patchState().observer.history.clear()
      const rows = sent.map((heading, index) => ({
        id: index + 1,
        name: `Ship ${index}`,
        kind: 'cargo',
        heading,
      }))
      const list = receive('feed', JSON.stringify(rows))
      const index = row % list.length
      const ship = Object.assign(copy ? { ...list[index] } : list[index], { heading: value })
      for (let turn = 0; turn < turns; turn++) list.push(list.shift())
      const expected = sent[index] === value ? `${copy ? '~' : ''}feed ${index}.heading` : undefined
      expect(originOf(ship, 'Ship')).toBe(expected)
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  })
})

describe('a copy', () => {
  const renamed = ({ id, name, heading }) => ({ id, title: name, course: heading })

  test.each([
    ['spread', (list) => list.map((ship) => ({ ...ship })), 'Ship[]'],
    ['cloned', (list) => structuredClone(list), 'Ship[]'],
    ['renamed', (list) => list.map(renamed), { array: { object: { course: 'number' } } }],
  ])('is probably from where its contents are: %s', async (_name, copy, type) => {
    const { originOf } = tracing()
    await get('/list', { data: ships() })
    const { data } = await get('/list', { data: ships({ heading: null }) })
    await get('/other', [{ id: 9, name: 'Other', heading: null }])
    expect(originOf(copy(data), type)).toBe('~GET /list data.1.heading')
  })

  test('of a nested object is placed by the row around it', async () => {
    const { originOf } = tracing()
    const list = await get(
      '/list',
      ships().map((ship) => ({ ...ship, engine: { rating: 'high' } })),
    )
    expect(originOf(structuredClone(list[2]), 'Ship')).toBe('~GET /list 2.engine.rating')
  })

  test('has no origin if the match is weak, or as good in two sources', async () => {
    const { originOf } = tracing()
    const [, ship] = await get('/a', ships({ heading: null }))
    expect(originOf({ id: 7, name: 'Mine', heading: null }, 'Ship')).toBeUndefined()
    expect(originOf({ heading: null }, { object: { heading: 'number' } })).toBeUndefined()
    expect(originOf(ship.name, 'number')).toBeUndefined()
    await get('/b', [ship])
    expect(originOf({ ...ship }, 'Ship')).toBeUndefined()
  })

  test('has a source but no path among equal rows', async () => {
    const { originOf } = tracing()
    const [ship] = await get('/a', Array(2).fill({ id: 1, name: 'Twin', heading: 'north' }))
    expect(originOf({ ...ship }, 'Ship')).toBe('~GET /a ?')
  })
})

test('arguments, state and results have origins, and $patch is followed', async () => {
  const { guard } = tracing()
  const pinia = createPinia().use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  const store = defineStore('fleet', {
    state: () => ({ flagship: ships()[0] }),
    actions: { hail() {} },
    guard: { state: { flagship: 'Ship' }, actions: { hail: { args: ['Ship'] } } },
  })(pinia)
  store.hail(await get('/a', ships({ name: 1 })[1]))
  store.$patch({ flagship: await get('/b', { name: 'Tern', heading: 'north' }) })
  await guard.fn({ returns: 'Promise<Ship>' })(get)('/c', { id: 5 })
  const found = guard.violations().map(({ kind, origin }) => [kind, origin.label, origin.certain])
  expect(found).toEqual([
    ['argument', 'GET /a', true],
    ['state', 'GET /b', false],
    ['return', 'GET /c', true],
  ])
})

test('a label has no query, fragment or session id', async () => {
  const { originOf } = tracing()
  const response = await fetch(`${api.url('/list;jsessionid=1', [null], { key: 'k' })}#token`, {
    method: 'post',
  })
  expect(originOf(await response.json())).toBe('POST /list 0')
})

test('a response that did not come through the patched fetch is named without a method', async () => {
  const { originOf } = tracing()
  const response = await unpatchedFetch(api.url('/list', [null]))
  expect(originOf(await response.json())).toBe('/list 0')
})

describe('what is kept', () => {
  const kept = () => patchState().observer.history.texts

  test('is capped in bytes, and a busy socket leaves the requests alone', async () => {
    const { originOf } = tracing()
    const list = await get('/list', [null])
    for (let count = 0; count < 1000; count++) receive('feed', `[${count}]`)
    expect(kept().length).toBeLessThan(300)
    expect(originOf(list)).toBe('GET /list 0')
    for (let count = 0; count < 20; count++) receive('feed', `[${count}, "${'x'.repeat(2 ** 20)}"]`)
    expect(kept().reduce((bytes, { text }) => bytes + text.length * 2, 0)).toBeLessThanOrEqual(
      MAX_BYTES,
    )
    expect(originOf(list)).toBeUndefined()
  })

  test("does not hold the app's objects", async () => {
    tracing()
    const list = new WeakRef(await get('/list', ships()))
    await nextTask()
    globalThis.gc()
    expect([kept().length, list.deref()]).toEqual([1, undefined])
  })

  test('is nothing in bypass mode, even of a reply that was on its way', async () => {
    const { guard, originOf } = tracing()
    await get('/before', [1])
    const reading = (await fetch(api.url('/during', [2]))).json()
    guard.mode = 'bypass'
    await Promise.all([reading, get('/after', [3])])
    expect(kept()).toEqual([])
    guard.mode = 'warn'
    expect(originOf(await get('/again', [4]))).toBe('GET /again 0')
  })
})

test('searches for copies share a budget for each task, beyond which only small texts are read', async () => {
  const { originOf } = tracing()
  const padding = 'x'.repeat(CHARACTERS_PER_TASK * 0.6)
  const small = receive('small', JSON.stringify(ships({ heading: 'south' })))
  const large = receive('large', JSON.stringify({ data: ships({ heading: 'north' }), padding }))
  expect(originOf(structuredClone(large.data))).toBe('~large data.1.heading')
  expect(originOf(structuredClone(large.data))).toBeUndefined()
  expect(originOf(large.data)).toBe('large data.1.heading')
  expect(originOf(structuredClone(small))).toBe('~small 1.heading')
  await nextTask()
  expect(originOf(structuredClone(large.data))).toBe('~large data.1.heading')
})
