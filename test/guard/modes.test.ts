import { expect, test, vi } from 'vitest'
import { _t, check, is, standard } from 'storeguard'
import { quietGuard } from '../support/guards.js'

function outcome(guard, subject) {
  guard.clear()
  try {
    guard('number', subject)('x')
  } catch {
    return 'throw'
  }
  return guard.violations().length ? 'warn' : 'bypass'
}

test('the most specific scope wins, by whole segments', () => {
  const guard = quietGuard()
  guard.setMode('throw', 'cart')
  guard.setMode('bypass', 'cart.add')
  const subjects = ['cart', 'cart.remove', 'cart.add', 'cart.addAll', 'carton']
  expect(subjects.map((subject) => outcome(guard, subject))).toEqual([
    'throw',
    'throw',
    'bypass',
    'throw',
    'warn',
  ])
  guard.setMode(undefined, 'cart.add')
  expect(outcome(guard, 'cart.add')).toBe('throw')
})

test('a global bypass beats every scope', () => {
  const guard = quietGuard({ mode: 'bypass' })
  guard.setMode('throw', 'cart')
  expect(outcome(guard, 'cart')).toBe('bypass')
})

test('bypass compiles and checks nothing, and leaving it needs no new wrapper', () => {
  const compile = vi.fn(() => () => false)
  const guard = quietGuard({ mode: 'bypass', keywords: [{ keyword: 'never', compile }] })
  const run = guard.fn({ args: [{ never: true }] })(() => {})
  const promise = Promise.resolve()
  run(1)
  expect(guard('Unknown')(promise)).toBe(promise)
  expect(compile).not.toHaveBeenCalled()
  guard.mode = 'warn'
  run(1)
  expect(guard.violations()).toHaveLength(1)
})

test.each(['warn', 'throw', 'bypass'])(
  'answers are the same in %s mode, and log nothing',
  (mode) => {
    _t.mode = mode
    expect([is('number', 1), is('number', 'x')]).toEqual([true, false])
    expect(check({ type: 'string', minLenght: 1 }, 1)).toHaveLength(1)
    expect(standard('number')['~standard'].validate('x').issues).toHaveLength(1)
    expect(_t.violations()).toEqual([])
  },
)
