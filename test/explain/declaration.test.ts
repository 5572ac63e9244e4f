import { expect, test } from 'vitest'
import { z } from 'zod'
import { takePrinted } from '../support/console.js'
import { quietGuard } from '../support/guards.js'

const at = (line, schema) => ({
  ...schema,
  'x-declaredAt': { file: 'src/types.ts', line, column: 3 },
})
const ref = (name) => ({ $ref: `#/$defs/${name}` })
const object = (properties) => ({ type: 'object', properties, required: Object.keys(properties) })

const $defs = {
  Person: at(1, object({ name: at(2, { type: 'string' }) })),
  Status: at(5, { enum: ['docked', 'sailing'] }),
  Ship: at(10, {
    type: 'object',
    required: ['heading'],
    additionalProperties: false,
    properties: {
      heading: at(11, { type: 'number' }),
      captain: at(12, ref('Person')),
      status: at(13, ref('Status')),
      crew: at(14, { type: 'array', items: ref('Person') }),
      stops: at(15, { type: 'array', items: object({ port: at(16, { type: 'string' }) }) }),
      mate: at(17, { anyOf: [ref('Person'), { type: 'null' }] }),
      note: { type: 'string' },
    },
  }),
  Cat: at(20, object({ kind: at(21, { const: 'cat' }), owner: at(22, ref('Person')) })),
  Dog: at(25, object({ kind: at(26, { const: 'dog' }), owner: at(27, ref('Person')) })),
  Pet: at(30, { anyOf: [ref('Cat'), ref('Dog')] }),
  Pilot: at(40, { allOf: [ref('Person'), object({ licence: at(41, { type: 'string' }) })] }),
}

function fleet(options) {
  const guard = quietGuard(options)
  guard.load({ $schema: 'https://json-schema.org/draft/2020-12/schema', $id: 'fleet', $defs })
  return guard
}

test.each([
  ['a missing property', 'Ship[]', [{}], 'Ship.heading', 11],
  ['a wrong property', 'Ship | null', { heading: '' }, 'Ship.heading', 11],
  ['a property of a nested type', 'Ship', { heading: 1, crew: [{ name: 1 }] }, 'Person.name', 2],
  ['a property that holds another kind', 'Ship', { heading: 1, captain: null }, 'Ship.captain', 12],
  ['a property that fits no branch', 'Ship', { heading: 1, mate: 1 }, 'Ship.mate', 17],
  ['a rule of a named type', 'Ship', { heading: 1, status: 'sunk' }, 'Status', 5],
  ['an item of another kind', 'Ship', { heading: 1, crew: [1] }, 'Person', 1],
  ['a type without a name', 'Ship', { heading: 1, stops: [{}] }, 'Ship.stops[].port', 16],
  ['a property without a declaration', 'Ship', { heading: 1, note: 1 }, 'Ship', 10],
  ['an unexpected key', 'Ship', { heading: 1, flag: 1 }, 'Ship', 10],
  ['the branch that was meant', 'Pet', { kind: 'dog', owner: 1 }, 'Dog.owner', 27],
  ['a union whose branch is not known', 'Pet', { kind: 'fish' }, 'Pet', 30],
  ['an inherited property', 'Pilot', { licence: '' }, 'Person.name', 2],
  ['a property beside inherited ones', 'Pilot', { name: '' }, 'Pilot.licence', 41],
])('the declaration is found for %s', (_name, type, value, fn, line) => {
  const guard = fleet()
  guard(type)(value)
  expect(guard.violations()[0].declaredAt).toEqual({ fn, file: 'src/types.ts', line, column: 3 })
})

test('a type that does not say where it is declared has no declaration', () => {
  const guard = fleet()
  for (const type of ['number', 'Ship | Person', z.number()]) guard(type, String(type))('')
  expect(guard.violations().map((violation) => 'declaredAt' in violation)).toEqual([
    false,
    false,
    false,
  ])
})

test('a schema whose name has dots in it is called by that name', () => {
  const guard = quietGuard()
  guard.load({ $id: 'api', $defs: { 'v1.Pod': at(1, object({ id: at(2, { type: 'string' }) })) } })
  guard('api#/$defs/v1.Pod')({ id: 1 })
  expect(guard.violations()[0].declaredAt.fn).toBe('v1.Pod.id')
})

test('a renamed field is reported with its row, its new name and its declaration', () => {
  const guard = quietGuard({ log: true })
  guard.define({
    Ship: at(2, object({ id: { type: 'string' }, heading: at(4, { type: 'number' }) })),
  })
  guard.fn({ name: 'show', args: ['Ship[]'] })(() => {})([
    { id: 'tern', heading: 90 },
    { id: 'fulmar', bearing: 180 },
  ])
  expect(takePrinted()[0].text.split('\n').slice(0, 3)).toEqual([
    '[storeguard] show: argument 1 does not match Ship[]',
    '  [1].heading (id "fulmar"): missing. It has "bearing", which Ship does not.',
    '  Ship.heading is declared at src/types.ts:4',
  ])
})
