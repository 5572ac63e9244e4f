import { createHash } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { check } from 'storeguard'
import { quietGuard, violationOf } from '../support/guards.js'

const MASK = '‹masked›'
const RANDOM = 'q7Zr2LxV9mKd4TfB8wNc1HsJ6yPg3AeU'
const hash = (text, encoding = 'hex') => createHash('sha256').update(text).digest(encoding)
const shown = (value, options?) => violationOf('null', value, options).value

describe('a function that is named for a secret', () => {
  test('has the strings in its arguments masked, but for those that identify', () => {
    const guard = quietGuard()
    const args = [{ object: { next: { minLength: 9 } } }]
    guard.fn({ name: 'changePassword', args })(() => {})({
      userId: 'u7',
      current: 'hunter1',
      next: 'hunter2',
    })
    const [violation] = guard.violations()
    expect(violation.value).toEqual([{ userId: 'u7', current: MASK, next: MASK }])
    expect(JSON.stringify(violation)).not.toContain('hunter')
  })

  test('has those in its result masked, at any depth', () => {
    const guard = quietGuard()
    const result = { data: 'hunter2', more: { access: ['hunter3'], type: 'short', ttl: 3600 } }
    guard.fn({ name: 'refreshToken', returns: { object: { data: 'object' } } })(() => result)()
    const [violation] = guard.violations()
    expect(violation.value).toEqual({
      data: MASK,
      more: { access: [MASK], type: 'short', ttl: 3600 },
    })
    expect(violation.message).not.toContain('hunter')
  })

  test('is not a type that only mentions one', () => {
    const type = { object: { token: 'string', title: 'number' } }
    expect(violationOf(type, { token: 'a', title: 'Emma' }).value.title).toBe('Emma')
  })
})

describe('a copy of a secret', () => {
  test('is masked beside it, above it and below it, also in the message', () => {
    const type = { object: { copy: 'number' } }
    for (const rest of [{ password: 'hunter2' }, { user: { password: 'hunter2' } }])
      expect(JSON.stringify(violationOf(type, { copy: 'hunter2', ...rest }))).not.toContain(
        'hunter2',
      )
    expect(shown({ pin: 4711, form: { copy: 4711, n: 4712 } }).form).toEqual({
      copy: MASK,
      n: 4712,
    })
  })

  test('is masked in a late row of a long list', () => {
    const rows = Array.from({ length: 900 }, () => ({ copy: 0 }))
    const value = [...rows, { password: 'hunter2', copy: 'hunter2' }]
    expect(
      JSON.stringify(violationOf({ array: { object: { copy: 'number' } } }, value)),
    ).not.toContain('hunter2')
  })

  test('is masked in the message of another library', () => {
    const type = z.object({ copy: z.string().refine(() => false, 'hunter2 is wrong') })
    expect(violationOf(type, { password: 'hunter2', copy: 'hunter2' }).message).not.toContain(
      'hunter2',
    )
  })

  test('may be mistyped, if its name says that it repeats', () => {
    expect(shown({ password: 'hunter2', confirm: 'hunter3' }).confirm).toBe(MASK)
    expect(shown({ confirm: 'yes' }).confirm).toBe('yes')
  })

  test('is searched for without running a getter', () => {
    let reads = 0
    const value = Object.defineProperty({ title: 'Emma' }, 'lazy', {
      get: () => reads++,
      enumerable: true,
    })
    expect(check({ object: { title: 'number' } }, value)[0].message).toContain('Emma')
    expect(reads).toBe(0)
  })
})

test('the number of a card is masked by its owner, or by its digits', () => {
  expect(shown({ card: { number: '42', brand: 'visa' }, cards: [{ number: 42 }] })).toEqual({
    card: { number: MASK, brand: 'visa' },
    cards: [{ number: MASK }],
  })
  expect(
    shown({
      number: '4242424242424242',
      a: 'Paid by 4242 4242 4242 4242.',
      b: '4242-4242-4242-4242',
    }),
  ).toEqual({ number: MASK, a: `Paid by ${MASK}.`, b: MASK })
  const ordinary = { house: { number: '42' }, id: '4242424242424242', number: '4242424242424241' }
  expect(shown(ordinary)).toEqual(ordinary)
})

describe('a random string', () => {
  test('is masked under a plain key and in a path, but not as an id', () => {
    expect(shown({ key: RANDOM, data: [RANDOM], link: `https://a.test/s/${RANDOM}?p=2` })).toEqual({
      key: MASK,
      data: [MASK],
      link: `https://a.test/s/${MASK}?p=2`,
    })
    expect(shown({ fileId: RANDOM, ids: [RANDOM] })).toEqual({ fileId: RANDOM, ids: [RANDOM] })
    expect(violationOf({ object: { key: 'number' } }, { key: RANDOM }).message).not.toContain(
      RANDOM,
    )
  })

  test('may be shorter, or hexadecimal, where a name hints at a secret', () => {
    for (const secret of [RANDOM.slice(0, 20), hash('a'), 'k3j9x0q2mzp8w7vb5n1c4r6t'])
      expect(shown({ key: secret, link: `/reset/${secret}` })).toEqual({
        key: MASK,
        link: `/reset/${MASK}`,
      })
  })

  test('is shown under a name in `unmask`, and with masking off', () => {
    expect(shown({ key: RANDOM }, { unmask: ['key'] }).key).toBe(RANDOM)
    expect(shown({ key: RANDOM }, { redact: false }).key).toBe(RANDOM)
  })

  test('is found in 99 of 100 keys', () => {
    const keys = Array.from({ length: 500 }, (_, seed) => hash(String(seed), 'base64url'))
    expect(keys.filter((key) => shown({ key }).key !== MASK).length).toBeLessThanOrEqual(5)
  })

  const names = [
    '3f2b8c1e-9d4a-4e6f-b7a0-5c1d2e3f4a5b',
    'how-to-build-10-apps-with-vue-3-and-pinia-in-2024',
    'My-Page-3f2b8c1e9d4a4e6fb7a05c1d2e3f4a5b',
    'useInfiniteScrollPositionRestorationV2',
    'ERR_HTTP2_INVALID_CONNECTION_HEADERS',
    'uploads/2024/05/IMG_20240501_123456',
  ]
  const ids = [
    '507f1f77bcf86cd799439011',
    '01ARZ3NDEKTSV4RRFFQ69G5FAV',
    'V1StGXR8_Z5jdHi6B-myT',
    'cus_9s6XKzkNRiz8i3',
    hash('a'),
    `sha256-${hash('a', 'base64')}`,
  ]

  test.each([...names, ...ids])('is not seen in %s', (text) => {
    const value = { ref: text, link: `/books/${text}/pages` }
    expect(shown(value)).toEqual(value)
  })

  test.each(names)('is not seen in %s, even as a key', (key) => {
    expect(shown({ key })).toEqual({ key })
  })
})
