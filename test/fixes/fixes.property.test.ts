// From the compiler's fields to the compiler's verdict: types in many styles are given values that do
// not fit, fixed by what the violations say, and read again.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { startApp } from '../infer/app.js'
import { compileErrors } from '../support/compile-types.js'
import { lie, serveFixes } from './server.js'

const style = fc.record({
  newLine: fc.constantFrom('\n', '\r\n'),
  indent: fc.constantFrom('  ', '\t'),
  quote: fc.constantFrom("'", '"'),
  end: fc.constantFrom('', ';'),
  mark: fc.constantFrom('', '\uFEFF'),
  comment: fc.constantFrom('', ' // é😀 | null', ' /* a: 1 */'),
  union: fc.constantFrom("'a' | 'b'", "'a'|'b'", "\n\t\t| 'a' // A\n\t\t| 'b'", "'a' |\n\t\t'b'"),
})

/** Each has values that fit, and lies: a value, what came in it, and the literal if it is one. */
const typeWith = (union, text) => {
  const nothing = [
    [undefined, 'missing'],
    [null, 'null'],
  ]
  const literal = [text, 'string', text]
  const inList = ([value, ...rest]) => [[value], ...rest]
  return [
    ['string', ['', 'a'], nothing],
    [union, ['a', 'b'], [...nothing, literal]],
    ['Letter', ['a', 'b'], [...nothing, literal]],
    ['Letter[]', [[], ['a', 'b']], [...nothing, inList(literal), [[null], 'null']]],
    [
      '1 | 2 | undefined',
      [1, 2],
      [
        [null, 'null'],
        [-3, 'number', -3],
      ],
    ],
    ['readonly number[][]', [[[1]]], [...nothing, [[null], 'null'], [[[null]], 'null']]],
    ['List<boolean>', [[true]], [...nothing, [[null], 'null']]],
    ['Record<string, number>', [{ a: 1 }], [...nothing, [{ a: null }, 'null']]],
    ['[string, number]', [['a', 1]], [...nothing, [['a', null], 'null']]],
    ['() => void', [() => {}], nothing],
    ['{ a: 1 } & { b: 1 }', [{ a: 1, b: 1 }], nothing],
  ]
}

/** Each declares `Subject`, with the member in it. */
const HOLDERS = [
  (body) => `export interface Subject ${body}`,
  (body) => `export type Subject = ${body}`,
  (body) => `export declare class Subject ${body}`,
  (body) => `interface Base ${body}\nexport interface Subject extends Base { more?: 1 }`,
  (body) =>
    `interface Base<T> ${body.replace('id: number', 'id: T')}\nexport type Subject = Base<number>`,
  (body, key) => `interface Base ${body}\nexport type Subject = Pick<Base, 'id' | '${key}'>`,
  (body) => `interface Base ${body}\nexport type Subject = Omit<Base, 'other'>`,
  (body) => `interface Base ${body}\nexport type Subject = Partial<Base>`,
  (body) => `interface Outer { inner: ${body}[] }\nexport type Subject = Outer['inner'][number]`,
  (body) => `namespace Api { export type Base = ${body} }\nexport type Subject = Api.Base`,
]

const cases = fc
  .record({
    style,
    text: fc.string({ unit: fc.constantFrom(...`xé'"\\\n$`), minLength: 1, maxLength: 4 }),
    key: fc.constantFrom('shelf', 'is-new', 'a.b'),
    holder: fc.constantFrom(...HOLDERS),
    choice: fc.nat(),
  })
  .map(({ style, text, key, holder, choice }) => {
    const types = typeWith(style.union, text)
    const [type, good, lies] = types[choice % types.length]
    const end = style.end + style.comment
    const name = key === 'shelf' ? key : `'${key}'`
    const body = `{\n\tid: number${end}\n\t${name}: ${type}${end}\n\tother?: string${end}\n}`
    const lines = [
      `type Letter = ${style.union}${end}`,
      'type List<T> = T[]',
      holder(body, key),
      '',
    ]
    const source = lines.join('\n').replaceAll('\t', style.indent).replaceAll("'", style.quote)
    const valueWith = (value) => (value === undefined ? { id: 1 } : { id: 1, [key]: value })
    return { source: style.mark + source.replaceAll('\n', style.newLine), good, lies, valueWith }
  })

/** Whether `after` is `before` with nothing but additions, and a semicolon that may have moved. */
function onlyAdds(before, after) {
  let position = 0
  return [...before.replaceAll(';', '')].every(
    (each) => (position = after.indexOf(each, position) + 1),
  )
}

async function start(sources) {
  const files = Object.fromEntries(sources.map((source, index) => [`src/t${index}.ts`, source]))
  const stores = sources.map(
    (_, index) => `export const use${index} = defineStore('s${index}', {
      state: () => ({ list: [] as import('./t${index}').Subject[] }) })`,
  )
  const store = `import { defineStore } from 'pinia'\n${stores.join('\n')}`
  const app = await startApp({ ...files, 'src/stores.ts': store })
  const uses = await app.load('src/stores.ts')
  /** For each value, the fields that it contradicts. */
  async function fieldsAgainst(index, values) {
    uses[`use${index}`]().list = values
    await app.vue.nextTick()
    const issues = app._t.violations().flatMap((violation) => violation.issues)
    app._t.clear()
    return values.map((_, row) =>
      issues.filter(({ path }) => path[1] === row).map(({ field }) => field),
    )
  }
  return { root: app.root, files: Object.keys(files), fieldsAgainst }
}

test('after a fix the file compiles, what came fits, what fitted still does, and all else is as it was', async () => {
  const samples = fc.sample(cases, { seed: 1, numRuns: 60 })
  const before = await start(samples.map(({ source }) => source))
  const targets = []
  for (const [index, { source, lies, valueWith }] of samples.entries()) {
    const fields = await before.fieldsAgainst(
      index,
      lies.map(([value]) => valueWith(value)),
    )
    for (const [row, [, got, literal]] of lies.entries()) {
      const mayLack = got === 'missing' && source.includes('Partial')
      expect(fields[row], source).toHaveLength(mayLack ? 0 : 1)
      targets.push(...fields[row].map((field) => lie(field, got, { literal })))
    }
  }

  const server = await serveFixes({}, { root: before.root })
  const preview = await server.fix(...targets)
  expect(preview.unfixed).toEqual([])
  expect(compileErrors(before.root, before.files, 'bundler', { lib: ['es5'] })).toBe('')
  const fixed = before.files.map((file) => server.read(file))
  const after = await start(fixed)
  for (const [index, { source, good, lies, valueWith }] of samples.entries()) {
    const text = fixed[index]
    const fitting = [...good, ...lies.map(([value]) => value)].map(valueWith)
    const fields = await after.fieldsAgainst(index, [...fitting, { ...valueWith(99), id: null }])
    expect(
      fields.map(({ length }) => length),
      text,
    ).toEqual([...fitting.map(() => 0), 2])

    expect(onlyAdds(source, text), text).toBe(true)
    const otherLines = /^\uFEFF|.*\b(id|other|Subject|type List)\b.*\r?\n/g
    expect(text.match(otherLines)).toEqual(source.match(otherLines))
    expect(/[^\r]\n/.test(text)).toBe(!source.includes('\r'))
  }

  await server.undo(preview)
  expect(before.files.map((file) => server.read(file))).toEqual(samples.map(({ source }) => source))
}, 120_000)
