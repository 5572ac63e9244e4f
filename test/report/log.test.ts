import { expect, test, vi } from 'vitest'
import { takePrinted } from '../support/console.js'
import { collectGarbage, quietGuard } from '../support/guards.js'

const counts = (guard) => guard.violations().map((violation) => violation.count)

test('the same fault from one call site is one violation, in whichever row it is', () => {
  const guard = quietGuard()
  const numbers = guard('number[]')
  for (const list of [['a'], [1, 'b'], ['c', 'd']]) numbers(list)
  numbers(['a'])
  expect(counts(guard)).toEqual([3, 1])
})

test('a fault with a further issue is another violation', () => {
  const guard = quietGuard()
  for (const value of [{ a: 1 }, { a: 1, b: 1 }]) guard({ object: { a: 'null', b: 'null' } })(value)
  expect(counts(guard)).toEqual([1, 1])
})

test('in a flood every call site shows, and the counts add up', () => {
  const guard = quietGuard()
  const number = guard('number')
  for (let i = 0; i < 20_000; i++) number('x')
  for (let i = 0; i < 10_000; i++) {
    number('x')
    number('x')
  }
  expect(counts(guard)).toHaveLength(3)
  expect(counts(guard).reduce((sum, count) => sum + count)).toBe(40_000)
})

test('a flood does not swallow another fault, nor outlive `clear`', () => {
  const guard = quietGuard()
  const run = guard.fn({ args: [{ object: { a: 'null!', b: 'null' } }] })(() => {})
  const repeat = (value, times) => Array.from({ length: times }, () => run(value))
  for (const value of [{ a: 1 }, { a: 1, b: 1 }, {}, { a: null, b: 1 }]) repeat(value, 1000)
  expect(counts(guard)).toEqual([1000, 1000, 1000, 1000])
  guard.clear()
  repeat({ a: null, b: 1 }, 3)
  expect(counts(guard)).toEqual([3])
})

test('past the limit the oldest go, and `clear` starts afresh', () => {
  const guard = quietGuard({ limit: 2 })
  const fail = (name) => guard('number', name)('x')
  for (const name of 'abca') fail(name)
  expect(guard.violations().map((violation) => violation.subject)).toEqual(['c', 'a'])
  guard.clear()
  fail('c')
  expect(counts(guard)).toEqual([1])
})

test('a listener hears each new violation once, until it unsubscribes', () => {
  const guard = quietGuard()
  const listener = vi.fn()
  const unsubscribe = guard.onViolation(listener)
  for (let i = 0; i < 3; i++) guard('number')('x')
  unsubscribe()
  guard('string')(1)
  expect(listener.mock.calls).toEqual([[guard.violations()[0]]])
})

test('a listener that fails, or causes violations without end, does not reach the app', async () => {
  const guard = quietGuard({ log: true })
  guard.onViolation(async () => {
    throw new Error('offline')
  })
  expect(guard('number')('x')).toBe('x')
  await Promise.resolve()
  expect(takePrinted().at(-1).text).toBe('[storeguard] An onViolation listener failed: offline')

  const looping = quietGuard()
  looping.onViolation(({ id }) => looping('number', `after ${id}`)('x'))
  looping('number')('x')
  expect(counts(looping).length).toBeLessThan(200)
})

async function heapGrowth(work) {
  await collectGarbage()
  const before = process.memoryUsage().heapUsed
  work()
  await collectGarbage()
  return (process.memoryUsage().heapUsed - before) / 1e6
}

test('a million violations, and many distinct ones, leave memory bounded', async () => {
  const guard = quietGuard()
  const number = guard('number')
  const grown = await heapGrowth(() => {
    for (let i = 0; i < 1e6; i++) number(`text ${i}`)
    for (let i = 0; i < 30_000; i++) guard('number', `subject ${i}`)('x'.repeat(100))
  })
  expect(grown).toBeLessThan(10)
  expect(guard.violations()).toHaveLength(1000)
})

test('memory stops growing with the number of distinct inline schemas', async () => {
  const guard = quietGuard()
  let maximum = 0
  const use = (count) => () => {
    for (let i = 0; i < count; i++) guard({ maximum: ++maximum })(0)
  }
  use(3000)()
  // Kept alive, these would take some 50 MB.
  expect(await heapGrowth(use(20_000))).toBeLessThan(10)
  expect(guard.violations()).toEqual([])
})

test('a logged value is not kept alive', async () => {
  const guard = quietGuard()
  const weak = (() => {
    const value = { n: 'x' }
    guard.fn({ args: [{ object: { n: 'number' } }], returns: 'string' })((x) => x)(value)
    return new WeakRef(value)
  })()
  await collectGarbage()
  expect(weak.deref()).toBeUndefined()
  expect(guard.violations()).toHaveLength(2)
})
