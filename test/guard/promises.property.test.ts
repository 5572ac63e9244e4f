import fc from 'fast-check'
import { expect, test } from 'vitest'
import { check, is, SchemaError } from 'storeguard'
import { anySchema, anyValue } from '../support/arbitraries.js'
import { quietGuard } from '../support/guards.js'

test('warn mode never throws and never changes the value, whatever the type', () => {
  const anyType = fc.oneof({ arbitrary: anySchema, weight: 4 }, { arbitrary: anyValue, weight: 1 })
  fc.assert(
    fc.property(anyType, fc.clone(anyValue, 2), (type, [value, twin]) => {
      const guard = quietGuard()
      guard.onViolation(() => {
        throw new Error('a bad listener')
      })
      expect(guard(type).value(value)).toBe(value)
      expect(guard.fn({ args: [type], returns: type })((x) => x)(value)).toBe(value)
      expect(fc.stringify(value)).toBe(fc.stringify(twin))
      for (const violation of guard.violations()) {
        expect(JSON.parse(JSON.stringify(violation))).toEqual(violation)
        expect(violation.issues.length).toBeGreaterThan(0)
      }
    }),
    { seed: 1, numRuns: 1500 },
  )
})

test('`check` has issues exactly when `is` says no, each in plain words', () => {
  fc.assert(
    fc.property(anySchema, anyValue, (type, value) => {
      const issues = check(type, value)
      expect(issues.length === 0).toBe(is(type, value))
      for (const { message } of issues)
        expect(message).not.toMatch(/breaks the rule|threw while|expected ,|\n/)
    }),
    { seed: 2, numRuns: 3000 },
  )
})

test('an expression either parses or names the position', () => {
  const tokens = ['string', 'null', 'Promise', ...'[]()<>|?!&,"\' \n', '[]', ' | ']
  const expression = fc
    .array(fc.constantFrom(...tokens), { maxLength: 12 })
    .map((parts) => parts.join(''))
  const seen = new Set()
  fc.assert(
    fc.property(fc.oneof(expression, fc.string({ unit: 'binary' })), (text) => {
      try {
        seen.add(typeof is(text, null))
      } catch (error) {
        expect(error).toBeInstanceOf(SchemaError)
        expect(error.message).toMatch(
          /at position \d+|^Unknown type|^Nothing is loaded|points at nothing|only to itself/,
        )
        seen.add('error')
      }
    }),
    { seed: 3, numRuns: 5000 },
  )
  expect(seen).toEqual(new Set(['boolean', 'error']))
  expect(() => is('('.repeat(100_000), 1)).toThrow(/levels of nesting at position/)
})
