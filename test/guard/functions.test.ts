import { expect, test, vi } from 'vitest'
import { ViolationError } from 'storeguard'
import { quietGuard, thisLine } from '../support/guards.js'

test('a wrapper keeps this, name, length and the properties of its function', () => {
  const guard = quietGuard()
  function scale(factor, _offset) {
    return this.size * factor
  }
  scale.cancel = () => 'cancelled'
  const wrapped = guard.fn({ args: ['number', 'number?'], returns: 'number' })(scale)
  expect({ size: 3, wrapped }.wrapped(2)).toBe(6)
  expect([wrapped.name, wrapped.length, wrapped.cancel()]).toEqual(['scale', 2, 'cancelled'])
  expect(guard.violations()).toEqual([])
})

test('a wrapper passes on exactly the arguments that it got', () => {
  const guard = quietGuard()
  const count = guard.fn({ args: ['number?', 'number?'] })((...args) => args.length)
  expect([count(), count(1), count(1, 2, 'x', 4, 5)]).toEqual([0, 1, 5])
  expect([1, 2].map(guard.fn({ args: ['number'] })((n) => n * 2))).toEqual([2, 4])
  expect(guard.violations()).toEqual([])
})

test('a wrapped class can be constructed and extended', () => {
  const guard = quietGuard()
  class Point {
    #x
    static origin = 0
    constructor(x) {
      this.#x = x
      this.made = new.target
    }
    get x() {
      return this.#x
    }
  }
  const Guarded = guard.fn({ args: ['number'] })(Point)
  class Pixel extends Guarded {}
  expect(new Guarded(1)).toMatchObject({ x: 1, made: Point })
  expect(new Guarded(1)).toBeInstanceOf(Guarded)
  expect(new Pixel('a')).toMatchObject({ x: 'a', made: Pixel })
  expect(Guarded.origin).toBe(0)
  expect(guard.violations()).toMatchObject([{ subject: 'Point', kind: 'argument' }])
})

test("a function's own error comes through", async () => {
  const guard = quietGuard({ mode: 'throw' })
  const failure = new Error('own')
  const fail = () => {
    throw failure
  }
  expect(guard('number')(fail)).toThrow(failure)
  await expect(guard('number')(async () => fail())()).rejects.toBe(failure)
  expect(guard.violations()).toEqual([])
})

test('bad arguments stop the call in throw mode, and an async function rejects', async () => {
  const guard = quietGuard({ mode: 'throw' })
  const body = vi.fn()
  expect(() => guard.fn({ args: ['number'] })(() => body())('x')).toThrow(ViolationError)
  const pending = guard.fn({ args: ['number'] })(async () => body())('x')
  await expect(pending).rejects.toThrow(ViolationError)
  expect(body).not.toHaveBeenCalled()
})

test('all bad arguments of a call are one violation, with paths that start at their index', () => {
  const guard = quietGuard()
  const move = guard.fn({
    name: 'move',
    args: ['string', { object: { x: 'number' } }],
    rest: 'boolean',
  })(() => {})
  move(undefined, { x: 'a' }, true, 0)
  const [{ issues, message, value }] = guard.violations()
  expect(issues.map((issue) => issue.path)).toEqual([[0], [1, 'x'], [3]])
  expect(value).toEqual(['‹undefined›', { x: 'a' }, true, 0])
  expect(message.split('\n')).toEqual([
    'move: arguments 1, 2 and 4 are wrong',
    '  argument 1: expected a string, got undefined',
    '  argument 2, x: expected a number, got "a" (string)',
    '  argument 4: expected a boolean, got 0 (number)',
  ])
})

test('the same mistake in two different arguments is two faults', () => {
  const guard = quietGuard()
  const add = guard.fn({ args: ['number', 'number'] })(() => {})
  for (const args of [
    ['a', 1],
    [1, 'a'],
  ])
    add(...args)
  expect(guard.violations()).toHaveLength(2)
})

test('`exact` refuses extra arguments, and `this` is checked', () => {
  const guard = quietGuard()
  const run = guard.fn({ name: 'run', args: ['number'], exact: true, this: { required: ['id'] } })(
    function () {},
  )
  run.call({ id: 1 }, 1)
  expect(guard.violations()).toEqual([])
  run.call({}, 1, 2)
  expect(guard.violations()).toMatchObject([
    { kind: 'this', issues: [{ path: ['id'] }] },
    { kind: 'argument', issues: [{ message: 'expected 1 argument, got 2' }] },
  ])
})

test("an async result is blamed on the call's line", async () => {
  const guard = quietGuard()
  const pay = guard('number')(async function pay() {
    await new Promise((resolve) => setTimeout(resolve))
    return 'free'
  })
  const [pending, line] = [pay(), thisLine()]
  await pending
  expect(guard.violations()).toMatchObject([{ kind: 'return', subject: 'pay', stack: [{ line }] }])
})
