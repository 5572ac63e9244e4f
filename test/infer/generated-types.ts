// Generates a set of TypeScript types that refer to each other, and values for them as source code.
import fc from 'fast-check'

/** A type's text, and an arbitrary for the source of the values that fit it. */
const type = (text, values) => ({ text, values })
const oneOf = (text, ...values) => type(text, fc.constantFrom(...values))

const LEAVES = [
  oneOf('string', "''", "'on'", "'text'"),
  oneOf('number', '0', '1', '-2.5'),
  oneOf('boolean', 'true', 'false'),
  oneOf('bigint', '1n'),
  oneOf('Date', 'new Date(0)'),
  oneOf("'on' | 'off'", "'on'", "'off'"),
  oneOf('1 | 2 | 3', '1', '3'),
  oneOf('`id-${number}`', "'id-1'", "'id-20'"),
]
const NULL = oneOf('null', 'null')
const STRANGERS = ['null', 'undefined', '7', "'odd'", 'true', '[]', '[7]', '{}', '{ a: {} }']
const KEYS = ['a', 'b', 'id', 'name', 'next', 'items', 'valueOf']

/** Now and then a part of a value is replaced by one that seldom fits. */
const spoilt = (values) =>
  fc.oneof(
    { arbitrary: values, weight: 4 },
    { arbitrary: fc.constantFrom(...STRANGERS), weight: 1 },
  )
const valuesOf = (part, spoils) => (spoils ? spoilt(part.values(true)) : part.values(false))
const leaf = ({ text, values }) => type(text, () => values)
const few = (values) => fc.array(values, { maxLength: 2 })

const union = (parts) =>
  type(parts.map(({ text }) => `(${text})`).join(' | '), (spoils) =>
    fc.oneof(...parts.map((part) => part.values(spoils))),
  )
const container = (text, write) => (item) =>
  type(text(item.text), (spoils) => few(valuesOf(item, spoils)).map(write))
const CONTAINERS = [
  container(
    (item) => `(${item})[]`,
    (items) => `[${items}]`,
  ),
  container(
    (item) => `Set<${item}>`,
    (items) => `new Set([${items}])`,
  ),
  container(
    (item) => `Map<string, ${item}>`,
    (items) => `new Map([${items.map((item, index) => `['k${index}', ${item}]`)}])`,
  ),
  ...['string', 'number'].map((key) =>
    container(
      (item) => `Record<${key}, ${item}>`,
      (items) => `{ ${items.map((item, index) => `${index}: ${item}`)} }`,
    ),
  ),
]
const tuple = (parts) =>
  type(`[${parts.map(({ text }) => text)}]`, (spoils) =>
    fc.tuple(...parts.map((part) => valuesOf(part, spoils))).map((items) => `[${items}]`),
  )

function object(fields) {
  const declared = fields.map(
    ({ key, optional, part }) => `${key}${optional ? '?' : ''}: ${part.text}`,
  )
  const member = ({ key, optional, part }, spoils) => {
    const present = valuesOf(part, spoils).map((value) => `${key}: ${value},`)
    return optional ? fc.option(present, { nil: '' }) : present
  }
  return type(`{ ${declared.join('; ')} }`, (spoils) =>
    fc.tuple(...fields.map((each) => member(each, spoils))).map((all) => `{ ${all.join(' ')} }`),
  )
}

const tagged = (branches) =>
  union(
    branches.map((fields, index) =>
      object([{ key: 'kind', part: leaf(oneOf(`'k${index}'`, `'k${index}'`)) }, ...fields]),
    ),
  )

/** Types made of the leaves, and of the named types that come before. */
function typesFrom(named, depth) {
  const names = named.length ? [fc.constantFrom(...named)] : []
  const simple = fc.oneof(fc.constantFrom(...LEAVES.map(leaf)), ...names, ...names)
  if (!depth) return simple
  const part = typesFrom(named, depth - 1)
  const parts = (of) => fc.array(of, { minLength: 2, maxLength: 3 })
  const field = fc.record({ key: fc.constantFrom(...KEYS), optional: fc.boolean(), part })
  // A build checks an object of more than four properties in another way.
  const fields = fc.uniqueArray(field, { minLength: 1, maxLength: 6, selector: ({ key }) => key })
  return fc.oneof(
    simple,
    part.map((each) => union([each, leaf(NULL)])),
    parts(part).map(union),
    parts(part).map(tuple),
    fc.tuple(fc.constantFrom(...CONTAINERS), part).map(([wrap, item]) => wrap(item)),
    fields.map(object),
    parts(fields).map(tagged),
  )
}

/** A type that contains itself. Its values nest one level. */
function tree(name, label) {
  const level = (children) =>
    object([
      { key: 'label', part: label },
      { key: 'children', part: children },
    ])
  return level(CONTAINERS[0](type(name, level(leaf(oneOf('', '[]'))).values)))
}

const SHAPES = [NULL, ...LEAVES.slice(0, 3)].flatMap((other) => [
  (named) => union([named, leaf(other)]),
  (named) => CONTAINERS[0](union([named, leaf(other)])),
])

/**
 * The declarations of some named types, and `count` cases that use them. Each has a type, values that
 * fit it, and others, of which most do not.
 */
export function generateCases(seed, count) {
  let draws = 0
  const sample = (arbitrary, numRuns) =>
    fc.sample(arbitrary, { seed: seed * 1e4 + draws++, numRuns, unbiased: true })
  const named = []
  const declarations = []
  for (let index = 0; index < 16; index++) {
    const name = `T${index}`
    const [drawn] = sample(typesFrom(named.slice(0, 8), index % 3 ? 1 : 0), 1)
    const body = [
      () => object([{ key: 'id', part: drawn }]),
      () => leaf(oneOf(`'on' | 'off${index}'`, "'on'", `'off${index}'`)),
      () => tree(name, drawn),
      () => drawn,
    ][index % 4]()
    declarations.push(`export type ${name} = ${body.text}`)
    named.push(type(name, body.values))
  }
  // Each three are alike but for the type that they name, which is when a build may share their code.
  const alike = SHAPES.flatMap((shape) =>
    sample(fc.shuffledSubarray(named, { minLength: 3, maxLength: 3 }), 1)[0].map(shape),
  )
  const cases = [...alike, ...sample(typesFrom(named, 2), count - alike.length)].map((each) => ({
    type: each.text,
    good: [...new Set(sample(valuesOf(each, false), 3))],
    others: [...new Set(sample(valuesOf(each, true), 5))],
  }))
  return { declarations: declarations.join('\n'), cases }
}
