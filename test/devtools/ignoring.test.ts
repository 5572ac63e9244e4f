import fc from 'fast-check'
import { createGuard } from 'storeguard'
import { definePort } from 'storeguard/ports'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import {
  canIgnore,
  choicesFor,
  narrowestRulesOf,
} from '../../src/devtools/panel/model/rule-choices.ts'
import { contextOf } from '../../src/guard/context.ts'
import { connectLog, loadPage, rowsAfter } from '../support/live-log.ts'

const rulesFor = async (type, value, options = {}) => {
  const [row] = await rowsAfter((guard) => {
    guard.configure(options)
    guard(type, 's')(value)
  })
  return row.rules.map(({ subject: _subject, kind: _kind, exact: _exact, ...rule }) => rule)
}

describe('the narrowest rules', () => {
  test.for([
    ['a whole value', 'string', null, [{ got: 'null' }]],
    [
      'rows of a list',
      'number[]',
      ['', null, ''],
      [
        { path: '[]', got: 'string', rule: 'type', values: [''] },
        { path: '[]', got: 'null' },
      ],
    ],
    ['a missing key', { required: ['a.b'] }, {}, [{ path: '["a.b"]', got: 'missing' }]],
    ['a value that JSON lacks', 'string[]', [() => {}], [{ path: '[]', rule: 'type' }]],
    [
      'an unlisted literal',
      { enum: ['open'] },
      'in-progress',
      [{ got: 'string', rule: 'enum', values: ['in-progress'] }],
    ],
    [
      'one where null would do',
      { anyOf: [{ enum: [1] }, { type: 'null' }] },
      2,
      [{ got: 'number', rule: 'anyOf', values: [2] }],
    ],
    [
      'a surplus key',
      { additionalProperties: false },
      { extra: 1 },
      [{ path: 'extra', rule: 'additionalProperties' }],
    ],
    [
      "a Standard Schema's issue",
      z.object({ age: z.number() }),
      { age: null },
      [{ path: 'age', got: 'null' }],
    ],
    [
      'keys of a map',
      { object: { byMail: { additionalProperties: { object: { age: 'number' } } } } },
      { byMail: { 'a@example.com': { age: [] } } },
      [{ path: 'byMail.*.age', got: 'array', rule: 'type' }],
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
    expect(unmasked).toEqual([{ path: 'password', got: 'string', rule: 'type' }])
  })

  test('hold no value or key that is a secret by its looks', async () => {
    const jwt = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJlLWhlcmU'
    const type = { properties: { link: { type: 'null' } }, additionalProperties: false }
    expect(await rulesFor(type, { link: '/a?token=abc' })).toEqual([
      { path: 'link', got: 'string', rule: 'type' },
    ])
    expect(JSON.stringify(await rulesFor(type, { [jwt]: jwt }))).not.toContain('eyJ')
  })

  test.for(['9f86d081884c7d65', 'xKqPzLmWnRtYvB', 'hunter2!', '4111111111111111', 'a@example.com'])(
    'do not hold %s, under however plain a key',
    async (token) => {
      for (const type of [{ type: 'number' }, { enum: ['a'] }]) {
        const schema = { properties: { data: type }, additionalProperties: false }
        const rules = await rulesFor(schema, { data: token, [token]: 1 })
        expect(rules).toHaveLength(2)
        expect(JSON.stringify(rules)).not.toContain(token)
      }
    },
  )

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
  const guard = createGuard({ log: false, ignore: narrowestRulesOf(rows) })
  guard(Form, 'form')({ age: '', size: 'M' })
  expect(guard.violations()).toEqual([])
  guard(Form, 'form')({ age: 'old', name: 1, size: 'L' })
  expect(guard.violations()[0].issues.map(({ path }) => path[0])).toEqual(['age', 'name', 'size'])
})

test('a baseline for a value that was wrong as a whole lets faults inside it through', async () => {
  const rows = await rowsAfter((guard) => guard('number[]', 'reply')('Not found'))
  expect(choicesFor(rows[0], [])[0].rules).toEqual(narrowestRulesOf(rows))
  const guard = createGuard({ log: false, ignore: narrowestRulesOf(rows) })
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

test('a baseline for a result hides no argument, and nothing inside the result', async () => {
  const find = (guard) =>
    guard.fn({ name: 'find', args: ['number'], returns: 'number[]' })((_id, result) => result)
  const rows = await rowsAfter((guard) => find(guard)(1, null))
  const guard = createGuard({ log: false, ignore: narrowestRulesOf(rows) })
  for (const args of [
    [1, null],
    [null, []],
    [1, [null]],
    [1, 'none'],
  ])
    find(guard)(...args)
  expect(guard.violations().map(({ value }) => value)).toEqual([[null, []], [null], 'none'])
})

test('a baseline holds for a list with two lies, and for ever new literals', async () => {
  const type = { array: { object: { size: 'number', route: { enum: ['home'] } } } }
  const list = (start) =>
    Array.from({ length: 80 }, (_, n) => ({
      size: n < 60 ? null : '',
      route: `/books/${start + n}`,
    }))
  const rows = await rowsAfter((guard) => guard(type, 's')(list(0)))
  expect(rows[0].violation.message).toMatch(/got null \(in 60 places\)[^]*got "".*\(in 20 places\)/)
  const ignore = narrowestRulesOf(rows)
  expect(ignore).toHaveLength(3)
  const guard = createGuard({ log: false, ignore })
  guard(type, 's')([...list(100), { size: 'abc', route: 'home' }])
  expect(guard.violations()).toMatchObject([{ issues: [{ path: [80, 'size'] }] }])
})
