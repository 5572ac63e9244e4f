import fc from 'fast-check'

/** Few names, so that schemas and values meet; most are words of the shorthand or of JSON Schema. */
export const key = fc.constantFrom(
  'a',
  'b',
  'object',
  'array',
  'range',
  'required',
  'type',
  'id',
  'nbrItems',
)

const literal = fc.constantFrom(null, true, 0, 1, 2, 1.5, -1, '', 'a', 'ab', 'string!', '#foo')

export const jsonValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    literal,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
})).value

export const anyValue = fc.oneof(
  jsonValue,
  fc.anything({
    key: fc.oneof(key, fc.constantFrom('__proto__', 'toString', 'constructor', 'then')),
    maxDepth: 3,
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withNullPrototype: true,
    withSet: true,
    withSparseArray: true,
    withTypedArray: true,
    withUnicodeString: true,
  }),
  fc.constantFrom(Symbol('s'), Math.max, /x/, new WeakMap(), new Error('e')),
)

const count = fc.nat(3)
const typeName = fc.constantFrom(
  'string',
  'number',
  'integer',
  'boolean',
  'null',
  'object',
  'array',
)

/** Plain draft 7 schemas. */
export const anySchema = fc.letrec((tie) => {
  const schema = tie('schema')
  const list = fc.array(schema, { minLength: 1, maxLength: 3 })
  const assertions = [
    { type: fc.oneof(typeName, fc.uniqueArray(typeName, { minLength: 1, maxLength: 3 })) },
    { const: jsonValue },
    { enum: fc.uniqueArray(literal, { minLength: 1 }) },
    { required: fc.uniqueArray(key, { maxLength: 2 }) },
    { pattern: fc.constantFrom('^a', 'b$') },
    { uniqueItems: fc.boolean() },
    { multipleOf: fc.constantFrom(0.5, 2) },
    ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'].map((name) => ({
      [name]: count,
    })),
    ...['Length', 'Items', 'Properties'].flatMap((name) => [
      { [`min${name}`]: count },
      { [`max${name}`]: count },
    ]),
  ]
  const applicators = [
    { properties: fc.dictionary(key, schema, { maxKeys: 3, noNullPrototype: true }) },
    {
      properties: fc.record({ a: schema }, { noNullPrototype: true }),
      additionalProperties: schema,
    },
    { patternProperties: fc.record({ '^a': schema }, { noNullPrototype: true }) },
    {
      dependencies: fc.record(
        { a: fc.oneof(schema, fc.constant(['b'])) },
        { noNullPrototype: true },
      ),
    },
    { items: list, additionalItems: schema },
    { if: schema, then: schema, else: schema },
    ...['items', 'contains', 'not', 'propertyNames'].map((name) => ({ [name]: schema })),
    ...['allOf', 'anyOf', 'oneOf'].map((name) => ({ [name]: list })),
  ]
  const mix = (parts) =>
    fc
      .array(fc.oneof(...parts.map((part) => fc.record(part))), { minLength: 1, maxLength: 3 })
      .map((chosen) => Object.assign({}, ...chosen))
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: mix(assertions), weight: 4 },
      { arbitrary: fc.boolean(), weight: 1 },
      { arbitrary: mix([...assertions, ...applicators, ...applicators]), weight: 6 },
    ),
  }
}).schema
