// One small app, and one walk through the panel's tabs, for every host of the panel to go through.
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { eventually } from './panel.ts'

/** With CRLF, as Git checks files out on Windows. */
const withCrlf = (text) => text.replaceAll('\n', '\r\n')

/** A library whose server sends one title of two as null. Its code goes into the folder `source`. */
export const libraryIn = (source) => ({
  // Vite knows how to give a line and a column to an editor of this name.
  code: '#!/bin/sh\necho "$@" > "$0.log"',
  'public/books.json': [
    { pages: 212, title: 'Emma' },
    { pages: 90, title: null },
  ],
  [`${source}/library/book.ts`]: withCrlf(`export interface Book {
  pages: number
  title: string
}
`),
  [`${source}/library/shelf.ts`]: withCrlf(`import { defineStore } from 'pinia'
import type { Book } from './book'

async function listBooks(): Promise<Book[]> {
  return (await fetch('/books.json')).json()
}

export const useShelf = defineStore('shelf', {
  state: () => ({ books: [] as Book[] }),
  actions: {
    async load() {
      this.books = await listBooks()
    },
    lend(_days: number) {},
  },
})
`),
})

/** Gives the command of the stand-in editor, for `LAUNCH_EDITOR`. */
export function editorIn(root) {
  chmodSync(join(root, 'code'), 0o755)
  return join(root, 'code')
}

/** A host for `tryTabs`, from Playwright's page and the page or frame that shows the panel. */
export function hostOf(page, scope = page) {
  return {
    inPage: (code) => page.evaluate(code),
    inPanel: (run, argument) => scope.locator('.panel').evaluate(run, argument),
  }
}

/** Runs in the panel, since Playwright cannot reach Firefox's DevTools. Null if nothing matches. */
function act(panel, { selector, name, action, value }) {
  const nameOf = (each) =>
    (each.getAttribute('aria-label') ?? each.innerText).replace(/\s+/g, ' ').trim()
  const element = [...panel.querySelectorAll(selector)].find(
    (each) => each.checkVisibility() && !each.disabled && new RegExp(name).test(nameOf(each)),
  )
  if (!element) return null
  const text = element.innerText.replace(/\s+/g, ' ')
  if (action === 'click') element.click()
  if (action === 'choose') {
    element.value = value
    element.dispatchEvent(new Event('change', { bubbles: true }))
  }
  return text
}

function controlsOf({ inPanel }) {
  const text = () => inPanel((panel) => panel.innerText.replace(/\s+/g, ' '))
  const read = (selector, name) => inPanel(act, { selector, name: name.source })
  async function use(selector, name, action, value) {
    const step = { selector, name: name.source, action, value }
    const attempt = async () =>
      (await inPanel(act, step)) !== null || `No ${selector} named ${name} in: ${await text()}`
    await eventually(attempt).toBe(true)
  }
  return {
    text,
    read,
    tab: (name) => use('[role=tab]', name, 'click'),
    row: (name) => use('[role=option]', name, 'click'),
    button: (name) => use('button', name, 'click'),
    choose: (name, value) => use('select', name, 'choose', value),
  }
}

const REPLY_ROW = /replies\.listBooks/

async function tryEditor(ui, { root, source }) {
  const log = join(root, 'code.log')
  async function expectOpened(position) {
    await eventually(() => readFileSync(log, 'utf8')).toContain(join(root, source, position))
    rmSync(log)
  }
  await ui.row(REPLY_ROW)
  await ui.button(/book\.ts:3$/)
  await expectOpened('library/book.ts:3:3')
  // In an extension, a frame's link leads to the browser's own sources, and a button to the editor.
  await eventually(() => ui.read('[aria-label=Stack]', /./)).toContain('library/shelf.ts:5')
  const inEditor = /^Open shelf\.ts:5 in your editor/
  await ui.button((await ui.read('button', inEditor)) === null ? /shelf\.ts:5$/ : inEditor)
  await expectOpened('library/shelf.ts:5:')
}

async function tryRequests(ui) {
  await ui.tab(/^Requests/)
  await ui.row(/GET \/books\.json 200 .*Book\[\]/)
  await eventually(ui.text).toContain('title: null ← expected a string')
}

async function tryDrift(ui, { canWrite }) {
  await ui.tab(/^Drift/)
  await eventually(() => ui.read('table', /^Drift$/)).toMatch(/title: string null 1 of 2/)
  expect(await ui.read('button', /^Fix Book\.title/)).toEqual(canWrite ? expect.any(String) : null)
}

async function tryIgnoring(ui, { root, source, canWrite, inPage }) {
  const file = join(root, 'storeguard.ignore.json')
  const rules = [{ field: `${source}/library/book.ts#Book.title`, got: 'null' }]
  const savedRules = () => JSON.parse(readFileSync(file, 'utf8')).rules
  await ui.tab(/^Violations/)
  await ui.row(REPLY_ROW)
  await ui.button(/^Ignore$/)
  if (canWrite) await ui.button(/^Save$/)
  else {
    await eventually(() => ui.read('[role=group]', /^Rules$/)).toContain('Book.title')
    expect([await ui.read('button', /^Save$/), existsSync(file)]).toEqual([null, false])
    const shown = await ui.read('[role=group]', /^Rules$/)
    writeFileSync(file, `{ "version": 2, "rules": [${shown}] }`)
  }
  await eventually(ui.text).toContain('No violations')
  expect(savedRules()).toEqual(rules)

  const hits = async () => parseInt((await ui.read('tr', /^Book\.title/))?.match(/\d+ *$/))
  await ui.tab(/^Ignored/)
  await eventually(hits).toBeGreaterThanOrEqual(0)
  const before = await hits()
  await inPage('shelf.load()')
  await eventually(hits).toBeGreaterThan(before)

  if (canWrite) await ui.button(/^Remove the rule for Book\.title/)
  else writeFileSync(file, '{ "version": 2, "rules": [] }')
  await eventually(ui.text).toContain('Nothing is ignored')
  expect(savedRules()).toEqual([])
  await inPage('shelf.load()')
  await ui.tab(/^Violations/)
  await ui.row(/title: expected a string, got null/)
}

async function tryStores(ui, { inPage }) {
  const lend = () =>
    inPage(`(async () => shelf.lend('two'))().then(() => 'returned', (error) => error.name)`)
  await ui.tab(/^Stores/)
  await eventually(() => ui.read('tr', /^books state/)).toContain('Book[]')
  await ui.choose(/shelf\.lend/, 'throw')
  await eventually(lend).toBe('ViolationError')
  await ui.choose(/shelf\.lend/, '')
  await eventually(lend).toBe('returned')
  await ui.tab(/^Violations/)
  await ui.row(/shelf\.lend/)
}

/**
 * Takes an open panel through the editor, Requests, Drift, ignoring and Stores, with no reload. The
 * page has the library's store as `shelf`. `canWrite` is false where Vite takes no edits from it.
 */
export async function tryTabs(host, { root, source = 'src', canWrite = true }) {
  const ui = controlsOf(host)
  await eventually(() => host.inPage('Boolean(window.shelf)')).toBe(true)
  await host.inPage('shelf.load()')
  await ui.tab(/^Violations/)
  for (const step of [tryEditor, tryRequests, tryDrift, tryIgnoring, tryStores])
    await step(ui, { ...host, root, source, canWrite })
}

/** After `tryTabs`: fixes the title's type from Drift, and undoes that. */
export async function tryFix(host, { root, source = 'src' }) {
  const ui = controlsOf(host)
  const read = () => readFileSync(join(root, source, 'library/book.ts'), 'utf8')
  const before = read()
  await ui.tab(/^Drift/)
  await ui.button(/^Fix Book\.title/)
  await ui.button(/^Apply$/)
  await eventually(read).toBe(before.replace('title: string', 'title: string | null'))
  await eventually(() => ui.read('tr', /^title: string/)).toBeNull()
  await ui.button(/^Undo$/)
  await eventually(read).toBe(before)
  await eventually(() => ui.read('tr', /^title: string/)).toContain('null')
}
