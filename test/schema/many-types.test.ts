import { expect, test } from 'vitest'
import { toJsonSchema } from '../../src/schema/to-json-schema.js'
import { declarationsFor } from '../../src/vite/dts/declarations.js'
import { LinkedTypes } from '../../src/vite/schemas/linked-types.js'
import { quietGuard } from '../support/guards.js'

const COUNT = 3000

const modelsWhere = (nextOf) => ({
  $defs: Object.fromEntries(
    Array.from({ length: COUNT }, (_, index) => {
      const next = { anyOf: [{ $ref: `#/$defs/M${nextOf(index)}` }, { type: 'null' }] }
      return [`M${index}`, { type: 'object', properties: { id: { type: 'number' }, next } }]
    }),
  ),
})

test.each([
  ['a ring', modelsWhere((index) => (index + 1) % COUNT)],
  ['a chain', modelsWhere((index) => Math.min(index + 1, COUNT - 1))],
])('thousands of types in %s are checked, shown and declared', (_shape, document) => {
  const guard = quietGuard()
  guard.load(document, { uri: 'models.json' })
  const check = guard('M0')
  check.value({ id: 1, next: { id: 2, next: null } })
  expect(guard.violations()).toEqual([])
  check.value({ id: 1, next: { next: { id: 'x' } } })
  expect(guard.violations()).toMatchObject([{ issues: [{ path: ['next', 'next', 'id'] }] }])

  const types = new LinkedTypes([
    { json: JSON.stringify(document), options: { uri: 'models.json' } },
  ])
  expect(Object.keys(toJsonSchema(types.resolver.link('M0')).schema.$defs)).toHaveLength(COUNT)
  expect(declarationsFor(types).match(/type M\d+ =/g)).toHaveLength(COUNT)
})

test('a dereferenced document of 500 types is checked at every depth', () => {
  const models = Array.from({ length: 500 }, () => ({ properties: { id: { type: 'number' } } }))
  for (const [index, model] of models.entries()) model.properties.next = models[(index + 1) % 500]
  const endingIn = (id) => Array.from({ length: 120 }).reduce((next) => ({ id: 1, next }), { id })
  const guard = quietGuard()
  guard(models[0]).value(endingIn(1))
  expect(guard.violations()).toEqual([])
  guard(models[0]).value(endingIn('x'))
  expect(guard.violations()).toMatchObject([{ kind: 'value', issues: [{ rule: 'type' }] }])
})

test('a value that contains itself ends, wherever a cycle of types is entered', () => {
  const guard = quietGuard()
  const holds = (key, $ref) => ({ properties: { [key]: { $ref } } })
  guard.load(
    {
      $defs: {
        Start: {
          allOf: [holds('inner', '#/$defs/Outer/properties/inner'), { $ref: '#/$defs/Outer' }],
        },
        Outer: { properties: { id: { type: 'number' }, inner: holds('outer', '#/$defs/Outer') } },
      },
    },
    { uri: 'cycle.json' },
  )
  const outer = { id: 1, inner: {} }
  outer.inner.outer = outer
  for (const name of ['Start', 'Outer']) guard(name).value(outer)
  expect(guard.violations()).toEqual([])
})
