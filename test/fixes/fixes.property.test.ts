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
  // To map the stack of each violation would take most of this test's time.
  Reflect.deleteProperty(globalThis, Symbol.for('storeguard.mapFrames'))
  /** For each value of each source's list, the fields that it contradicts. */
  async function fieldsAgainst(lists) {
    lists.forEach((list, index) => (uses[`use${index}`]().list = list))
    await app.vue.nextTick()
    const violations = app._t.violations()
    return lists.map((list, index) => {
      const own = violations.filter(({ subject }) => subject === `s${index}`)
      const issues = own.flatMap((violation) => violation.issues)
      return list.map((_, row) =>
        issues.filter(({ path }) => path[1] === row).map(({ field }) => field),
      )
    })
  }
  return { root: app.root, files: Object.keys(files), fieldsAgainst }
}

test('after a fix the file compiles, what came fits, what fitted still does, and all else is as it was', async () => {
  const samples = fc.sample(cases, { seed: 1, numRuns: 80 })
  const before = await start(samples.map(({ source }) => source))
  const lying = ({ lies, valueWith }) => lies.map(([value]) => valueWith(value))
  const fieldsBefore = await before.fieldsAgainst(samples.map(lying))
  const targets = []
  for (const [index, { source, lies }] of samples.entries()) {
    const fields = fieldsBefore[index]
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
  const fitting = (sample) => [...sample.good.map(sample.valueWith), ...lying(sample)]
  const stillBad = ({ valueWith }) => ({ ...valueWith(99), id: null })
  const fieldsAfter = await after.fieldsAgainst(
    samples.map((sample) => [...fitting(sample), stillBad(sample)]),
  )
  for (const [index, sample] of samples.entries()) {
    const [source, text] = [sample.source, fixed[index]]
    const counts = fieldsAfter[index].map(({ length }) => length)
    expect(counts, text).toEqual([...fitting(sample).map(() => 0), 2])

    expect(onlyAdds(source, text), text).toBe(true)
    const otherLines = /^\uFEFF|.*\b(id|other|Subject|type List)\b.*\r?\n/g
    expect(text.match(otherLines)).toEqual(source.match(otherLines))
    expect(/[^\r]\n/.test(text)).toBe(!source.includes('\r'))
  }

  await server.undo(preview)
  expect(before.files.map((file) => server.read(file))).toEqual(samples.map(({ source }) => source))
}, 120_000)
