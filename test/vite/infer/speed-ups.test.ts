// Whatever spares the compiler work must leave the result as it is.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { Inferrer } from '../../../src/vite/infer/inferrer.js'
import { withShortcuts } from '../../../src/vite/infer/project/shortcuts.js'
import { removeProjects } from '../../support/project.js'
import { installed, TYPESCRIPT, writeApp } from './app.js'
import { CREATE_VUE } from './create-vue.js'
import { DECLARATIONS, EXACT_TYPES, LENIENT_TYPES } from './pairs.js'

vi.mock('../../../src/vite/infer/project/shortcuts.js', { spy: true })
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

/** What each member is checked against, with references spelt out and a cycle as its length. */
function meaningOf({ documents, contracts, keys }) {
  const byUri = new Map(documents.map(({ uri, document }) => [uri, document]))
  function expand(schema, path = []) {
    if (Object(schema) !== schema) return schema
    if (Array.isArray(schema)) return schema.map((each) => expand(each, path))
    const { $ref, ...others } = schema
    const entries = Object.entries(others).map(([key, value]) => [key, expand(value, path)])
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

test('after each edit, the analysis means what a fresh one does', () => {
  const { root, write } = writeApp(CREATE_VUE)
  const inferrer = inferrerOf(root)
  let before = meaningOf(inferrer.analysis)
  for (const [file, from, to] of [
    ['src/stores/auto.ts', 'ref(0)', "ref('')"],
    ['src/stores/cart.ts', 'times = 1', 'times: 1 | 2'],
    ['src/components/Table.vue', 'title: string', 'title: number'],
    ['src/types.ts', '@minimum 1', '@minimum 2'],
    ['src/stores/lists.ts', 'id: number', 'id: string'],
    ['src/stores/user.ts', 'ref<User | null>', 'ref<User[] | null>'],
    ['env.d.ts', '"dark"', '"dark" | "dim"'],
    ['src/types.ts', 'qty: number', 'qty: number; price: Date'],
  ]) {
    write(file, readFileSync(join(root, file), 'utf8').replace(from, to))
    inferrer.changed(join(root, file), 'update')
    const after = meaningOf(inferrer.analysis)
    expect(after).not.toEqual(before)
    expect(after).toEqual(meaningOf(inferrerOf(root).analysis))
    before = after
  }
}, 180_000)
