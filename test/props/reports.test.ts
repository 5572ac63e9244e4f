import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { until } from '../support/until.js'
import { openApp, sfc } from './app.js'

const BOOK = "import type { Book } from './types'"
const list = (sizes) =>
  sfc(`${BOOK}\ndefineProps<{ books: Book[]; size?: ${sizes}; pages?: number }>()`)
const FILES = {
  'public/bad.json': [{ id: 'emma', pages: '474' }],
  'src/api.ts': `${BOOK}
export const listBooks = async (): Promise<Book[]> => (await fetch('/bad.json')).json()`,
  'src/BookList.vue': list("'sm' | 'lg'"),
  'src/Shelf.vue': sfc(
    `import BookList from './BookList.vue'\ndefineProps<{ given: any; count?: number }>()`,
    `<BookList v-for="n in count ?? 1" :key="n" :books="given" size="sm" />
<book-list :books="[]" size="xl" v-if="count === 0" />`,
  ),
  'src/Middle.vue': sfc(
    `import BookList from './BookList.vue'\ndefineProps<{ size: 'sm' | 'lg' }>()`,
    '<BookList :books="[]" :size="size" />',
  ),
  'src/Library.vue': sfc(
    `${BOOK}
import { createPinia, defineStore } from 'pinia'
import { ref } from 'vue'
import { listBooks } from './api'
import BookList from './BookList.vue'
const store = defineStore('library', { state: () => ({ books: [] as Book[], size: 'sm' as 'sm' | 'lg' }) })(createPinia())
const loaded = ref<Book[]>([])
Object.assign(window, { store, load: async () => void (loaded.value = await listBooks()) })`,
    `<BookList :books="store.books" :size="store.size" />
<BookList v-for="book in loaded" :books="loaded" :pages="book.pages" />`,
  ),
  'src/PasswordField.vue': sfc(`defineModel<'' | number>()`),
  'src/Login.vue': sfc(`defineProps<{ form: { password: number; age: number } }>()`),
}
const BAD = "[{ id: 'a', pages: '1' }]"
const hasTypes = () => void (window.__storeguard_test__ = true)
const headlines = (rows) => rows.map(({ message }) => message.split('\n')[0])
const echoes = (rows) =>
  rows.map(({ subject, cause }) => [subject, rows.find(({ id }) => id === cause)?.subject])

describe('a bad prop', { timeout: 240_000 }, () => {
  test('names its parent and its declaration, and is told once', async () => {
    const { run, warnings, printed, ask, page } = await openApp(FILES, { init: hasTypes })
    const ours = () => warnings.filter((text) => text.startsWith('[storeguard]'))

    let rows = await run(`void show('Shelf', { given: ${BAD}, count: 1000 })`)
    expect.soft(rows).toMatchObject([
      {
        kind: 'prop',
        subject: 'props.BookList',
        advisory: true,
        count: 1000,
        issues: [{ path: ['books', 0, 'pages'], field: 'src/types.ts#Book.pages' }],
        declaredAt: { file: 'src/types.ts', line: 1 },
        stack: [{ file: expect.stringMatching(/src\/Shelf.vue$/), line: 6, column: 1 }],
      },
    ])
    expect
      .soft(headlines(rows))
      .toEqual(['props.BookList: the prop "books" from src/Shelf.vue:6 does not match Book[]'])
    expect.soft(ours()).toHaveLength(1)
    await until('the terminal', () => printed.length)
    expect.soft(printed[0]).toContain('(src/Shelf.vue:6:1)')
    const drift = await ask({ type: 'drift' })
    expect.soft(drift.types.map(({ id }) => id)).toEqual(['src/types.ts#Book'])

    rows = await run(`void show('Shelf', { given: [], count: 0 })`)
    expect.soft(headlines(rows)).toEqual([expect.stringContaining('"size" from src/Shelf.vue:7')])
    expect.soft(rows[0].declaredAt).toMatchObject({ file: 'src/BookList.vue', line: 3 })

    // An update checks what has changed, and nothing else.
    rows = await run(`(async () => {
      const { set } = show('BookList', { books: [] }), books = ${BAD}
      await set({ books })
      await set({ books, size: 'lg' })
    })()`)
    expect.soft(rows).toMatchObject([{ count: 1, message: expect.stringContaining('from Host') }])

    rows = await run(`void show('BookList', { books: 'none' })`)
    expect.soft(rows).toMatchObject([{ warnedByVue: true }])
    expect.soft(warnings).toEqual([expect.stringContaining('[Vue warn]: Invalid prop')])

    rows = await run(`void show('Middle', { size: 'xl' })`)
    expect.soft(echoes(rows)).toEqual([
      ['props.Middle', undefined],
      ['props.BookList', 'props.Middle'],
    ])

    await page.evaluate(`void show('Library', {})`)
    rows = await run('load()')
    expect.soft(echoes(rows)).toEqual([
      ['replies.listBooks', undefined],
      ['props.BookList', 'replies.listBooks'],
      ['props.BookList', 'replies.listBooks'],
    ])
    for (const write of [`store.size = 'xl'`, `store.books = ${BAD}`]) {
      expect.soft(echoes(await run(`void (${write})`)), write).toEqual([
        ['library', undefined],
        ['props.BookList', 'library'],
      ])
    }

    rows = await run(`void (show('PasswordField', { modelValue: 'hunter2' }),
      show('Login', { form: { password: 'hunter2', age: 'old' } }))`)
    expect.soft(rows).toHaveLength(2)
    expect.soft(JSON.stringify([rows, ours()])).not.toContain('hunter2')

    await ask({ type: 'pin', scope: '', mode: 'throw' })
    rows = await run(`void show('BookList', { books: ${BAD} })`)
    expect.soft(rows).toMatchObject([{ mode: 'warn' }])
    await ask({ type: 'pin', scope: 'props.BookList', mode: 'bypass' })
    expect(await run(`void show('BookList', { books: ${BAD} })`)).toEqual([])
  })

  test('is checked when its types come, and follows edits, fixes and rules', async () => {
    const app = await openApp(FILES, {
      init: () => {
        window.onStart = async () => {
          window.show('BookList', { books: [], size: 'xl' })
          window.show('BookList', { books: [], size: 'lg' })
          const { set } = window.show('BookList', { books: [{ id: 1, pages: 1 }] })
          await set({ books: [] })
          window.show('Login', { form: { password: 1 } }).app.unmount()
        }
      },
    })
    const { rows, write, ask, run, root, page } = app
    const states = async () =>
      (await rows()).map(({ issues, count, mended }) => [issues[0].path.join(), count, mended])
    await until('the rows', async () => (await rows()).length === 3)
    expect(await states()).toEqual([
      ['books,0,id', 1, undefined],
      ['form,age', 1, undefined],
      ['size', 1, undefined],
    ])

    write('src/types.ts', 'export interface Book { id: string | number; pages: number }')
    await until('the mended row', async () => (await rows())[0].mended)
    expect((await states()).slice(1)).toEqual([
      ['form,age', 1, undefined],
      ['size', 1, undefined],
    ])

    const [, login, size] = (await app.guard()).entries
    const post = (body) =>
      page.evaluate(
        async (body) => (await fetch('/__storeguard/fixes', { method: 'POST', body })).json(),
        JSON.stringify(body),
      )
    const { id } = await post({ action: 'preview', targets: size.fixTargets })
    await post({ action: 'apply', id })
    expect(readFileSync(join(root, 'src/BookList.vue'), 'utf8')).toBe(list("'sm' | 'lg' | 'xl'"))
    await until('the fixed row', async () => (await rows())[2]?.mended)

    write('storeguard.ignore.json', { version: 2, rules: [{ ...login.rules[0], kind: 'prop' }] })
    await until('the rule', async () => (await ask({ type: 'rules' })).length)
    expect(await run(`void show('Login', { form: { password: 1 } })`)).toEqual([])
    expect(await run(`void show('Login', { form: { password: 1, age: '' } })`)).toHaveLength(1)
  })

  test('with true, throws in throw mode, and leaves renders and dependencies as they are', async () => {
    const files = {
      ...FILES,
      'src/Quiet.vue': sfc(
        `${BOOK}
import { getCurrentInstance, onRenderTracked, onUpdated } from 'vue'
defineProps<{ books: Book[]; total: number }>()
const { log } = window as any
log.push(Object.keys(getCurrentInstance()!.proxy!.$options).join())
onRenderTracked(({ key }) => log.push(String(key)))
onUpdated(() => log.push('updated'))`,
        '{{ total }}',
      ),
    }
    const play = `(async () => {
      window.log = []
      const books = vue.reactive(${BAD})
      const { set } = show('Quiet', { books, total: 1 })
      books[0].pages = 2
      books.push({})
      await vue.nextTick()
      await set({ books: vue.reactive(${BAD}), total: 2 })
      return log
    })()`
    const plain = await openApp(files, { options: { props: false }, init: hasTypes })
    const expected = await plain.page.evaluate(play)
    expect(await plain.rows()).toEqual([])

    const { page, rows, ask, run } = await openApp(files, {
      options: { props: true },
      init: hasTypes,
    })
    expect(await page.evaluate(play)).toEqual(expected)
    expect((await rows()).map(({ advisory }) => advisory)).toContain(undefined)
    await ask({ type: 'pin', scope: 'props', mode: 'throw' })
    await expect(run(`void show('BookList', { books: ${BAD} })`)).rejects.toThrow(
      'props.BookList: the prop "books"',
    )
  })
})
