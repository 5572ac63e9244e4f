// What the pairs cannot show: messages, tags, and types that the compiler and the guard see differently.
import fc from 'fast-check'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { startApp } from './app.js'

const many = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n')

const PACKAGES = {
  'vue-router': {
    'package.json': { name: 'vue-router', types: 'index.d.ts' },
    'index.d.ts': `export interface Route { fullPath: string; query: Record<string, string>; matched: RouteRecord[] }
      export interface RouteRecord { path: string; beforeEnter?: () => void; component?: () => object }
      export interface Router { base: string; push(to: string): void }`,
  },
  themes: {
    'package.json': { name: 'themes', types: 'index.d.ts' },
    'index.d.ts': `export interface Theme { ${many(80, (n) => `part${n}?: Part${n}`)} }
      ${many(80, (n) => `interface Part${n} { ${many(100, (key) => `color${key}?: string`)} }`)}`,
  },
}

const TYPES = `export enum Status { Open, Done }
export interface Tab {
  title: string
}
export class Pin {
  lat = 0
  id!: number
  private secret = 1
  get label(): string { throw new Error('A getter was run.') }
}
/** @format email */
export type Email = string
export interface Page<T> { items: T[] }
export interface Contact {
  /** @format email */
  all?: string[]
  /** @pattern /^[a-z]+$/ */
  slug?: string
  /** @pattern /^[a-z]+$/i */
  nick?: string
  /** @minLength 3 */
  age?: number
  pair?: [name: string, email: Email, ...others: Email[]]
  byEmail?: Map<Email, number>
  page?: Page<Email>
}`

const STORE = `import { useDebounceFn } from '@vueuse/core'
import { defineStore } from 'pinia'
import type { Theme } from 'themes'
import { computed, ref, type Ref } from 'vue'
import type { Route, Router } from 'vue-router'
import type { Contact, Email, Pin, Status, Tab } from './types'
export const useAll = defineStore('all', () => {
  const tabs = ref<Tab[]>([])
  const owner: Ref<Email | null> = ref(null)
  return {
    tabs, owner,
    groups: computed(() => ({ open: tabs.value, first: tabs.value.at(0) })),
    search: useDebounceFn(async (text: string) => text.length, 1),
    pin(pin: Pin) {}, contact(contact: Contact) {}, order(id: \`order-\${number}\`) {},
    route(route: Partial<Route>) {}, router(router: Router) {}, theme(theme: Theme) {},
    count(counts: Record<Status, number>) {}, label(labels: Record<number, string>) {},
  }
})`

const cleanUps = []
let app, module, store

beforeAll(async () => {
  const installed = Object.entries(PACKAGES).flatMap(([name, files]) =>
    Object.entries(files).map(([path, text]) => [`node_modules/${name}/${path}`, text]),
  )
  const files = { 'src/types.ts': TYPES, 'src/store.ts': STORE, ...Object.fromEntries(installed) }
  app = await startApp(files, { onEnd: (cleanUp) => cleanUps.push(cleanUp) })
  module = await app.load('src/store.ts')
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))
beforeEach(() => {
  app.createGuardedPinia()
  store = module.useAll()
})

/** The paths of the issues that an action's argument has. */
function pathsFor(action, value) {
  store[action](value)
  const issues = app._t.violations().flatMap(({ issues }) => issues)
  app.take()
  return issues.map(({ path }) => path.slice(1).join('.'))
}

test("the public fields of the app's class are checked, and no getter is run", async () => {
  const { Pin } = await app.load('src/types.ts')
  expect(pathsFor('pin', Object.assign(new Pin(), { secret: 'x' }))).toEqual([])
  expect(pathsFor('pin', {})).toEqual(['lat'])
  expect(pathsFor('pin', Object.assign(new Pin(), { lat: 'north', id: 'a' }))).toEqual([
    'lat',
    'id',
  ])
  expect(app.coverage('all').pin.loose).toEqual(['Pin: only the public fields are checked'])
})

test("a package's type has its data fields checked, unless it is a live object", () => {
  expect(pathsFor('route', { fullPath: 7 })).toEqual(['fullPath'])
  expect(pathsFor('route', { matched: [{ path: 1 }] })).toEqual(['matched.0.path'])
  expect(pathsFor('route', { matched: [{ component: 'by name' }] })).toEqual([])
  expect(pathsFor('router', { base: 1 })).toEqual([])
  expect(pathsFor('router', 'text')).toEqual([''])
})

test("a package's huge type is checked to a bounded size, and marked as loose", () => {
  expect(pathsFor('theme', { part0: { color0: 1 }, part79: 'red' })).toEqual([
    'part0.color0',
    'part79',
  ])
  expect(pathsFor('theme', { part79: { color0: 1 } })).toEqual([])
  expect(app.coverage('all').theme.loose[0]).toContain('checked only in part')
})

test('a tag applies to the items of a list, and inside tuples and maps', () => {
  const good = 'a@example.com'
  expect(pathsFor('contact', { all: [good], slug: 'abc', pair: ['Ada', good, good] })).toEqual([])
  expect(pathsFor('contact', { all: [good, 'x'], slug: 'A' })).toEqual(['all.1', 'slug'])
  expect(pathsFor('contact', { pair: ['Ada', 'x', good, 'y'] })).toEqual(['pair.1', 'pair.3'])
  expect(pathsFor('contact', { byEmail: new Map([['x', 1]]) })).toHaveLength(1)
})

test('a tag that cannot apply is told of', () => {
  expect(pathsFor('contact', { nick: 'ABC', age: 1, page: { items: ['x'] } })).toEqual([])
  expect(app.warnings).toEqual([
    expect.stringMatching(/"@pattern \S+i" in .* is ignored: @pattern takes no flags/),
    expect.stringMatching(/"@minLength 3" in .* is ignored: .* a string/),
    expect.stringMatching(/tags of Email do not apply inside Page<Email>/),
  ])
})

test('a numeric index signature covers the key of any number, and no other spelling', () => {
  const numbers = [
    ...[
      0,
      -1,
      0.5,
      1234567890123456,
      2 ** 53,
      1e20,
      1e21,
      1e-6,
      1e-7,
      0.1 + 0.2,
      -1 / 3,
      1e10 + 0.5,
    ],
    ...[Number.MAX_VALUE, Number.MIN_VALUE, -Infinity, NaN],
    ...fc.sample(fc.oneof(fc.double(), fc.float(), fc.maxSafeInteger()), { seed: 1, numRuns: 150 }),
  ]
  expect(numbers.filter((key) => !pathsFor('label', { [key]: 1 }).length)).toEqual([])

  const others = [
    '01',
    '-0',
    '+1',
    '1.0',
    '.5',
    '1e3',
    '1e21',
    '1e+20',
    '1e-6',
    '0.0000001',
    ' 1',
    '',
  ]
  const tooLong = ['1234567890123456789', '0.123456789012345678', `1${'0'.repeat(21)}`]
  const labels = Object.fromEntries([...others, ...tooLong].map((key) => [key, 1]))
  expect(pathsFor('label', labels)).toEqual([])
})

test('a template literal type is reported by its name', () => {
  store.order('order-abc')
  const [, issue] = app.take()[0].split('\n')
  expect(issue).toContain('`order-${number}`')
})

test('a debounced action may drop a call', async () => {
  expect(await Promise.all([store.search('a'), store.search('ab')])).toEqual([undefined, 2])
  expect(app.take()).toEqual([])
  await store.search(1)
  expect(app.take()).toEqual([expect.stringContaining('argument 1 is not a string')])
})

test('types are labelled as they are written', () => {
  const { tabs, owner, groups } = app.coverage('all')
  expect([tabs.type, owner.type, groups.type]).toEqual([
    'Tab[]',
    'Email | null',
    '{ open: Tab[]; first: Tab | undefined }',
  ])
})

test("schemas say where a property is declared, and name an enum's keys", () => {
  const documents = app._t[Symbol.for('storeguard.core')].resolver.documents()
  const { Tab } = [...documents].find(([uri]) => uri.endsWith('src/types.ts'))[1].$defs
  expect(Tab['x-declaredAt']).toEqual({ file: 'src/types.ts', line: 2, column: 18 })
  expect(Tab.properties.title['x-declaredAt']).toMatchObject({
    file: 'src/types.ts',
    line: 3,
    column: 3,
  })
  expect(JSON.stringify([...documents])).toContain(
    '"x-keyNames":{"0":"Status.Open","1":"Status.Done"}',
  )
})
