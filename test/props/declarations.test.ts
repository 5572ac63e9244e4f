// Each way to declare props, with values that must pass and values that must not.
import { expect, test } from 'vitest'
import { installed } from '../infer/app.js'
import { openApp, sfc } from './app.js'

const BOOK = "import type { Book } from './types'"
const FILES = {
  'src/BookList.vue': sfc(`${BOOK}\ndefineProps<{ books: Book[]; size: 'sm' | 'lg' }>()`),
  'src/Defaults.vue': sfc(`${BOOK}
interface Props { book?: Book; open?: boolean; label?: string | true; 'row-size'?: 1 | 2 }
const props = withDefaults(defineProps<Props>(), { book: () => ({}) as Book })`),
  'src/Destructured.vue': sfc(`${BOOK}
const { books = [], first } = defineProps<{ books?: Book[]; first: Book | null }>()`),
  'src/Counter.vue': sfc(`${BOOK}
const count = defineModel<number>()
const [book] = defineModel<Book>('book')`),
  'src/Runtime.vue': sfc(`${BOOK}
import type { PropType } from 'vue'
defineProps({
  book: { type: Object as PropType<Book>, default: () => ({}) },
  books: Array as () => Book[],
  title: [String, Number],
  extra: Object,
})`),
  'src/Generic.vue': sfc(
    `${BOOK}
import type { Column, Group } from './table'
defineProps<{
  rows: T[]; groups?: Group<T>[]; pick?: (row: T) => keyof T
  sortBy?: keyof T; key2?: K; columns?: Column<T>[]; chosen?: M extends true ? T[] : T
}>()`,
    undefined,
    ' generic="T extends Book, K extends keyof T, M extends boolean"',
  ),
  'src/table.ts': `export interface Column<T> { key: keyof T }
export interface Group<T> { rows: T[] }`,
  'src/Shape.vue': sfc(
    `defineProps<{ kind: 'dot'; at: [number] } | { kind: 'line'; at: [number, number]; dash?: 1 | 2 }>()`,
  ),
  'src/Live.vue': sfc(`
import type { Component, ComputedRef, CSSProperties, Ref, Slot, VNode, VNodeChild } from 'vue'
import BookList from './BookList.vue'
defineProps<{
  icon?: Component; node?: VNode; child?: VNodeChild; body?: Slot; target?: HTMLElement; css?: CSSProperties
  list?: typeof BookList; count?: Ref<number>; form?: { total: ComputedRef<number>; name: Ref<string> }
}>()`),
  'src/Options.vue': `<script lang="ts">
${BOOK}
import { defineComponent, type PropType } from 'vue'
export default defineComponent({ name: 'Classic', props: { book: Object as PropType<Book> } })
</script><template><i /></template>`,
  'src/rows.tsx': `${BOOK}
import { defineComponent, type PropType } from 'vue'
const shared = { book: { type: Object as PropType<Book>, required: true } } as const
export const Row = defineComponent({ props: shared, setup: (props) => () => <i>{props.book.id}</i> })
export const Cell = defineComponent((props: { book: Book }) => () => <i />, { props: ['book'] })
export const Base = defineComponent({ props: { size: String as PropType<'sm'> }, render: () => null })
export const Wider = defineComponent({ extends: Base, props: { size: String as PropType<'sm' | 'xl'> } })
export const Heir = defineComponent({ extends: Base })`,
}

const GOOD = "{ id: 'a', pages: 1, more: 1 }"
const BAD = "{ id: 'a', pages: '1' }"
/** The component, its props as code, and the subject and path of each issue. */
const CASES = [
  ['BookList', `{ books: [${GOOD}], size: 'sm' }`],
  ['BookList', `{ books: vue.reactive([${GOOD}, ${BAD}]), size: 'lg' }`, 'BookList books.1.pages'],
  ['BookList', `{ books: [], size: 'xl' }`, 'BookList size'],
  ['Defaults', '{}'],
  ['Defaults', `{ book: undefined, label: '' }`],
  ['Defaults', `{ book: ${BAD}, 'row-size': 3 }`, 'Defaults book.pages', 'Defaults rowSize'],
  ['Destructured', '{ first: null }'],
  ['Destructured', `{ first: null, books: [${BAD}] }`, 'Destructured books.0.pages'],
  ['Counter', '{}'],
  ['Counter', `{ modelValue: 1, modelModifiers: { number: true }, book: ${GOOD} }`],
  ['Counter', `{ modelValue: '', book: ${BAD} }`, 'Counter modelValue', 'Counter book.pages'],
  ['Runtime', '{}'],
  ['Runtime', `{ book: null, books: null, title: 1, extra: [] }`],
  ['Runtime', `{ book: ${BAD}, books: [${BAD}] }`, 'Runtime book.pages', 'Runtime books.0.pages'],
  [
    'Generic',
    `{ rows: [${GOOD}], sortBy: 'more', key2: 'more', columns: [{ key: 'more' }], chosen: [${GOOD}] }`,
  ],
  [
    'Generic',
    `{ rows: [${BAD}], groups: [{ rows: [${BAD}] }] }`,
    'Generic rows.0.pages',
    'Generic groups.0.rows.0.pages',
  ],
  ['Shape', `{ kind: 'dot', at: [1] }`],
  ['Shape', `{ kind: 'line', at: [1, 2], dash: 2 }`],
  ['Shape', `{ kind: 'dot', at: ['1'] }`, 'Shape at.0'],
  ['Shape', `{ kind: 'dot', at: [1, 2] }`, 'Shape at'],
  ['Shape', `{ kind: 'arc', at: [1, 2] }`, 'Shape kind'],
  [
    'Live',
    `{ icon: components.BookList, node: vue.h('b'), child: ['a', vue.h('b'), null], body: () => [],
       target: document.body, css: { top: 0 }, list: components.BookList, count: vue.ref(1),
       form: { total: vue.computed(() => console.warn('read')), name: vue.ref('') } }`,
  ],
  [
    'Live',
    `{ icon: () => null, child: 1, form: vue.reactive({ total: vue.computed(() => console.warn('read')), name: vue.ref('') }) }`,
  ],
  ['Options', `{ book: ${GOOD} }`],
  ['Options', `{ book: ${BAD} }`, 'Classic book.pages'],
  ['Row', `{ book: ${BAD} }`, 'Row book.pages'],
  ['Cell', `{ book: ${BAD} }`, 'Cell book.pages'],
  ['Wider', `{ size: 'xl' }`],
  ['Wider', `{ size: 'md' }`, 'Wider size'],
  ['Heir', `{ size: 'xl' }`, 'Base size'],
]

test(
  'props are checked by their full types, however they are declared',
  { timeout: 240_000 },
  async () => {
    const { run, warnings, coverage, printed } = await openApp(FILES, {
      // With the types at hand, each case has its verdict at once.
      init: () => void (window.__storeguard_test__ = true),
    })
    for (const [name, props, ...expected] of CASES) {
      const rows = await run(`void show('${name}', ${props})`)
      const issues = rows.flatMap(({ subject, issues }) =>
        issues.map(({ path }) => `${subject.replace('props.', '')} ${path.join('.')}`),
      )
      expect.soft(issues, `${name} ${props}`).toEqual(expected)
      if (!expected.length) expect.soft(warnings, `${name} ${props}`).toEqual([])
    }
    expect.soft(printed.filter((text) => !text.includes('] props.'))).toEqual([])

    const described = async (name) =>
      (await coverage(name)).props.map(({ name, type, loose = [] }) => [name, type, ...loose])
    expect.soft(await described('Counter')).toEqual([
      ['modelValue', 'number'],
      ['book', 'Book'],
    ])
    expect.soft(await described('Runtime')).toEqual([
      ['book', 'Book'],
      ['books', 'Book[]'],
      ['title', 'Number | String'],
      ['extra', 'Object', 'extra: without PropType, only Vue checks it'],
    ])
    expect(await described('Generic')).toContainEqual([
      'sortBy',
      'keyof T',
      'sortBy: a type that is computed from a type parameter is not checked',
    ])
  },
)

test('a Vapor component runs as it did, and shows as a gap', { timeout: 240_000 }, async () => {
  const script = `${BOOK}\ndefineProps<{ book: Book }>()`
  const files = {
    'src/Quick.vue': sfc(script, '<b>{{ book.id }}</b>', ' vapor'),
    'src/Plain.vue': sfc(script, '<b>{{ book.id }}</b>'),
  }
  const { run, coverage, page, warnings } = await openApp(files, {
    packages: { vue: installed('vue36') },
    init: () => void (window.__storeguard_test__ = true),
  })
  await run(
    `void vue.createVaporApp(components.Quick, { book: () => (${GOOD}) }).mount(document.body)`,
  )
  expect(await page.textContent('b')).toBe('a')
  expect(warnings).toEqual([])
  expect((await coverage('Quick')).gap).toBe('a Vapor component is not checked')
  const rows = await run(`show('Plain', { book: ${GOOD} }).set({ book: ${BAD} })`)
  expect(rows.map(({ subject }) => subject)).toEqual(['props.Plain'])
})
