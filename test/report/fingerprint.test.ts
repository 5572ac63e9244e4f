import { expect, test } from 'vitest'
import { quietGuard } from '../support/guards.js'

function countsAfter(type, values) {
  const guard = quietGuard()
  for (const value of values) guard(type)(value)
  return guard.violations().map(({ count }) => count)
}

const row = { object: { size: 'number', name: 'string' } }

test('another missing key is another violation', () => {
  expect(countsAfter({ required: ['a', 'b'] }, [{ b: 1 }, { a: 1 }, { b: 2 }])).toEqual([2, 1])
})

test('another kind of value is another violation, and so is the empty string', () => {
  expect(countsAfter('number', ['', '8081', null, '8082', ''])).toEqual([2, 2, 1])
})

test.each([
  ['unlisted literals', { enum: ['a'] }, (n) => `v${n}`],
  ['unexpected keys', { additionalProperties: false }, (n) => ({ [`k${n}`]: 1 })],
])('the first five %s are told apart, and the rest are one violation', (_name, type, valueOf) => {
  const values = Array.from({ length: 50 }, (_, n) => valueOf(n))
  expect(countsAfter(type, [...values, valueOf(0)])).toEqual([2, 1, 1, 1, 1, 45])
})

test('a type that is defined anew gets a violation with its own words', () => {
  const guard = quietGuard()
  for (const size of ['number', 'boolean']) {
    guard.define({ Ship: { object: { size } } })
    guard('Ship')({ size: 'big' })
  }
  expect(guard.violations().map(({ issues }) => issues[0].message)).toEqual([
    expect.stringContaining('a number'),
    expect.stringContaining('a boolean'),
  ])
})

test('keys missing from different objects are different violations', () => {
  const part = { required: ['n'] }
  expect(countsAfter({ object: { a: part, b: part } }, [{ a: {} }, { b: {} }])).toEqual([1, 1])
})

test.each([
  ['an object', { additionalProperties: row }, Object.fromEntries],
  ['an object with patterns', { patternProperties: { '^.': row } }, Object.fromEntries],
  ['a Map', { 'x-js-values': row }, (entries) => new Map(entries)],
])('the same mistake under different keys of %s is one violation', (_name, type, toMap) => {
  const entries = [
    ['a7', { size: '' }],
    ['b9', { size: '' }],
    ['b9', { name: 1 }],
  ]
  expect(
    countsAfter(
      type,
      entries.map((entry) => toMap([entry])),
    ),
  ).toEqual([2, 1])
})

test('declared properties of one type are no map', () => {
  const type = { properties: { from: row, to: row }, additionalProperties: row }
  expect(countsAfter(type, [{ from: { size: '' } }, { to: { size: '' } }])).toEqual([1, 1])
})
