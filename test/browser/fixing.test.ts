import { appendFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { writeApp } from '../infer/app.ts'
import { launchChromium } from '../support/chromium.ts'
import { openDevtools } from '../support/devtools.ts'
import { axeFindings, eventually, partsOf, paste } from '../support/panel.ts'
import { serveApp } from '../support/vite.ts'

const TYPES = `export type State =
  | 'open'
  | 'shut'

export interface Book {
  shelf: string
  tags: string[]
  state: State
  pages: number
}
`
const FIXED = TYPES.replace("'shut'", "'shut'\n  | 'lost'")
  .replace('shelf', 'shelf?')
  .replace('string[]', '(string | null)[]')
const LYING = { tags: ['old', null], state: 'lost', pages: 1 }

const APP = {
  'index.html':
    '<!doctype html><title>Library</title><script type="module" src="/src/main.ts"></script>',
  'public/books.json': [LYING],
  'src/api/books.ts': `import type { Book } from '../types'
export const listBooks = async (): Promise<Book[]> => (await fetch('/books.json')).json()`,
  'src/types.ts': TYPES,
  'src/client.gen.ts': 'export interface Author {\n  name: string\n}\n',
  'src/main.ts': `import { createPinia, defineStore } from 'pinia'
import { createApp } from 'vue'
import { listBooks } from './api/books'
import type { Author } from './client.gen'
import type { Book } from './types'
interface Loan { days: number }
const pinia = createPinia()
createApp({}).use(pinia)
const useLibrary = defineStore('library', {
  state: () => ({ books: [] as Book[], authors: [] as Author[], loans: [] as Loan[] }),
})
Object.assign(window, { listBooks, library: useLibrary(pinia) })`,
}

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser?.close())

async function serve() {
  const { root } = writeApp(APP)
  const { url } = await serveApp(
    root,
    { auto: true },
    { optimizeDeps: { include: ['vue', 'pinia'] } },
  )
  return { root, url, read: (file = 'src/types.ts') => readFileSync(join(root, file), 'utf8') }
}

async function write(page, state) {
  await page.waitForFunction('window.library')
  await page.evaluate((state) => window.library.$patch(state), state)
}

/** Opens the panel, and in it the preview of the fix for what is wrong with `state`. */
async function previewFix(url, state) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 1000 } })
  onTestFinished(() => page.close())
  const ui = partsOf(page)
  await page.goto(url)
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await write(page, state)
  await ui.rows.first().click()
  await ui.details.getByRole('button', { name: /^Fix/ }).click()
  const dialog = page.getByRole('dialog', { name: /^Fix/ })
  await dialog.locator('.hunk').first().waitFor()
  return { page, ui, dialog }
}

test('Apply mends the row without a reload, and Undo brings the fault back', async () => {
  const { url, read } = await serve()
  const { page, ui, dialog } = await previewFix(url, { books: [LYING] })
  expect(await dialog.locator('.added span:last-child').allTextContents()).toEqual([
    "  | 'lost'",
    '  shelf?: string',
    '  tags: (string | null)[]',
  ])
  expect([read(), await axeFindings(page, 'storeguard-overlay')]).toEqual([TYPES, []])

  await ui.button('Apply').click()
  await eventually(ui.text).toMatch(/Fixed 3 fields in src\/types.ts[^]*Mended\./)
  expect([read(), await page.evaluate('library.books.length')]).toEqual([FIXED, 1])
  expect(await ui.details.getByRole('button', { name: /^Fix/ }).count()).toBe(0)

  await ui.button('Undo').click()
  await eventually(read).toBe(TYPES)
  await eventually(() => ui.rows.filter({ hasNotText: /mended/i }).count()).toBe(1)
  expect(await ui.button('Undo').count()).toBe(0)
})

test('an edit after the preview is kept, and the next preview says what it cannot fix', async () => {
  const { root, url, read } = await serve()
  const { page, ui, dialog } = await previewFix(url, { books: [{ ...LYING, pages: '212' }] })
  appendFileSync(join(root, 'src/types.ts'), '// Mine\n')
  await ui.button('Apply').click()
  await eventually(() => page.getByRole('alert').innerText()).toContain(
    'has changed since the preview',
  )
  expect(await ui.button('Undo').count()).toBe(0)

  await ui.button('Preview again').click()
  await eventually(() => dialog.innerText()).toMatch(/No safe fix\s+Book.pages\s+A string came/)
  await ui.button('Apply').click()
  await eventually(read).toBe(`${FIXED}// Mine\n`)
})

test("a generated file's change is copied, and Escape leads back to the button", async () => {
  const { url } = await serve()
  const { page, ui } = await previewFix(url, { authors: [{ name: null }] })
  expect(await ui.button('Apply').count()).toBe(0)
  await ui.button('Copy the change to src/client.gen.ts').click()
  await page.keyboard.press('Escape')
  await eventually(() => page.locator('button:focus').innerText()).toBe('Fix')
  expect(await paste(page)).toContain('-  name: string\n+  name: string | null')
})

test('Fix all in Drift mends what a reply contradicts, and a second reply is silent', async () => {
  const { url, read } = await serve()
  const page = await browser.newPage({ viewport: { width: 1200, height: 1000 } })
  onTestFinished(() => page.close())
  const ui = partsOf(page)
  await page.goto(url)
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await page.waitForFunction('window.listBooks')
  await page.evaluate('listBooks()')
  await ui.tab('Drift').click()
  await ui.button('Fix all').click()
  await ui.button('Apply').click()
  await eventually(read).toBe(FIXED)
  await eventually(() => ui.button('Fix all').count()).toBe(0)

  await ui.tab('Violations').click()
  await ui.list.getByText(/mended/i).waitFor()
  await page.evaluate(`listBooks().then(() => library.$patch({ loans: [{}] }))`)
  const open = ui.rows.filter({ hasNotText: /mended/i })
  await eventually(() => open.allInnerTexts()).toEqual([expect.stringContaining('days')])
})

test('Undo outlives the reload that a fix causes', async () => {
  const { url, read } = await serve()
  const { page, ui } = await previewFix(url, { loans: [{}] })
  await Promise.all([page.waitForEvent('load'), ui.button('Apply').click()])
  expect(read('src/main.ts')).toContain('days?: number')
  await ui.button('Undo').click()
  await eventually(() => read('src/main.ts')).toBe(APP['src/main.ts'])
})

test('the extension applies a fix, although the page reloads under it', async () => {
  const { url, read } = await serve()
  const { panel, close } = await openDevtools(url, {
    before: (page) => write(page, { loans: [{}] }),
  })
  onTestFinished(close)
  const ui = partsOf(panel)
  await ui.rows.first().click()
  await ui.button('Fix Loan.days').click()
  await ui.button('Apply').click()
  await eventually(ui.text).toMatch(/Fixed 1 field in src\/main.ts[^]*No violations/)
  await ui.button('Undo').click()
  await eventually(() => read('src/main.ts')).toBe(APP['src/main.ts'])
})
