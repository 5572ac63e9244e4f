import fc from 'fast-check'
import { createGuard } from 'storeguard'
import { definePort } from 'storeguard/ports'
import { describe, expect, test } from 'vitest'
import {
  canIgnore,
  choicesFor,
  sensibleRules,
} from '../../src/devtools/panel/model/rule-choices.ts'
import { contextOf } from '../../src/guard/context.ts'
import { connectLog, loadPage, rowsAfter } from '../support/live-log.ts'

const rulesFor = async (type, value, options = {}) => {
  const [row] = await rowsAfter((guard) => {
    guard.configure(options)
    guard(type, 's')(value)
  })
  return row.rules.map(({ subject: _subject, ...rule }) => rule)
}

describe('the narrowest rules', () => {
  test.for([
    ['a whole value', 'string', null, [{ rule: 'type', values: [null] }]],
    ['rows of a list', 'number[]', ['', 1, 'a'], [{ path: '[]', rule: 'type', values: ['', 'a'] }]],
    ['a missing key', { required: ['a.b'] }, {}, [{ path: '["a.b"]', rule: 'required' }]],
    ['a value that JSON lacks', 'string[]', [NaN], [{ path: '[]', rule: 'type' }]],
    [
      'keys of a map',
      { object: { byMail: { additionalProperties: { object: { age: 'number' } } } } },
      { byMail: { 'a@example.com': { age: [] } } },
      [{ path: 'byMail.*.age', rule: 'type' }],
    ],
  ])('for %s', async ([, type, value, rules]) => {
    expect(await rulesFor(type, value)).toEqual(rules)
  })

  test('hold no masked value, and no key from inside one', async () => {
    const type = {
      object: { password: 'number', iban: 'null', tokens: { additionalProperties: false } },
    }
    const value = { password: 'hunter2', iban: 'DE89', tokens: { eyJhbGci: 1 } }
    const rules = await rulesFor(type, value, { redact: ['iban'] })
    expect(rules.map(({ path, values }) => [path, values]).sort()).toEqual([
      ['iban', undefined],
      ['password', undefined],
      ['tokens.*', undefined],
    ])
    const unmasked = await rulesFor(type, { password: 'hunter2' }, { redact: false })
    expect(unmasked).toEqual([{ path: 'password', rule: 'type' }])
  })

  test('hold no value or key that is a secret by its looks', async () => {
    const jwt = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJlLWhlcmU'
    const type = { properties: { link: { type: 'null' } }, additionalProperties: false }
    expect(await rulesFor(type, { link: '/a?token=abc' })).toEqual([{ path: 'link', rule: 'type' }])
    expect(JSON.stringify(await rulesFor(type, { [jwt]: jwt }))).not.toContain('eyJ')
  })

  test('are not offered for an incomplete adapter', async () => {
    const [row] = await rowsAfter((guard) => {
      expect(() => definePort('Repo', { find: 'string' }, { guard }).implement({})).toThrow()
    })
    expect([row.violation.kind, canIgnore(row)]).toEqual(['port', false])
  })

  test('silence their fault in every choice, whatever its keys', async () => {
    const key = fc.oneof(fc.string(), fc.constantFrom('*', '[]', '0', 'a.b', 'token', 'ß', '"'))
    const property = fc.asyncProperty(
      key,
      key,
      fc.constantFrom(undefined, '', 5, []),
      async (outer, inner, bad) => {
        fc.pre(outer !== '__proto__' && inner !== '__proto__' && !(inner in {}))
        const type = {
          properties: {
            [outer]: { required: [inner], properties: { [inner]: { type: 'boolean' } } },
          },
        }
        const misuse = (guard) =>
          guard.fn({ name: 'f', args: ['number', type] })(() => {})(0, {
            [outer]: { [inner]: bad },
          })
        const [row] = await rowsAfter(misuse)
        const choices = choicesFor(row, [])
        expect(choices.filter(({ isSensible }) => isSensible)).toHaveLength(1)
        for (const { rules } of choices) {
          const guard = createGuard({ ignore: rules, devtools: false })
          misuse(guard)
          expect(guard.violations()).toEqual([])
        }
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 60 })
  })
})

test('a baseline lets another fault of the same subject through', async () => {
  const Form = { object: { age: 'integer', name: 'string', size: { enum: ['S'] } } }
  const rows = await rowsAfter((guard) => guard(Form, 'form')({ age: '', size: 'M' }))
  const guard = createGuard({ log: false, ignore: sensibleRules(rows) })
  guard(Form, 'form')({ age: '', size: 'L' })
  expect(guard.violations()).toEqual([])
  guard(Form, 'form')({ age: 'old', name: 1 })
  expect(guard.violations()[0].issues.map(({ path }) => path[0])).toEqual(['age', 'name'])
})

test('a baseline for a value that was wrong as a whole lets faults inside it through', async () => {
  const rows = await rowsAfter((guard) => guard('number[]', 'reply')('Not found'))
  expect(choicesFor(rows[0], []).find(({ isSensible }) => isSensible).rules).toEqual(
    sensibleRules(rows),
  )
  const guard = createGuard({ log: false, ignore: sensibleRules(rows) })
  for (const value of ['Not found', ['1']]) guard('number[]', 'reply')(value)
  expect(guard.violations().map(({ value }) => value)).toEqual([['1']])
})

test('a new rule takes the rows that it covers out of the list and the count, as its hits', async () => {
  const guard = loadPage()
  const log = connectLog()
  const check = (name, value) => guard('number[]', name)(value)
  for (const [name, value] of [
    ['a', ['']],
    ['b', ['']],
    ['b', ['']],
    ['c', ['', 'x']],
  ])
    check(name, value)
  await log.refresh()

  guard.configure({
    ignore: [
      { subject: 'b', values: [''] },
      { subject: 'c', values: [''] },
    ],
  })
  await log.refresh()
  expect(log.rows.value.map(({ violation }) => violation.subject)).toEqual(['a', 'c'])
  expect(JSON.parse(globalThis.__STOREGUARD__.request('{"type":"count"}')).result).toBe(2)
  expect(contextOf(guard).reporter.ignored.rules.map(({ hits }) => hits)).toEqual([2, 0])

  check('b', ['other'])
  await log.refresh()
  expect(log.rows.value.at(-1).violation).toMatchObject({
    subject: 'b',
    value: ['other'],
    count: 1,
  })
})
