import { expect, test } from 'vitest'
import { quietGuard } from '../support/guards.js'

function countsAfter(type, values) {
  const guard = quietGuard()
  for (const value of values) guard(type)(value)
  return guard.violations().map(({ count }) => count)
}

const row = { object: { size: 'number', name: 'string' } }

test('other keys missing from the same object are one violation', () => {
  expect(countsAfter({ required: ['a', 'b', 'c'] }, [{}, { a: 1 }, { b: 1, c: 1 }])).toEqual([3])
})

test('other unexpected keys in the same object are one violation', () => {
  expect(countsAfter({ additionalProperties: false }, [{ a: 1 }, { b: 1, c: 1 }])).toEqual([2])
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
