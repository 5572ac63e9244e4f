import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { lines, quietGuard, violationOf } from '../support/guards.js'

const linesOf = (...args) =>
  violationOf(...args)
    .message.split('\n  ')
    .slice(1)
const placeOf = (...args) => linesOf(...args)[0].split(': ')[0]

describe('a line says which row is bad', () => {
  const row = {
    object: {
      id: 'string | number',
      size: 'number',
      parts: { array: { object: { n: 'number' } } },
    },
  }
  const rows = { array: row }

  test.each([
    [{ id: 'a7', size: '' }, '[0].size (id "a7")'],
    [{ _id: 7, size: '' }, '[0].size (_id 7)'],
    [{ id: 'a7', parts: [{ id: 'p1', n: '' }] }, '[0].parts[0].n (id "p1")'],
    [{ id: 'a7', parts: [{ n: '' }] }, '[0].parts[0].n ([0] has id "a7")'],
    [{ id: 'a7', parts: [1] }, '[0].parts[0] (id "a7")'],
    [{ id: true }, '[0].id'],
    [{ size: '' }, '[0].size'],
  ])('in %j', (value, place) => {
    expect(placeOf(rows, [value])).toBe(place)
  })

  test('unless its id is masked', () => {
    const bad = [{ id: 'a7', size: '' }]
    expect(placeOf(rows, bad, { redact: [/^id$/] })).toBe('[0].size')
    expect(placeOf({ object: { tokens: rows } }, { tokens: bad })).toBe('tokens[0].size')
  })

  test('and an argument is no row', () => {
    const guard = quietGuard()
    guard.fn({ args: [row] })(() => {})({ id: 'a7', size: '' })
    expect(guard.violations()[0].message).toContain('\n  size: expected')
  })
})

test('a key that comes from an enum is given its name', () => {
  const counts = {
    required: ['2'],
    additionalProperties: { object: { n: 'number' } },
    'x-keyNames': { 2: 'Status.Done' },
  }
  expect(linesOf(counts, {})).toEqual(['["2"] (Status.Done): missing'])
  expect(placeOf(counts, { 2: { n: '' } })).toBe('["2"].n ("2" is Status.Done)')
})

test('a pattern that has a name is called by it', () => {
  expect(lines({ pattern: '^\\d+px$', 'x-patternName': '`${number}px`' }, '5')).toEqual([
    'expected a string of the form `${number}px`, got "5"',
  ])
})

test('the value comes before a long list of what is allowed', () => {
  const routes = Array.from({ length: 16 }, (_, index) => `page-${index}`)
  for (const type of [{ enum: routes }, { anyOf: routes.map((route) => ({ const: route })) }]) {
    expect(lines(type, 'pgae-15')[0]).toMatch(
      /^got "pgae-15", expected "page-0", .* or 4 more\. Did you mean "page-15"\?$/,
    )
  }
})

describe('a missing key', () => {
  const guard = quietGuard()
  guard.define({
    Ship: { object: { name: 'string!', heading: 'number!' } },
    Ferry: { allOf: ['Ship', { object: { seats: 'number' } }] },
    Tally: { object: { total: 'number!' }, additionalProperties: 'number' },
  })

  test.each([
    ['Ship', { name: '', bearing: 1 }, 'heading: missing. It has "bearing", which Ship does not.'],
    [
      'Ship',
      { name: '', bearing: 1, flag: '', port: '', owner: '' },
      'heading: missing. It has "bearing", which Ship does not.',
    ],
    ['Ship', { name: '', a: 1, b: 1, c: 1, d: 1 }, 'heading: missing'],
    ['Ship', { name: '', bearing: undefined }, 'heading: missing'],
    ['Ferry', { name: '', seats: 1 }, 'heading: missing'],
    ['Tally', { apples: 1 }, 'total: missing'],
  ])('of a %s names what is there instead in %j, if that is a clue', (type, value, line) => {
    expect(lines(guard(type), value)).toEqual([line])
  })

  test("does not claim another's misspelling", () => {
    expect(lines(guard('Ship'), { hedaing: 1 })).toEqual([
      'name: missing',
      'heading: missing. It has "hedaing" instead.',
    ])
  })

  test('does not repeat the clue of the line before', () => {
    expect(linesOf(guard('Ship'), { data: {} })).toEqual([
      'name: missing. It has "data", which Ship does not.',
      'heading: missing',
    ])
  })
})

describe('of branches that resemble a value equally', () => {
  const holding = (a) => ({ type: 'object', properties: { a }, required: ['a'] })
  const number = { type: 'number' }
  const list = (items) => ({ type: 'array', items })

  test.each([
    [/^a\.a: expected a number/, { a: { a: 'x' } }, holding(number), holding(holding(number))],
    [
      /^a\.a\.a: /,
      { a: { a: { a: 'x' } } },
      holding(holding(number)),
      holding(holding(holding(number))),
    ],
    [/^a\.a: missing/, { a: {} }, holding(number), holding(holding(number))],
    [
      /^a\.a: /,
      { a: { a: 'x' } },
      holding(number),
      holding({ anyOf: [holding(number), { type: 'null' }] }),
    ],
    [/^a: .*at least 5/, { a: 1 }, holding({ type: 'string' }), holding({ ...number, minimum: 5 })],
    [/^0\.0: /, [['x']], list(number), list(list(number))],
  ])('the one that it gets furthest into is blamed: %s', (line, value, shallow, deep) => {
    for (const anyOf of [
      [shallow, deep],
      [deep, shallow],
    ])
      expect(lines({ anyOf }, value)).toEqual([expect.stringMatching(line)])
  })
})

describe("another library's union", () => {
  test.each([
    ['zod 4', z.object({ a: z.object({ n: z.number() }).or(z.null()) })],
    ['zod 4, nested', z.object({ a: z.null().or(z.string().or(z.object({ n: z.number() }))) })],
    ['zod 3', z3.object({ a: z3.object({ n: z3.number() }).or(z3.null()) })],
    ['valibot', v.object({ a: v.union([v.object({ n: v.number() }), v.null()]) })],
  ])('is narrowed to the branch that was meant, in %s', (_name, schema) => {
    expect(lines(schema, { a: { n: '1' } })).toEqual([expect.stringMatching(/^a\.n: .*number/)])
  })

  test('is not narrowed by a guess', () => {
    const either = z.object({ a: z.number() }).or(z.object({ b: z.number() }))
    expect(lines(either, {})).toEqual(['Invalid input'])
    expect(lines(z.string().or(z.number()), true)).toEqual([
      'Invalid input: expected string or number',
    ])
  })
})
