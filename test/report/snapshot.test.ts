import { describe, expect, test } from 'vitest'
import { check } from 'storeguard'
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

describe('secrets', () => {
  const shows = (...args) => JSON.stringify(violationOf(...args)).includes('hunter2')

  test.each([
    'password',
    'newPassword',
    'ACCESS_TOKEN',
    'client-secret',
    'Authorization',
    'x-api-key',
  ])('under %s are masked, at fault or not, at any depth', (key) => {
    expect(shows('string', { user: { [key]: 'hunter2' } })).toBe(false)
    expect(shows('string', new Map([[key, ['hunter2']]]))).toBe(false)
    expect(shows({ object: { [key]: { array: 'number' } } }, { [key]: ['hunter2'] })).toBe(false)
    expect(
      check({ object: { [key]: { enum: ['hunter3'] } } }, { [key]: 'hunter2' })[0].message,
    ).toBe('expected "hunter3", got a string (masked)')
  })

  test.each([[{ writeOnly: true }], [{ format: 'password' }]])(
    'marked %j are masked, also behind a union',
    (mark) => {
      const pin = { ...mark, minLength: 9 }
      expect(shows(pin, 'hunter2')).toBe(false)
      expect(
        shows({ anyOf: ['null', { array: { object: { pin: mark, n: 'null' } } }] }, [
          { pin: 'hunter2', n: 1 },
        ]),
      ).toBe(false)
    },
  )

  test('compared through $data are not quoted', () => {
    expect(
      shows(
        { object: { again: { const: { $data: '1/password' } } } },
        { password: 'hunter2', again: 'x' },
      ),
    ).toBe(false)
    const limit = { object: { n: { maximum: { $data: '1/secret' } } } }
    expect(JSON.stringify(violationOf(limit, { secret: 424242, n: 999999 }))).not.toContain(
      '424242',
    )
  })

  test('are masked as the bare argument of a function that is named for them', () => {
    const guard = quietGuard()
    guard.fn({ name: 'auth.setToken', args: [{ minLength: 9 }] })(() => {})('hunter2')
    expect(guard.violations()[0].value).toEqual(['‹masked›'])
    expect(guard.violations()[0].message).not.toContain('hunter2')
  })

  test('are masked as an argument whose parameter is named for them, and in unparsed JSON', () => {
    const guard = quietGuard()
    const login = guard.fn({ args: ['object', 'string', 'boolean'] })(
      ({ a, b }, password, remember) => [a, b, password, remember],
    )
    login({}, 'hunter2', 'yes')
    expect(guard.violations()[0].value).toEqual([{}, '‹masked›', 'yes'])
    expect(shows('object', '{ "password": "hunter2" }')).toBe(false)
  })

  test('`redact` adds keys, and `false` turns masking off', () => {
    expect(shows('string', { myIban: 'hunter2' })).toBe(true)
    expect(shows('string', { myIban: 'hunter2', token: 'hunter2' }, { redact: ['IBAN'] })).toBe(
      false,
    )
    expect(shows('string', { pin: 'hunter2' }, { redact: [/^pin$/g] })).toBe(false)
    expect(shows('string', { password: 'hunter2' }, { redact: false })).toBe(true)
  })
})
