import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import * as ours from 'storeguard/shorthand'

const published = createRequire(import.meta.url)('json-schema-shorthand')

test('has the exports of json-schema-shorthand', () => {
  expect(Object.keys(ours).sort()).toEqual(Object.keys(published).sort())
})

test.each([
  [(s) => s.default()],
  [
    (s) =>
      ['number', 'string!', '#foo', '#foo!', '$urn:a#/b', '$foo!'].map((text) => s.default(text)),
  ],
  [
    (s) =>
      s.default({
        object: { b: 'string!', a: { required: true }, c: { required: false }, d: true },
      }),
  ],
  [
    (s) =>
      s.default({ properties: { a: { type: 'number!' }, b: { $ref: '#b!' } }, required: ['z'] }),
  ],
  [
    (s) =>
      [{ array: 'number' }, { array: ['string', { array: 'null' }] }, { items: '#a' }].map((each) =>
        s.default(each),
      ),
  ],
  [(s) => [[1, 2], [1, 2, false], [1, 2, true, false], [1]].map((range) => s.default({ range }))],
  [(s) => [3, [1, 2]].map((nbrItems) => s.default({ nbrItems }))],
  [
    (s) =>
      s.default({
        definitions: { a: 'string!', b: { id: '#b', properties: { n: 'number' } } },
        not: 'null',
      }),
  ],
  [
    (s) =>
      s.default({ anyOf: ['string'], allOf: ['#a'], oneOf: [{ range: [0, 1] }], const: 'string!' }),
  ],
  [
    (s) => [
      s.number(),
      s.integer('a count', { range: [0, 9] }),
      s.string({ maxLength: 1 }, { maxLength: 2 }),
    ],
  ],
  [(s) => [s.array(), s.array('number', { nbrItems: 2 }), s.array([s.string(), 'null'], 'a pair')]],
  [
    (s) => [
      s.object(),
      s.object(null, 'empty'),
      s.object({ a: 'string!' }, { properties: { b: s.array('#c') } }),
    ],
  ],
  [
    (s) =>
      s.object(
        { a: s.number({ required: true }) },
        { minProperties: 1 },
        { minProperties: (n) => n + 1 },
      ),
  ],
  [
    (s) => [
      s.allOf('string', { nbrItems: 1 }),
      s.anyOf(s.array(), '#a'),
      s.oneOf('null'),
      s.not('string'),
    ],
  ],
  [
    (s, definitions = {}) => [
      s.add_definition.call(definitions, 'id', 'an id', { type: 'string' }),
      definitions,
    ],
  ],
])('gives what the published package gives: %s', (program) => {
  expect(program(ours)).toEqual(program(published))
})

test('keeps a nested `required` with its own object, where the published package moves it', () => {
  const inner = { type: 'object', properties: { x: { type: 'string' } }, required: ['x'] }
  const program = (s) => s.object({ inner: s.object({ x: 'string!' }) })
  expect(program(ours)).toEqual({ type: 'object', properties: { inner } })
  expect(program(published).required).toEqual(['inner'])
  expect(ours.object({ inner: ours.object({ x: 'string!' }, { required: true }) })).toEqual({
    type: 'object',
    properties: { inner },
    required: ['inner'],
  })
})

test('keeps the keywords beside `object` and `array`, which the published package drops', () => {
  const source = { array: 'number', minItems: 1 }
  expect(ours.default(source)).toEqual({ type: 'array', items: { type: 'number' }, minItems: 1 })
  expect(published.default(source)).not.toHaveProperty('minItems')
})

test('leaves its input alone, and `__proto__` is a name like any other', () => {
  const source = JSON.parse('{ "object": { "__proto__": "string!" } }')
  expect(JSON.stringify(ours.object(null, source))).toBe(
    '{"type":"object","properties":{"__proto__":{"type":"string"}},"required":["__proto__"]}',
  )
  expect(JSON.stringify(source)).toBe('{"object":{"__proto__":"string!"}}')
})
