import { expect, test } from 'vitest'
import { definePort } from 'storeguard/ports'
import { inSchema } from 'storeguard/signatures'
import { _t } from 'storeguard'
import { quietGuard, thrownBy } from '../support/guards.js'

/** Made from text, so that no compiler tidies the parameters. */
const functionOf = (source) => new Function(`return ${source}`)()

test.each([
  ['password => {}', ['hunter2']],
  ['async password => {}', ['hunter2']],
  ['(user = String(), password) => {}', [1, 'hunter2']],
  ['(user = Math.max(1, 2), password) => {}', [1, 'hunter2']],
  ['({ a: { b } = {}, c }, password) => {}', [1, 'hunter2']],
  ['(list = ",)", password) => {}', [1, 'hunter2']],
  ['function (user /* id, or name (any) */, password) {}', [1, 'hunter2']],
  ["function (user, // it's an id, or a name\n password) {}", [1, 'hunter2']],
  ['({ ["log" + String("in")](user, password) {} }).login', [1, 'hunter2']],
  ['class { a = String(); constructor(user, password) {} }', [1, 'hunter2']],
])('an argument is masked by its parameter in %s', async (source, args) => {
  const guard = quietGuard({ mode: 'throw' })
  const guarded = guard.fn({ name: 'run', args: args.map(() => 'null') })(functionOf(source))
  await expect(async () => guarded(...args)).rejects.toThrow()
  expect(guard.violations()[0].value).toEqual([...args.slice(0, -1), '‹masked›'])
})

const login = (user, password) => [user, password]

test('a function that is guarded twice keeps the names of its parameters', () => {
  const guard = quietGuard()
  guard.fn({ args: ['string', 'string'] })(guard('array')(login))(1, 'hunter2')
  expect(guard.violations()[0].value).toEqual([1, '‹masked›'])
})

test("a port's arguments are masked by the parameters of the adapter that is called", () => {
  const guard = quietGuard()
  const Auth = definePort('Auth', { login: { args: ['string', 'string'] } }, { guard })
  Auth.implement({ login() {} }).login('a', 'b')
  Auth.implement({ login }).login(1, 'hunter2')
  expect(guard.violations()[0].value).toEqual([1, '‹masked›'])
})

test("a drop-in signature's arguments are masked by their parameters", () => {
  const { violation } = thrownBy(() => inSchema(['string', 'string'])(login)(1, 'hunter2'))
  _t.clear()
  expect(violation.value).toEqual([1, '‹masked›'])
})
