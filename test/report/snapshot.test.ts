import { expect, test } from 'vitest'
import { quietGuard, violationOf } from '../support/guards.js'

const at = (value, path) => path.reduce((inner, key) => inner[key], value)
const bytes = (value) => Buffer.byteLength(JSON.stringify(value))

test('a snapshot is a copy, JSON-safe whatever the value held', () => {
  const value = {
    big: 5n,
    symbol: Symbol('s'),
    nan: NaN,
    map: new Map([['a', 1]]),
    date: new Date(0),
    node: new Blob([]),
    run() {},
    get broken() {
      throw new Error('no')
    },
  }
  value.self = value
  expect(violationOf('string', value).value).toEqual({
    big: '‹5n›',
    symbol: '‹Symbol(s)›',
    nan: '‹NaN›',
    map: { a: 1, '…': 'Map' },
    date: '‹Date 1970-01-01T00:00:00.000Z›',
    node: '‹Blob›',
    run: '‹function›',
    broken: '‹unreadable›',
    self: '‹circular›',
  })
})

test('a value that throws when it is read is a violation, not a crash', () => {
  const { proxy, revoke } = Proxy.revocable({}, {})
  revoke()
  const lazy = {
    get name() {
      throw new Error('not loaded')
    },
  }
  expect(violationOf({ object: { name: 'string' } }, lazy).issues[0].message).toBe(
    'threw while it was checked: not loaded',
  )
  expect(violationOf('object', proxy).issues[0].rule).toBe('unreadable')
  expect(quietGuard()('object')(proxy) === proxy).toBe(true)
})

test.each([
  [
    'a late row',
    { array: { object: { n: 'number' } } },
    [...Array(50_000).fill({ n: 1, text: 'é'.repeat(99) }), { n: 'bad' }],
  ],
  ['a late key', { additionalProperties: 'number' }, { ...Array(50_000).fill(1), last: 'bad' }],
  ['a key after a huge string', { object: { n: 'number' } }, { text: 'x'.repeat(5e6), n: 'bad' }],
  ['a getter on a prototype', { object: { n: 'number' } }, Object.create({ n: 'bad' })],
  ['a member of a Set', { 'x-js-values': 'number' }, new Set([...Array(9000).keys(), 'bad'])],
])('a snapshot of at most 16 KB reaches %s', (_name, type, value) => {
  const violation = violationOf(type, value)
  expect(bytes(violation.value)).toBeLessThanOrEqual(16_384)
  expect(at(violation.value, violation.issues[0].path)).toBe('bad')
})

test('a huge string, as value or key, leaves the whole record small', () => {
  const huge = 'x'.repeat(5e6)
  expect(bytes(violationOf('number', huge))).toBeLessThan(12_000)
  expect(bytes(violationOf({ additionalProperties: false }, { [huge]: 1 }))).toBeLessThan(3000)
})
