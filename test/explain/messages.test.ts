import { describe, expect, test } from 'vitest'
import { check } from 'storeguard'
import { lines, quietGuard, violationOf } from '../support/guards.js'

describe('every keyword has a plain sentence', () => {
  test.each([
    ['number', NaN, 'expected a number, got NaN'],
    [{ type: 'number' }, Infinity, 'expected a finite number, got Infinity'],
    ['string | null', 5n, 'expected a string or null, got 5n (bigint)'],
    ['string', new Map(), 'expected a string, got a Map'],
    [
      { type: 'string', format: 'date-time' },
      new Date(),
      'expected a string, got a Date. Use the type "Date", or convert it with toISOString().',
    ],
    [false, 1, 'not allowed, got 1 (number)'],
    [{ const: 'a' }, 'b', 'expected "a", got "b"'],
    [
      { enum: ['pending', 'paid'] },
      'pendng',
      'expected "pending" or "paid", got "pendng". Did you mean "pending"?',
    ],
    [{ enum: ['pending', 'paid'] }, 'lost', 'expected "pending" or "paid", got "lost"'],
    [{ enum: [1, 2] }, '1', 'expected 1 or 2, got "1" (string)'],
    [{ minimum: 1 }, 0, 'expected at least 1, got 0'],
    [{ maximum: 1 }, 2, 'expected at most 1, got 2'],
    [{ exclusiveMinimum: 1 }, 1, 'expected more than 1, got 1'],
    [{ exclusiveMaximum: 1 }, 1, 'expected less than 1, got 1'],
    [{ multipleOf: 5 }, 1, 'expected a multiple of 5, got 1'],
    [{ minLength: 1 }, '', 'expected at least 1 character, got 0'],
    [{ maxLength: 2 }, 'abc', 'expected at most 2 characters, got 3'],
    [{ pattern: '^a' }, 'b', 'expected a string matching /^a/, got "b"'],
    [{ format: 'date' }, 'May', 'expected a valid date such as "2030-01-31", got "May"'],
    [{ minItems: 2 }, [1], 'expected at least 2 items, got 1'],
    [{ maxItems: 0 }, [1], 'expected at most 0 items, got 1'],
    [{ prefixItems: [true], items: false }, [1, 2], 'expected at most 1 item, got 2'],
    [{ unevaluatedItems: false }, [1], '0: not allowed, got 1 (number)'],
    [{ uniqueItems: true }, [1, 2, 1], 'expected no duplicates, got the same item at [0] and [2]'],
    [{ contains: 'null' }, [1], 'expected at least 1 item of the kind that it must contain, got 0'],
    [
      { contains: true, maxContains: 1 },
      [1, 2],
      'expected at most 1 item of the kind that it must contain, got 2',
    ],
    [{ minProperties: 1 }, {}, 'expected at least 1 property, got 0'],
    [{ maxProperties: 0 }, { a: 1 }, 'expected at most 0 properties, got 1'],
    [{ required: ['a'] }, {}, 'a: missing'],
    [
      { dependentRequired: { card: ['cvc'] } },
      { card: 1 },
      'cvc: missing, and needed when "card" is there',
    ],
    [{ additionalProperties: false }, { a: 1 }, 'a: not allowed here'],
    [{ unevaluatedProperties: false }, { a: 1 }, 'a: not allowed here'],
    [
      { propertyNames: { pattern: '^a' } },
      { b: 1 },
      'b: not allowed as a key: expected a key matching /^a/',
    ],
    [{ not: { required: ['a'] } }, { a: 1 }, 'must not have "a"'],
    [{ not: { const: 'root' } }, 'root', 'expected anything but "root", got "root"'],
    [{ not: { minimum: 1 } }, 2, 'expected a value that the "not" rule allows, got 2'],
    [
      { oneOf: ['number', 'integer'] },
      1,
      'expected a match for exactly one alternative, got a match for 2',
    ],
    [{ if: 'number', then: { minimum: 1 } }, 0, 'expected at least 1, got 0'],
    [
      { object: { n: { maximum: { $data: '1/engine/rating' } } } },
      { n: 9, engine: { rating: 5 } },
      'n: expected at most 5 (engine.rating), got 9',
    ],
    [
      { object: { again: { const: { $data: '1/first' } } } },
      { again: 1, first: 2 },
      'again: expected the same as first, got 1 (number)',
    ],
  ])('%j', (type, value, message) => {
    expect(lines(type, value)).toEqual([message])
  })
})

describe('one mistake gives one issue', () => {
  const guard = quietGuard()
  const shape = (kind, fields) => ({ object: { kind: { const: kind, required: true }, ...fields } })
  guard.define({
    Circle: shape('circle', { centre: { object: { x: 'number!' } } }),
    Square: shape('square', { side: 'number!' }),
    Group: shape('group', { shapes: '(Shape | null)[]!' }),
    Shape: { oneOf: ['Circle', 'Square', 'Group'] },
    Mail: { object: { address: 'string!', subject: 'string!' } },
    Call: { object: { phone: 'string!' } },
  })
  const pair = { array: 'number', nbrItems: 2 }

  test.each([
    [{ anyOf: ['object', pair] }, [200], 'expected 2 items, got 1'],
    [{ anyOf: ['object', pair] }, 'x', 'expected an object or an array, got "x" (string)'],
    [guard('Circle | null'), 5, 'expected a Circle or null, got 5 (number)'],
    [
      guard('Shape'),
      { kind: 'group', shapes: [null, { kind: 'circle', centre: { x: '1' } }] },
      'shapes.1.centre.x: expected a number, got "1" (string)',
    ],
    [
      guard('Shape | string'),
      { kind: 'sqare' },
      'kind: expected "circle", "square" or "group", got "sqare". Did you mean "square"?',
    ],
    [
      guard({ oneOf: ['Circle', 'Square', 'null'] }),
      { side: 1 },
      'kind: missing. Expected "circle" or "square".',
    ],
    [
      guard('Shape | Call'),
      { kind: 'square', side: 'x' },
      'side: expected a number, got "x" (string)',
    ],
    [
      guard({ anyOf: ['Circle', 'Square', 'Call'] }),
      { kind: 'oval' },
      'kind: expected "circle" or "square", got "oval"',
    ],
    [guard('Call | Mail'), { address: 'a' }, 'subject: missing'],
    [guard('Mail | Call'), { phone: 5 }, 'phone: expected a string, got 5 (number)'],
    [guard('Mail | Call'), {}, 'needs "address" and "subject", or "phone"'],
    [{ anyOf: [{ required: ['file'] }, { required: ['query'] }] }, {}, 'needs "file" or "query"'],
    [
      { anyOf: [{ required: ['a'] }, { anyOf: [{ required: ['b'] }, { required: ['c'] }] }] },
      {},
      'needs "a", "b" or "c"',
    ],
    [{ anyOf: [{ maximum: 0 }, { minimum: 9 }] }, 5, 'expected at most 0 or at least 9, got 5'],
    [
      { anyOf: [{ const: 'small' }, { const: 'large' }, 'null'] },
      'smal',
      'expected "small", "large" or null, got "smal". Did you mean "small"?',
    ],
    ['string[] | number[]', [1, 2, 'x'], '2: expected a number, got "x" (string)'],
    [{ type: 'string', enum: ['a'], minLength: 3 }, 5, 'expected "a", got 5 (number)'],
    [{ type: 'integer', minimum: 1 }, 0.5, 'expected an integer, got 0.5 (number)'],
    [
      { allOf: [{ object: { a: 'string!' } }, { object: { a: { type: 'string' } } }] },
      { a: 1 },
      'a: expected a string, got 1 (number)',
    ],
    [{ allOf: [{ required: ['a'] }, { required: ['a'] }] }, {}, 'a: missing'],
    [
      { object: { heading: 'number!' } },
      { hedaing: 3 },
      'heading: missing. It has "hedaing" instead.',
    ],
    [
      { object: { userId: 'number!' }, additionalProperties: false },
      { user_id: 3 },
      'userId: missing. It has "user_id" instead.',
    ],
    [
      { object: { colour: 'string' }, additionalProperties: false },
      { color: '' },
      'color: not allowed here. Did you mean "colour"?',
    ],
    [{ object: { x: 'number!' } }, { y: 3 }, 'x: missing. It has "y", which the type does not.'],
    [
      { allOf: [{ object: { a: 'string' } }], unevaluatedProperties: false },
      { a: 1 },
      'a: expected a string, got 1 (number)',
    ],
    [guard('Circle | Square'), { kind: 'oval' }, 'kind: expected "circle" or "square", got "oval"'],
    [
      { oneOf: [shape('a', { x: 'null' }), shape('b', {})], unevaluatedProperties: false },
      { kind: 'a', x: 1 },
      'x: expected null, got 1 (number)',
    ],
  ])('%#', (type, value, message) => {
    expect(lines(type, value)).toEqual([message])
  })
})

describe('many mistakes', () => {
  const rows = { array: { object: { qty: 'integer', sku: 'string' } } }
  const bad = (length) => Array.from({ length }, () => ({ qty: '2' }))

  test('the same one in many rows is a line that says how many, and does not crowd out another', () => {
    const { message, issues } = violationOf(rows, [...bad(10_000), { sku: 5 }])
    expect(message.split('\n').slice(1)).toEqual([
      '  [0].qty: expected an integer, got "2" (string) (in 10,000 places)',
      '  [10000].sku: expected a string, got 5 (number)',
    ])
    expect(issues).toHaveLength(50)
  })

  test('so it is in a map', () => {
    const byId = Object.fromEntries(bad(500).map((row, index) => [`id${index}`, row]))
    expect(violationOf({ additionalProperties: rows.array }, byId).message).toMatch(
      /^.*\n.*in 500 places\)$/,
    )
  })

  test('a million are reported briefly', () => {
    const { message } = violationOf(rows, bad(1_000_000))
    expect(message).toContain('1,000,000')
    expect(message.length).toBeLessThan(300)
    expect(check(rows, bad(5000))).toHaveLength(1000)
  })

  test('past 50 different ones, the message says how many more', () => {
    const { message, issues } = violationOf(
      { required: Array.from({ length: 60 }, (_, i) => `key${i}`) },
      {},
    )
    expect(issues).toHaveLength(50)
    expect(message).toMatch(/and 10 more, 60 in all$/)
  })
})

test("a user's text cannot add a line or an escape code to a message", () => {
  const { message } = violationOf(
    { additionalProperties: 'null' },
    { 'a\n    at fake (x:1:1)': '\u001b[2J\n' },
  )
  expect(message.split('\n')).toHaveLength(2)
  expect(message).not.toContain('\u001b')
})

test.each([
  ['U', 'a U'],
  ['User', 'a User'],
  ['Update', 'an Update'],
])('the type %s is %s', (name, words) => {
  const guard = quietGuard()
  guard.define({ [name]: 'object' })
  guard(name)(1)
  expect(guard.violations()[0].message).toContain(`is not ${words}\n`)
})
