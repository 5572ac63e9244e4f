import { expect, test } from 'vitest'
import { markedValueOf, treeLines } from '../../src/devtools/panel/model/value-tree.ts'
import { rowsAfter } from '../support/live-log.ts'

async function linesOf(type, value) {
  const [row] = await rowsAfter((guard) => {
    guard.define({ Chain: { object: { next: 'Chain' } } })
    guard(type)(value)
  })
  return treeLines(markedValueOf(row), new Set())
}

const shown = (lines) =>
  lines.map(({ depth, key, text, faults }) =>
    `${depth} ${key ?? ''} ${text}${faults.length ? ' !' : ''}`.trim(),
  )

test('opens only the way to a fault, and gives a missing key a line', async () => {
  const lines = await linesOf(
    { object: { to: { required: ['city'] } } },
    { from: { city: 'Oslo' }, to: { zip: 1 } },
  )
  expect(shown(lines)).toEqual([
    '0 value',
    '1 from {city: "Oslo"}',
    '1 to',
    '2 zip 1',
    '2 city missing !',
  ])
})

test('folds the members that are far from a fault', async () => {
  const lines = await linesOf(
    'number[]',
    Array.from({ length: 100 }, (_, index) => (index === 50 ? null : 0)),
  )
  expect(shown(lines).slice(3)).toEqual([
    '1 2 0',
    '1  Show 46 more',
    '1 49 0',
    '1 50 null !',
    '1 51 0',
    '1  Show 48 more',
  ])
})

test('tells a marker from a string that looks like one', async () => {
  const lines = await linesOf('null', { token: 'x', note: '‹masked›', ratio: NaN })
  expect(lines.slice(1).map(({ text }) => text)).toEqual(['‹masked›', '"‹masked›"', '‹NaN›'])
})

test('reaches a fault that is 900 levels deep', async () => {
  const chain = Array.from({ length: 900 }).reduce((next) => ({ next }), 5)
  expect(shown(await linesOf('Chain', chain)).at(-1)).toBe('900 next 5 !')
})
