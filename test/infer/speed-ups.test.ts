// Whatever spares the compiler work must leave the result as it is.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { Inferrer } from '../../src/infer/inferrer.js'
import { withShortcuts } from '../../src/infer/project/shortcuts.js'
import { removeProjects } from '../support/project.js'
import { installed, tsconfig, TYPESCRIPT, writeApp } from './app.js'
import { CREATE_VUE } from './create-vue.js'
import { DECLARATIONS, EXACT_TYPES, LENIENT_TYPES } from './pairs.js'

vi.mock('../../src/infer/project/shortcuts.js', { spy: true })
afterEach(() => {
  vi.mocked(withShortcuts).mockReset()
  removeProjects()
})

const ts = createRequire(import.meta.url)(TYPESCRIPT)
const inferrerOf = (root) => new Inferrer(ts, root, (warning) => expect.fail(warning))

const TYPES = [...EXACT_TYPES, ...LENIENT_TYPES]
const HELD = `${DECLARATIONS}
  import { defineStore } from 'pinia'
  export const useSetup = defineStore('setup', () => ({
    ${TYPES.map((type, i) => `held${i}: ref<{ inner: ${type} }[]>([]).value.find(() => true)`)}
  }))
  export const useOptions = defineStore('options', {
    state: () => ({ ${TYPES.map((type, i) => `held${i}: [] as { inner: ${type} }[]`)} }),
    getters: { ${TYPES.map((_, i) => `get${i}: (state) => state.held${i}.map((row) => row.inner)`)} },
  })`

const SHAPES = [
  '{ a: number }',
  '{ a: 1 }',
  '{ a?: number }',
  '{ a: string }',
  '{ a: number; b: string }',
  '{ a: Ref<number> }',
  '{ a: { b: number } }',
  '{ a: { b: Ref<number> } }',
  '{ a: ShallowRef<{ b: Ref<number> }> }',
  'Record<string, number>',
]
const PAIRS = SHAPES.flatMap((from, i) => SHAPES.map((to, j) => [`${i}_${j}`, from, to]))
/** How unwrapped types relate decides conditional types, and which members a union keeps. */
const RELATED = `
  import { defineStore } from 'pinia'
  import type { Ref, ShallowRef, UnwrapRef } from 'vue'
  export const useRelated = defineStore('related', { actions: {
    ${PAIRS.map(
      ([name, from, to]) => `
        fits${name}(answer: UnwrapRef<${from}> extends UnwrapRef<${to}> ? 'yes' : 'no') {},
        either${name}: (a: UnwrapRef<${from}>, b: UnwrapRef<${to}>) => [a, b]`,
    )}
  } })`

const byText = (a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b))

/** What each member is checked against, with references spelt out and a cycle as its length. */
function meaningOf({ documents, contracts, keys }) {
  const byUri = new Map(documents.map(({ uri, document }) => [uri, document]))
  function expand(schema, path = []) {
    if (Object(schema) !== schema) return schema
    if (Array.isArray(schema)) return schema.map((each) => expand(each, path))
    const { $ref, ...others } = schema
    const entries = Object.entries(others).map(([key, value]) => [
      key,
      // The compiler lists a union's members in the order in which it first met them.
      ['enum', 'anyOf'].includes(key) ? expand(value, path).sort(byText) : expand(value, path),
    ])
    if (!$ref) return Object.fromEntries(entries)
    if (path.includes($ref)) return path.length - path.indexOf($ref)
    const [uri, pointer] = $ref.slice(1).split('#/')
    const steps = pointer.split('/').map((step) => decodeURIComponent(step).replaceAll('~1', '/'))
    const target = steps.reduce((value, step) => value[step], byUri.get(uri))
    return { ...Object.fromEntries(entries), ...expand(target, [...path, $ref]) }
  }
  const typeOf = ([expression, label]) => [
    expression.includes('#') ? expand({ $ref: `/${expression}` }) : expression,
    label,
  ]
  const spelt = JSON.stringify(contracts, (key, value) => {
    if (!Array.isArray(value)) return value
    if (key === 'args') return value.map((arg) => ({ is: typeOf(arg) }))
    return ['returns', 'rest'].includes(key) || (key === 'type' && value.length === 2)
      ? { is: typeOf(value) }
      : value
  })
  const names = documents.flatMap(({ uri, document }) =>
    Object.keys(document.$defs)
      .filter((name) => !name.includes('.'))
      .map((name) => [`${uri}#${name}`, expand({ $ref: `/${uri}#/$defs/${name}` })]),
  )
  return { contracts: JSON.parse(spelt), names: Object.fromEntries(names), keys }
}

test.each([
  'typescript/lib/lib.dom.d.ts',
  'vue/dist/vue.d.mts',
  '@vue/reactivity/dist/reactivity.d.ts',
  ...['pinia', 'pinia2', 'pinia3'].map((name) => `${name}/dist/pinia.d.ts`),
])('a shortcut applies to %s', (file) => {
  const text = readFileSync(installed(file), 'utf8')
  expect(withShortcuts(`/node_modules/${file.replace(/\d/, '')}`, text)).not.toBe(text)
})

test.each(['pinia', 'pinia2', 'pinia3'])('shortcuts change no check, with %s', (pinia) => {
  const files = { ...CREATE_VUE, 'src/held.ts': HELD, 'src/related.ts': RELATED }
  const { root } = writeApp(files, { pinia: installed(pinia) })
  const short = meaningOf(inferrerOf(root).analysis)
  vi.mocked(withShortcuts).mockImplementation((_name, text) => text)
  const long = meaningOf(inferrerOf(root).analysis)
  expect(Object.keys(short.contracts)).toHaveLength(10)
  // A label names the type that Vue has unwrapped, where it would otherwise spell it out.
  const anyLabel = (_key, value) => (value?.includes?.('Unwrapped<') ? expect.any(String) : value)
  expect(long.contracts).toEqual(JSON.parse(JSON.stringify(short.contracts), anyLabel))
  expect(long.names).toEqual(short.names)
})

/** Makes the edits one by one, and gives for each the stores that were read again. */
function follow(files, edits) {
  const { root, write } = writeApp(files)
  const inferrer = inferrerOf(root)
  return edits.map(([file, from, to]) => {
    const before = inferrer.analysis
    const meant = meaningOf(before)
    write(file, readFileSync(join(root, file), 'utf8').replace(from, to))
    inferrer.changed(join(root, file), 'update')
    const after = inferrer.analysis
    expect(meaningOf(after), to).not.toEqual(meant)
    expect(meaningOf(after), to).toEqual(meaningOf(inferrerOf(root).analysis))
    const keys = Object.keys(after.contracts)
    const reread = keys.filter((key) => after.contracts[key] !== before.contracts[key])
    return reread.map((key) => key.split(' ')[0]).join(' ')
  })
}

test('after each edit of a create-vue app, the analysis means what a fresh one does', () => {
  const reread = follow(CREATE_VUE, [
    ['src/stores/auto.ts', 'ref(0)', "ref('')"],
    ['src/stores/cart.ts', 'times = 1', 'times: 1 | 2'],
    ['src/components/Table.vue', 'title: string', 'title: number'],
    ['src/types.ts', '@minimum 1', '@minimum 2'],
    ['src/stores/lists.ts', 'id: number', 'id: string'],
    ['src/stores/user.ts', 'ref<User | null>', 'ref<User[] | null>'],
    ['env.d.ts', '"dark"', '"dark" | "dim"'],
    ['src/types.ts', 'qty: number', 'qty: number; price: Date'],
  ])
  expect(reread[0]).toBe('auto')
}, 180_000)

test('an edit has only those stores read again that looked into the file', () => {
  const store = (id, head, options) => ({
    [`src/${id}.ts`]: `import { defineStore } from 'pinia'; ${head}
      export const use = defineStore('${id}', ${options})`,
  })
  const files = {
    'tsconfig.json': tsconfig({ lib: ['ES2022'] }),
    'src/types/city.ts': "export interface City { zip: string; size: 'big' }",
    'src/types/index.ts': "export * from './city'",
    'src/types/home.ts': `import type { City } from '.'
      export default interface Home { city: City; rooms: { area: number }[] }`,
    'src/types/person.ts': `import type Home from './home'
      export const Person = 1
      export interface Person { home: Home; mood: Mood }
      export enum Mood { Good = 'good', Bad = 'bad' }
      export type Change = { to: Home } | { away: true }`,
    'src/types/box.ts': `export interface Box<T> { item: T; count: number }
      export function wrap<T>(item: T) { type Local = { item: T }; return { item } as Local }`,
    ...store(
      'holds',
      "import type { Change, Mood, Person } from './types/person'",
      '{ actions: { set(person: Person, mood: Mood, change: Change) {} } }',
    ),
    ...store(
      'digs',
      "import type { City } from './types'",
      `{ state: () => ({ all: [] as City[] }), getters: { zip: (state) => state.all.at(0)?.zip },
        actions: { set(n: City extends { size: 'big' } ? 1 : 2) {} } }`,
    ),
    ...store(
      'lends',
      "import type { Box } from './types/box'; type Side = 'left' | 'right'",
      '{ actions: { set(box: Box<string>, side: Side, more: { n: 1 }) {} } }',
    ),
    ...store(
      'shares',
      "import { wrap, type Box } from './types/box'",
      "{ actions: { set(box: Box<string>, side: 'left' | 'right') { return wrap(1) } } }",
    ),
    ...store(
      'twice',
      'namespace A { export interface Id { a: 1 } }; interface Id { b: 1 }',
      '{ actions: { set(a: A.Id, b: Id) {} } }',
    ),
  }
  const reread = follow(files, [
    ['src/types/city.ts', 'zip: string', 'zip: any'],
    ['src/types/city.ts', "zip: any; size: 'big'", "zip: number; size: 'small'"],
    ['src/types/index.ts', "export * from './city'", 'export interface City { zip: Date }'],
    ['src/types/home.ts', 'area: number', 'area: bigint'],
    ['src/types/person.ts', "'bad'", "'poor'"],
    ['src/lends.ts', 'set(box', 'set(first: { n: 2 }, box'],
    ['src/lends.ts', "'right'", "'top'"],
    ['src/types/box.ts', 'count: number', 'count: string'],
  ])
  const both = 'lends shares'
  expect(reread).toEqual(['digs', 'digs', 'digs', 'holds', 'holds', both, both, both])
}, 180_000)
