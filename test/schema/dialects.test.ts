import { describe, expect, test } from 'vitest'
import { is, SchemaError } from 'storeguard'
import { lines, quietGuard } from '../support/guards.js'

const draft = (name) =>
  typeof name === 'number'
    ? `http://json-schema.org/draft-0${name}/schema#`
    : `https://json-schema.org/draft/${name}/schema`

function loaded(...documents) {
  const guard = quietGuard()
  for (const document of documents) guard.load(...[document].flat())
  return guard
}

const openApi = (schemas, openapi = '3.0.3') => loaded({ openapi, components: { schemas } })
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const verdicts = (type, ...values) => values.map((value) => is(type, value))

test.each([
  ['a boolean exclusiveMinimum', { minimum: 1, exclusiveMinimum: true }, 2, 1],
  ['the same in draft 4', { $schema: draft(4), maximum: 1, exclusiveMaximum: true }, 0, 1],
  ['a false one', { minimum: 1, exclusiveMinimum: false }, 1, 0],
  [
    'a draft 4 id',
    { items: { $ref: '#n' }, definitions: { a: { id: '#n', type: 'null' } } },
    [null],
    [1],
  ],
  [
    'items as a tuple',
    { items: ['string', 'number'], additionalItems: false },
    ['a', 1],
    ['a', 1, 2],
  ],
  ['prefixItems as a tuple', { prefixItems: ['string'], items: 'number' }, ['a', 1], ['a', 'b']],
  ['draft 6, which has no `if`', { $schema: draft(6), if: true, then: false, const: 1 }, 1, 2],
  [
    'draft 7, which has no prefixItems',
    { $schema: draft(7), prefixItems: [false], minItems: 1 },
    [1],
    [],
  ],
  [
    'draft 7, which has no nullable',
    { $schema: draft(7), type: 'string', nullable: true },
    'a',
    null,
  ],
  [
    '2019-09 tuples',
    { $schema: draft('2019-09'), items: [true], unevaluatedItems: false },
    [1],
    [1, 2],
  ],
  [
    '2019-09 contains',
    { $schema: draft('2019-09'), contains: true, items: [true], unevaluatedItems: false },
    [1],
    [1, 2],
  ],
  ['a pattern that the u flag refuses', { pattern: '^a\\_b$' }, 'a_b', 'ab'],
  ['one as a key', { patternProperties: { '^\\-': 'null' } }, { '-': null }, { '-': 1 }],
  ['a pattern that needs the u flag', { pattern: '^\\p{L}$' }, 'é', '1'],
  ['a format', { format: 'email' }, 'a@example.com', 'a'],
  [
    '$data',
    { object: { low: 'number', high: { minimum: { $data: '1/low' } } } },
    { low: 1, high: 2 },
    { low: 3, high: 2 },
  ],
  ['$data for a key', { additionalProperties: { const: { $data: '0#' } } }, { a: 'a' }, { a: 'b' }],
  ['range', { range: [0, 360, true, false] }, 0, 360],
  ['nbrItems', { nbrItems: [1, 2] }, [1], []],
  [
    'a meta-schema',
    { $ref: draft('2019-09') },
    { items: { type: 'null' } },
    { items: { type: 5 } },
  ],
  ['the draft 6 one', { $ref: draft(6) }, { minimum: 1 }, { minimum: 'x' }],
])('%s', (_name, schema, good, bad) => {
  expect(verdicts(schema, good, bad)).toEqual([true, false])
})

test('an absolute $data pointer starts at the named type, wherever that is used', () => {
  const guard = quietGuard()
  guard.define({ Order: { object: { thrust: { maximum: { $data: '/rating' } } } } })
  const orders = [
    { thrust: 1, rating: 2 },
    { thrust: 3, rating: 2 },
  ]
  expect(lines(guard('Order[]'), orders)).toEqual(['1.thrust: expected at most 2 (rating), got 3'])
})

test('$recursiveRef follows the outermost anchor', () => {
  const $schema = draft('2019-09')
  const guard = loaded(
    {
      $schema,
      $id: 'urn:tree',
      $recursiveAnchor: true,
      properties: { child: { $recursiveRef: '#' } },
    },
    {
      $schema,
      $id: 'urn:strict',
      $recursiveAnchor: true,
      $ref: 'urn:tree',
      unevaluatedProperties: false,
    },
  )
  expect(is(guard('urn:tree'), { child: { extra: 1 } })).toBe(true)
  expect(verdicts(guard('urn:strict'), { child: {} }, { child: { extra: 1 } })).toEqual([
    true,
    false,
  ])
})

describe('shorthand', () => {
  test('leaves alone properties that are named like it', () => {
    const names = ['object', 'array', 'range', 'required', 'type', 'id', 'nbrItems', '$ref']
    const schema = {
      properties: Object.fromEntries(names.map((name) => [name, { const: 'string!' }])),
    }
    expect(verdicts(schema, {}, ...names.map((name) => ({ [name]: 'string!' })))).not.toContain(
      false,
    )
    expect(verdicts(schema, ...names.map((name) => ({ [name]: 'a' })))).not.toContain(true)
  })

  test('makes a nested property required, and not its parent', () => {
    const schema = { object: { inner: { object: { x: 'string!' } } } }
    expect(verdicts(schema, {}, { inner: {} })).toEqual([true, false])
    const both = { object: { inner: { object: { x: 'string!' }, required: true } } }
    expect(verdicts(both, {}, { inner: {} }, { inner: { x: '' } })).toEqual([false, false, true])
  })

  test('is off under $schema', () => {
    expect(is({ $schema: draft(7), range: [1, 2], object: { a: 'string!' } }, 5)).toBe(true)
    expect(() => is({ $schema: draft(7), items: 'string' }, [])).toThrow(/Shorthand is off/)
  })

  test("finds definitions by `id: '#name'`", () => {
    const guard = loaded({
      definitions: {
        a: { id: '#heading', type: 'number', range: [0, 360] },
        b: {
          id: '#ship',
          object: { id: 'string', heading: '#heading!', course: '$#/definitions/a' },
        },
      },
    })
    expect(verdicts(guard('ship'), { heading: 1 }, {}, { heading: 1, course: -1 })).toEqual([
      true,
      false,
      false,
    ])
    expect(is(guard('#heading[]'), [400])).toBe(false)
  })
})

describe('documents', () => {
  test('of different drafts refer to each other, each under its own rules', () => {
    const guard = loaded(
      [
        { $schema: draft('2020-12'), $id: 'https://example.com/a', prefixItems: [{ $ref: 'b' }] },
        { name: 'A' },
      ],
      { $schema: draft(7), $id: 'https://example.com/b', items: [{ $ref: 'c#/definitions/n' }] },
      {
        $schema: draft(4),
        id: 'https://example.com/c',
        definitions: { n: { minimum: 0, exclusiveMinimum: true } },
      },
    )
    expect(verdicts(guard('A'), [[1]], [[0]])).toEqual([true, false])
  })

  test.each([
    [(type) => [{ $id: 'id.json', definitions: { Id: { type } } }]],
    [(type) => [{ definitions: { Id: { type } } }, { uri: 'id.json' }]],
  ])('are replaced when loaded again, also for types that refer to them', (version) => {
    const guard = loaded(version('string'))
    guard.define({ Order: { object: { id: { $ref: 'id.json#/definitions/Id' } } } })
    const order = guard('Order')
    expect(is(order, { id: 'a' })).toBe(true)
    guard.load(...version('integer'))
    expect([is(order, { id: 'a' }), is(guard('Id'), 1)]).toEqual([false, true])
  })

  test('that share a name say how to pick one, and yield to `define`', () => {
    const guard = loaded(
      [{ $defs: { Pet: { type: 'string' } } }, { uri: 'my pets (v1).json' }],
      [{ $defs: { Pet: { type: 'null' } } }, { uri: 'b.json' }],
    )
    const choices = ['my%20pets%20%28v1%29.json#/$defs/Pet', 'b.json#/$defs/Pet']
    expect(() => is(guard('Pet'), 1)).toThrow(`Pick one with "${choices[0]}" or "${choices[1]}"`)
    expect([is(guard(choices[0]), 'a'), is(guard(`${choices[1]}[]`), [null])]).toEqual([true, true])
    guard.define({ Pet: 'boolean' })
    expect(is(guard('Pet'), true)).toBe(true)
  })

  test('are not touched, and may be dereferenced into cycles', () => {
    const node = {
      type: 'object',
      properties: { n: Object.freeze({ type: 'number', nullable: true }) },
    }
    node.properties.next = Object.freeze(node)
    expect(verdicts(node, { next: { n: null } }, { next: { next: { n: 'x' } } })).toEqual([
      true,
      false,
    ])
  })

  test('with a broken schema name the place, and the rest of them works', () => {
    const guard = loaded([
      { $defs: { A: { properties: { n: { type: 'strng' } } }, B: { type: 'null' } } },
      { uri: 'api.json' },
    ])
    expect(() => is(guard('A'), {})).toThrow(
      /^In api.json#\/\$defs\/A\/properties\/n: .*Did you mean "string"/,
    )
    expect(is(guard('B'), null)).toBe(true)
  })

  test.each([
    [{ minimum: '5' }, '"minimum" must be a number'],
    [{ pattern: '(' }, 'must be a regular expression'],
    [{ required: 'a' }, 'must be a list of property names'],
    [{ $ref: 'https://example.com/unloaded' }, 'Nothing is loaded as'],
    [{ $ref: '#/$defs/Pett', $defs: { Pet: {} } }, 'Did you mean "Pet"'],
    [{ $ref: '#' }, 'refers only to itself'],
    [{ minimum: { $data: '3/a' } }, 'Cannot compile'],
  ])('%j is refused with its cause', (schema, cause) => {
    expect(() => is(schema, 1)).toThrow(SchemaError)
    expect(() => is(schema, 1)).toThrow(cause)
  })
})

describe('hints', () => {
  test('a misspelt keyword is logged once, and neither throws nor changes the verdict', () => {
    const guard = quietGuard({ mode: 'throw' })
    guard.define({ A: { type: 'object', requird: ['a'] } })
    guard('A')({})
    guard.define({ B: 'A' })
    guard('B')({})
    expect(guard.violations()).toMatchObject([
      { kind: 'schema', count: 1, message: expect.stringContaining('Did you mean "required"') },
    ])
  })

  test('properties without `object` are pointed out', () => {
    const guard = quietGuard()
    guard({ name: 'string!' })(5)
    expect(guard.violations()[0].message).toContain('write { object: { name')
  })

  test('vendor keywords and formats pass in silence', () => {
    const guard = quietGuard()
    const vendor = {
      xml: {},
      example: 1,
      externalDocs: {},
      'x-enum': [],
      markdownDescription: '',
      tsType: 'x',
      enumNames: [],
    }
    for (const format of ['int32', 'int64', 'binary', 'made-up']) guard({ ...vendor, format })(1)
    expect(guard.violations()).toEqual([])
  })
})

describe('OpenAPI', () => {
  const Cat = { type: 'object', required: ['lives'], properties: { lives: { type: 'integer' } } }
  const Dog = { type: 'object', properties: { bark: { type: 'boolean' } } }

  test.each([
    [{ nullable: true, allOf: [ref('Cat')] }],
    [{ nullable: true, ...ref('Cat') }],
    [{ nullable: true, oneOf: [ref('Cat')] }],
    [{ nullable: true, type: 'string', enum: ['a'] }],
    [{ 'x-nullable': true, type: 'string' }],
  ])('%j accepts null', (Maybe) => {
    expect(verdicts(openApi({ Cat, Maybe })('Maybe'), null, 5)).toEqual([true, false])
  })

  test.each([
    [undefined, 'Cat', 'Dog'],
    [{ cat: '#/components/schemas/Cat' }, 'cat', 'Dog'],
    [{ cat: 'Cat', dog: 'Dog' }, 'cat', 'dog'],
  ])('a discriminator with the mapping %j picks the branch', (mapping, cat, dog) => {
    const Pet = {
      oneOf: [ref('Cat'), ref('Dog')],
      discriminator: { propertyName: 'kind', mapping },
    }
    const pet = openApi({ Cat, Dog, Pet })('Pet')
    expect(verdicts(pet, { kind: cat, lives: 9 }, { kind: dog, lives: 'x' })).toEqual([true, true])
    expect(lines(pet, { kind: cat })).toEqual(['lives: missing'])
    expect(lines(pet, { kind: 'bird' })).toEqual([
      `kind: expected "${cat}" or "${dog}", got "bird"`,
    ])
    expect(lines(pet, {})).toEqual([`kind: missing. Expected "${cat}" or "${dog}".`])
  })

  test('a discriminator on a parent picks the heir, with or without a union', () => {
    const base = {
      required: ['kind'],
      properties: { kind: { enum: ['Cat', 'Dog'] } },
      discriminator: { propertyName: 'kind' },
    }
    const heirs = { Cat: { allOf: [ref('Pet'), Cat] }, Dog: { allOf: [ref('Pet'), Dog] } }
    for (const Pet of [base, { ...base, oneOf: [ref('Cat'), ref('Dog')] }]) {
      const guard = openApi({ Pet, ...heirs })
      expect(verdicts(guard('Pet'), { kind: 'Cat', lives: 9 }, { kind: 'Dog' })).toEqual([
        true,
        true,
      ])
      expect(lines(guard('Pet'), { kind: 'Cat' })).toEqual(['lives: missing'])
      expect(lines(guard('Cat'), { kind: 'Cat' })).toEqual(['lives: missing'])
    }
  })

  test('3.0 ignores what stands beside $ref, and 3.1 does not', () => {
    const schemas = { Name: { type: 'string' }, Short: { ...ref('Name'), maxLength: 1 } }
    expect([
      is(openApi(schemas)('Short'), 'ab'),
      is(openApi(schemas, '3.1.0')('Short'), 'ab'),
    ]).toEqual([true, false])
  })

  test('3.0 does not ask a reply for its write-only properties', () => {
    const User = { required: ['name', 'password'], properties: { password: { writeOnly: true } } }
    expect(lines(openApi({ User })('User'), {})).toEqual(['name: missing'])
  })

  test('Swagger 2 works, with files and its own discriminator', () => {
    const guard = loaded({
      swagger: '2.0',
      definitions: {
        Pet: { discriminator: 'kind', properties: { photo: { type: 'file' } } },
        Cat: { allOf: [{ $ref: '#/definitions/Pet' }, Cat] },
      },
    })
    expect(
      verdicts(guard('Pet'), { kind: 'Cat', lives: 1, photo: new Blob([]) }, { kind: 'Cat' }),
    ).toEqual([true, false])
  })
})

test('custom formats and keywords work, and checkers follow them', () => {
  const guard = quietGuard()
  const type = guard({
    object: { sku: { format: 'sku' }, n: { even: true }, m: { between: [1, 2] } },
  })
  expect(is(type, { sku: 'x', n: 1 })).toBe(true)
  guard.configure({
    formats: { sku: /^[A-Z]+$/ },
    keywords: [
      {
        keyword: 'even',
        type: 'number',
        validate: (_schema, n) => n % 2 === 0,
        error: { message: 'must be even' },
      },
      { keyword: 'between', macro: ([minimum, maximum]) => ({ type: 'number', minimum, maximum }) },
    ],
  })
  expect(lines(type, { sku: 'x', n: 1, m: 3 })).toEqual([
    'sku: expected a valid sku, got "x"',
    'n: must be even',
    'm: expected at most 2, got 3',
  ])
})
