import { FormApi } from '@tanstack/form-core'
import { type } from 'arktype'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { check, is, standard } from 'storeguard'
import { quietGuard, violationOf } from '../support/guards.js'

describe.each([
  [
    'zod',
    z.object({
      rows: z.array(z.number()),
      password: z.number().optional(),
      n: z.string().transform(Number),
    }),
  ],
  [
    'valibot',
    v.object({
      rows: v.array(v.number()),
      password: v.optional(v.literal(1)),
      n: v.pipe(v.string(), v.transform(Number)),
    }),
  ],
  ['arktype', type({ rows: 'number[]', 'password?': '1', n: 'string.numeric.parse' })],
])('a %s schema', (vendor, schema) => {
  test('gives its verdict only', () => {
    const guard = quietGuard()
    const value = { rows: [1], n: '5', extra: true }
    expect(guard(schema)(value)).toBe(value)
    expect(value).toEqual({ rows: [1], n: '5', extra: true })
    expect(guard.violations()).toEqual([])
  })

  test('has its paths and messages passed on, also by name and nested', () => {
    const guard = quietGuard()
    guard.define({ Table: schema })
    const bad = { rows: [1, 'x'], n: '5' }
    expect(violationOf(schema, bad)).toMatchObject({
      type: `${vendor} schema`,
      issues: [{ path: ['rows', 1], message: expect.stringMatching(/number/) }],
    })
    expect(check(guard('Table[] | null'), [bad])).toMatchObject([{ path: [0, 'rows', 1] }])
    expect(check({ object: { table: schema } }, { table: bad })).toMatchObject([
      { path: ['table', 'rows', 1] },
    ])
  })

  test('does not get to quote a secret', () => {
    expect(
      JSON.stringify(violationOf(schema, { rows: [], n: '5', password: 'hunter2' })),
    ).not.toContain('hunter2')
  })
})

test.each([
  [z.string().refine(async () => true)],
  [
    v.pipeAsync(
      v.string(),
      v.checkAsync(async () => true),
    ),
  ],
])('an async schema gets a clear message', (schema) => {
  expect(() => is(schema, 'a')).toThrow(/schema is async.*must answer at once/)
  expect(violationOf(schema, 'a').kind).toBe('schema')
})

test('TanStack Form takes `standard(type)`, and puts its issues on the fields', async () => {
  const form = new FormApi({
    defaultValues: { lines: [{ qty: 0 }] },
    validators: {
      onSubmit: standard({ object: { lines: { array: { object: { qty: { minimum: 1 } } } } } }),
    },
  })
  form.mount()
  await form.handleSubmit()
  expect(form.state.errorMap.onSubmit['lines[0].qty']).toMatchObject([
    { message: 'expected at least 1, got 0' },
  ])
  form.reset({ lines: [{ qty: 1 }] })
  await form.handleSubmit()
  expect(form.state.isSubmitSuccessful).toBe(true)
})

test('a getter that the schema does not ask for is not run', () => {
  const value = {
    get lazy() {
      throw new Error('ran')
    },
  }
  expect(is(z.object({}), value)).toBe(true)
})

test('a schema that sorts or freezes its input does not reach the value', () => {
  const list = [3, 1]
  expect([
    is(v.pipe(v.custom(Array.isArray), v.sortItems()), list),
    is(z.any().readonly(), list),
  ]).toEqual([true, true])
  expect([list, Object.isFrozen(list)]).toEqual([[3, 1], false])
})
