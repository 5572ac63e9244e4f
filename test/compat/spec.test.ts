import { expect, test } from 'vitest'
import { _t, check, is } from 'storeguard'
import { and, Fail, fromType, or, Success, toType, validate, Validation } from 'storeguard/spec'

const rule = (passes, words) =>
  Validation((key, value) => (passes(value) ? Success(value) : Fail([`${key} must be ${words}`])))
const given = rule(Boolean, 'given')
const short = rule((text) => text.length < 3, 'short')
const digits = rule((text) => /^\d+$/.test(text), 'digits')

const outcome = (spec, object) =>
  validate(spec, object).fold(
    (messages) => ({ messages }),
    (value) => ({ value }),
  )

test('a valid object comes back itself', () => {
  const form = { pin: '12', extra: true }
  expect(outcome({ pin: and(given, short, digits) }, form).value).toBe(form)
})

test("every failure's messages are gathered, and `or` joins its own", () => {
  expect(
    outcome(
      { name: given, pin: and(short, digits), code: or(short, digits), ok: or(short, digits) },
      { pin: 'abcd', code: 'abcd', ok: '1234' },
    ),
  ).toEqual({
    messages: [
      'name must be given',
      'pin must be short',
      'pin must be digits',
      'code must be short or code must be digits',
    ],
  })
})

test('an entry that is no validation is named', () => {
  expect(() => validate({ name: 'string' }, {})).toThrow('"name" is no validation')
})

test.each(['warn', 'throw', 'bypass'])(
  'fromType makes a validation of a type, in %s mode',
  (mode) => {
    _t.mode = mode
    expect(
      outcome(
        { ids: and(given, fromType('integer[]')), password: fromType('string') },
        { ids: [1, '2'], password: 1234 },
      ),
    ).toEqual({
      messages: [
        'ids[1]: expected an integer, got "2" (string)',
        'password: expected a string, got a number (masked)',
      ],
    })
    expect(_t.violations()).toEqual([])
  },
)

test('toType makes a type of a spec', () => {
  const type = toType({ name: given })
  expect([is(type, { name: 'a' }), is(type, null)]).toEqual([true, false])
  expect(check({ array: type }, [{}])).toEqual([
    { path: [0, 'name'], rule: 'spec', message: 'name must be given' },
  ])
})
