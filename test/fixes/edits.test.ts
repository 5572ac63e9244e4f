import { expect, test } from 'vitest'
import { lie, serveFixes, showDiff, unlisted } from './server.js'

const missing = (name, more) => lie(name, 'missing', more)
const nulled = (name, more) => lie(name, 'null', more)

// «…» is what the fix adds, and ‹…› what it takes away.
const before = (text) => text.replace(/«[^»]*»|[‹›]/g, '')
const after = (text) => text.replace(/‹[^›]*›|[«»]/g, '')

test.for([
  [
    'an interface',
    'interface A { a«?»: string« | null»; b: string }',
    missing('A.a'),
    nulled('A.a'),
  ],
  ['a nested literal', 'type A = { b: 1; a: { b«?»: 1 }[] }', missing('A.a.b')],
  ['a result', 'function f(a: { x: 1 }): Promise<{ x«?»: 1 }> {}', missing('f.x')],
  ['a parameter', 'const f = (a: { x«?»: 1 } = y) => {}', missing('f.a.x')],
  ['a variable', 'const v: { x«?»: 1 } = f<{ y«?»: 1 }>()', missing('v.x'), missing('v.y')],
  ['a namespace', 'declare namespace A.B { interface C { d«?»: 1 } }', missing('A.B.C.d')],
  ['namesakes', 'type A =\n| { a: 1 }\n| { a«?»: 2 }', missing('A.a~2', { line: 3 })],
  ['quoted keys', `type A = { 'a.b'«?»: 1; a: 1; 7«?»: 1 }`, missing('A.a.b'), missing('A.7')],
  ['a class', 'class A { readonly a‹!›«?»: string; b«?» = 1 }', missing('A.a'), missing('A.b')],
  [
    'a constructor',
    'class A { constructor(public a«?»: string« | null», b = 1) {} }',
    missing('A.a'),
    nulled('A.a'),
  ],
  [
    'a generic member',
    'interface A<T> { a: T« | null»; b: «(»T« | null)»[] }',
    nulled('A.a'),
    nulled('A.b[]'),
  ],
  ['an assertion', 'const A = { a: [] as string[]« | null» }', nulled('A.a')],
  [
    'an override that stays within its base',
    'type B = { a?: unknown }\ninterface A extends B { a«?»: 1« | null» }',
    missing('A.a'),
    nulled('A.a'),
  ],
  ['a function', 'type A = { a: «(»() => void«) | null» }', nulled('A.a')],
  ['a conditional', 'type A<T> = { a: «(»T extends 1 ? 2 : 3«) | null» }', nulled('A.a')],
  ['undefined', 'type A = { a: string« | null» | undefined }', nulled('A.a')],
  ['a named union, for null', `type S = 'a' | 'b'\ntype A = { a: S« | null» }`, nulled('A.a')],
  [
    'a list and its items',
    'type A = { a: «(»string« | null)»[]« | null» }',
    nulled('A.a'),
    nulled('A.a[]'),
  ],
  ['items of a union', 'type A = { a?: readonly (1 | 2« | null»)[] | null }', nulled('A.a[]')],
  ['items of items', 'type A = { a: Array<Record<string, 1« | null»>> }', nulled('A.a[][]')],
  [
    'an index signature',
    'interface M { [k: string]: 1« | null» }\ntype A = { a: M }',
    nulled('A.a[]'),
  ],
  ['a record of known keys', `type A = { a: Partial<Record<'x', 1« | null»>> }`, nulled('A.a.x')],
  [
    'a tuple',
    'type A = { a: [x: 1, y: 2« | null»]; b: [«(»1« | null)»?, ...«(»2« | null)»[]] }',
    nulled('A.a[1]'),
    nulled('A.b[0]'),
    nulled('A.b[]'),
  ],
  ['a named list', 'type L = «(»string« | null)»[]\ntype A = { a: L }', nulled('A.a[]')],
  ['a generic list', 'type L<T> = T[]\ntype A = { a: L<string« | null»> }', nulled('A.a[]')],
  [
    'literals',
    `type A = { a: "x"|"y"«|"z"|"w"|null» }`,
    nulled('A.a'),
    unlisted('A.a', 'z'),
    unlisted('A.a', 'w'),
  ],
  ['numbers', 'type A = { a: 0 | 1« | -1» | null }', unlisted('A.a', -1)],
  ['the spacing of the file', 'type B = 1|2\ntype A = { a: string«|null» }', nulled('A.a')],
  [
    'a named union, once',
    `type S = 'a' | 'b'« | 'c'»\ntype M<T> = T | null\ntype A = { a: M<S>; b: S[] }`,
    unlisted('A.a', 'c'),
    unlisted('A.b[]', 'c'),
  ],
  [
    'the nearest alias',
    `type S = 'a' | 'b'\nnamespace N { type S = 'a' | 'b'« | 'c'»; type A = { a: S } }`,
    unlisted('N.A.a', 'c'),
  ],
  [
    'two named unions',
    `type S = 'a' | 'b'\ntype T = 'c'\ntype A = { a: S | T« | 'd'» }`,
    unlisted('A.a', 'd'),
  ],
  [
    'text that needs escapes',
    `type A = { a: 'x' | 'y'« | "it's" | '\\'"\\\\\\n\\u003c/script>'» }`,
    unlisted('A.a', "it's"),
    unlisted('A.a', `'"\\\n</script>`),
  ],
  [
    'leading bars',
    `type A = {\n  a:\n    | 'x'\n    | 'y'«\n    | 'z'\n    | null»;\n}`,
    unlisted('A.a', 'z'),
    nulled('A.a'),
  ],
  [
    'comments on members',
    `type A = {\r\n\ta:\r\n\t\t| 1 // one\r\n\t\t| 2‹;› // two«\r\n\t\t| 3;»\r\n}`,
    unlisted('A.a', 3),
  ],
  ['trailing bars', `type A = { a: 1 |\n    2« |» /* two */«\n    3»\n}`, unlisted('A.a', 3)],
  ['trailing bars before null', `type A = { a: 1 |\n  2 |\n  «3 |\n  »null }`, unlisted('A.a', 3)],
  ['a mark and wide characters', '\uFEFF/* é😀 */ type A = { a«?»: 1 } // a: 1', missing('A.a')],
  ['a rename', 'type A = { ‹hide›«hidden»?: 1 }', missing('A.hide', { renameTo: 'hidden' })],
  ['a rename to any text', `type A = { ‹a›«'is-a'»?: 1 }`, missing('A.a', { renameTo: 'is-a' })],
])('mends %s, and undoes that', async ([, text, ...lies]) => {
  const app = await serveFixes({ 'types.ts': before(text) })
  const preview = await app.fix(...lies)
  expect([preview.unfixed, app.read()]).toEqual([[], after(text)])
  await app.undo(preview)
  expect(app.read()).toBe(before(text))
})

test.for([
  ['type A = { a: number }', /A string came .* server or a conversion/, lie('A.a', 'string')],
  ['type A = { a: number }', /A string came/, unlisted('A.a', '')],
  ['type A = { a: number }', /no longer declares/, missing('B.a')],
  ['type A = { a?: 1 }', /optional already/, missing('A.a')],
  ['type M = 1 | null\ntype A = { a: M }', /allows null already/, nulled('A.a')],
  ['type A = { a: 1 | 2 }', /allows 2 already/, unlisted('A.a', 2)],
  [`type A = { kind: 'circle' }`, /tag of a union/, unlisted('A.kind', 'square')],
  [`enum S { A = 'a' }\ntype A = { a: S }`, /S is an enum/, unlisted('A.a', 'b')],
  ['type S = (typeof ALL)[number]\ntype A = { a: S }', /from \(typeof ALL\)/, unlisted('A.a', 'b')],
  ['type A<T> = { a: T }', /type argument T/, unlisted('A.a', 'b')],
  ['type L<T extends string> = T[]\ntype A = { a: L<string> }', /constraint/, nulled('A.a[]')],
  ['type A<T> = { a: T }', /items is not written in T/, nulled('A.a[]')],
  ['type A = { a: 1[] | 2[] }', /several lists/, nulled('A.a[]')],
  ['type L = L | 1\ntype A = { a: L }', /refers to itself/, nulled('A.a')],
  [`type A = { a: Record<'x', 1> }`, /no declaration of its own/, missing('A.a.x')],
  ['const A = z.object({ a: z.string() })', /inferred from a value/, nulled('A.a')],
  ['const A = { a: 1 as const }', /inferred from a value/, nulled('A.a')],
  [
    'interface C { a: 1 }\ninterface B extends C {}\nclass A implements B { a: 1 }',
    /also fit C.a/,
    missing('A.a'),
  ],
  ['type A = { [key: string]: 1; a: 1 }', /index signature of A/, nulled('A.a')],
  ['class A { a = 1 }', /not written out/, nulled('A.a')],
  ['class A { get a(): 1 { return 1 } }', /method or an accessor/, missing('A.a')],
  ['class A { constructor(public a: 1, b: 1) {} }', /before a required one/, missing('A.a')],
  ['class A { a?: 1 }', /changes what the program does/, missing('A.a', { renameTo: 'b' })],
  ['type A = { a?: 1; b: 1 }', /has "b" already/, missing('A.a', { renameTo: 'b' })],
  ['type A =\n| { a: 0 }\n| { a: 1 }', /moved or gone/, missing('A.a~2', { line: 2 })],
  ['type A = { a: 1', /syntax error/, missing('A.a')],
  ['', /no file other.ts/, missing('other.ts#A.a')],
])('offers no fix in %s, and says why', async ([text, reason, target]) => {
  const app = await serveFixes({ 'types.ts': text })
  expect(await app.preview(target)).toEqual({
    fields: 0,
    files: [],
    unfixed: [{ field: target.field, reason: expect.stringMatching(reason) }],
  })
})

test('a rename is never part of a fix of several lies', async () => {
  const app = await serveFixes({ 'types.ts': 'type A = { a?: 1; b: 1 }' })
  const { unfixed } = await app.fix(missing('A.a', { renameTo: 'c' }), missing('A.b'))
  expect(unfixed).toMatchObject([
    { field: 'types.ts#A.a', reason: expect.stringContaining('on its own') },
  ])
  expect(app.read()).toBe('type A = { a?: 1; b?: 1 }')
})

test('a field is found after an edit has moved it, and not the one that took its place', async () => {
  const app = await serveFixes({ 'types.ts': 'type B = { id: 1 }\ntype A = { id: 1 }' })
  await app.fix(missing('A.id', { line: 1 }))
  expect(app.read()).toBe('type B = { id: 1 }\ntype A = { id?: 1 }')
})

test("edits a component's scripts and nothing around them", async () => {
  const text = `\uFEFF<template>a: string 😀</template>\r
<script lang="ts">type S = "a" | "b"« | "c"»</script>\r
<script setup lang="ts">\r\ninterface A { a«?»: S }\r\n</script>`
  const app = await serveFixes({ 'a.vue': before(text) })
  await app.fix(missing('a.vue#A.a'), unlisted('a.vue#A.a', 'c'))
  expect(app.read('a.vue')).toBe(after(text))
})

test('adds a literal to the alias that imports lead to, and counts the uses of that one', async () => {
  const app = await serveFixes({
    'types.ts': `import type { State as S } from '@/models'\ntype A = { a: S }`,
    'src/models/index.ts': `export * from './index'\nexport * from './state.js'`,
    'src/models/state.ts': `type State = 'a' | 'b'\nexport type { State }`,
    'src/view.vue': `<script setup lang="ts">import type * as M from './models'
      let a: M.State, b: M.State[] // State</script>`,
    'src/namesake.ts': 'type State = 1\nlet a: State',
  })
  const { files } = await app.fix(unlisted('A.a', 'c'))
  expect(files).toMatchObject([
    { file: 'src/models/state.ts', uses: [{ name: 'State', places: 3, files: 2 }] },
  ])
  expect(app.read('src/models/state.ts')).toContain(`'a' | 'b' | 'c'`)
})

test('the diff has the changed lines, with two around each', async () => {
  const text = `interface A {\n  a: 1\n  b: 1\n  c: 1\n  d: 1\n  e: 1\n  f:\n    | 1\n    | 2\n}\n`
  const app = await serveFixes({ 'types.ts': text })
  const { files, fields } = await app.preview(missing('A.a'), nulled('A.a'), nulled('A.f'))
  expect([fields, app.read()]).toEqual([2, text])
  expect(showDiff(files[0])).toBe(
    ' interface A {\n-  a: 1\n+  a?: 1 | null\n   b: 1\n   c: 1\n@@\n     | 1\n     | 2\n+    | null\n }',
  )
  expect(files[0].hunks[1].map(({ line }) => line)).toEqual([8, 9, undefined, 10])
})

const SCHEMAS = `
components:
  schemas:
    State: { type: string, enum: [open, shut] }
    Book:
      required: [id, shelf, state]
      properties:
        shelf: { type: string }
        tags: { type: array, items: { type: string } }
        state: { $ref: '#/components/schemas/State' }
`

test.for([
  ['3.0.3', '+nullable: true', '+nullable: true\n+allOf: [{$ref: "#/components/schemas/State"}]'],
  [
    '3.1.0',
    '-type: string\n+type: [string, "null"]',
    '+anyOf: [{$ref: "#/components/schemas/State"}, {type: "null"}]',
  ],
])('shows the change to an OpenAPI %s file, and writes none', async ([version, items, state]) => {
  const app = await serveFixes({ 'api.yaml': `openapi: ${version}${SCHEMAS}` })
  const { id, files, unfixed } = await app.preview(
    missing('api.yaml#Book.shelf'),
    missing('api.yaml#Book.state'),
    nulled('api.yaml#Book.tags[]'),
    unlisted('api.yaml#Book.state', 'lost'),
    nulled('api.yaml#Book.state'),
  )
  expect([id, unfixed, files[0].copyOnly]).toEqual([
    undefined,
    [],
    expect.stringMatching(/schema file/),
  ])
  expect(showDiff(files[0]).split('\n@@\n')).toEqual([
    ' #/components/schemas/Book\n-required: [id, shelf, state]\n+required: [id]',
    ` #/components/schemas/Book/properties/tags/items\n${items}`,
    ' #/components/schemas/State\n-enum: [open, shut]\n+enum: [open, shut, lost]',
    ` #/components/schemas/Book/properties/state\n-$ref: "#/components/schemas/State"\n${state}`,
  ])
})
