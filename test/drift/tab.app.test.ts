import { readFileSync } from 'node:fs'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { tsconfig } from '../infer/app.js'
import { launchChromium } from '../support/chromium.js'
import { openDevtools } from '../support/devtools.js'
import { axeFindings, eventually, partsOf, paste } from '../support/panel.js'
import { createProject, writeFiles } from '../support/project.js'
import { buildApp, serveApp } from '../support/vite.js'

const TYPES = `export enum Format { Paper, Audio }
export enum Rights { Read = 1, Lend = 2, Sell = 4 }
export interface Entity { id: number }
export interface Book extends Entity {
  shelf: string
  tags: string[]
  format: Format
  rights: Rights
  added: Date
  hide?: boolean
}`

const book = (change) => ({
  ...{ id: 1, shelf: 'A', tags: [], format: 0, rights: 5, added: '2020-01-01', hidden: false },
  ...change,
})

const FILES = {
  'index.html':
    '<html lang="en"><title>Books</title><script type="module" src="/main.js"></script>',
  'tsconfig.json': tsconfig(),
  'public/books.json': JSON.stringify([
    book({ shelf: undefined, format: 9 }),
    book({ tags: null, added: 'soon' }),
    book({ id: 'ID' }),
  ]).replace('"ID"', '1234567890123456789'),
  'src/types.ts': TYPES,
  'src/api/books.ts': `import type { Book } from '../types'
export async function listBooks(): Promise<Book[]> {
  const books = await (await fetch('/books.json')).json()
  for (const book of books) book.added = new Date(book.added)
  return books
}`,
  'main.js': `import { listBooks } from './src/api/books.ts'
globalThis.listBooks = listBooks`,
}

const browser = await launchChromium()
afterAll(() => browser.close())

test('Drift shows lies and notes, follows an edit without a reload, and exports', async () => {
  const root = createProject(FILES)
  const { url } = await serveApp(root, { auto: true })
  const page = await browser.newPage()
  const ui = partsOf(page)
  const lines = async () => {
    const rows = await page.getByRole('table', { name: 'Drift' }).locator('.finding').all()
    const cellsOf = (row) => row.locator('th, .came, .frequency').allInnerTexts()
    return (await Promise.all(rows.map(cellsOf))).map((cells) => cells.join(' / ').trim())
  }
  await page.goto(url)
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await ui.tab('Drift').click()
  await eventually(ui.text).toContain('Nothing counted yet')

  await page.evaluate('listBooks()')
  const [shelf, ...others] = [
    'shelf: string / missing / 1 of 3',
    'tags: string[] / null / 1 of 3',
    'format: Format / 9, not in the enum / 1 of 3',
    'added: Date / Invalid Date / 1 of 3',
    'hide?: boolean / never seen / 0 of 3',
    'id: number / 1234567890123456800, past 2^53 / 1 of 3',
  ]
  await eventually(lines).toEqual([shelf, ...others])
  expect(await ui.text()).toContain('3 had "hidden", which Book lacks')
  expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])

  await page.evaluate('window.isSamePage = true')
  writeFiles(root, { 'src/types.ts': TYPES.replace('shelf:', 'shelf?:') })
  await eventually(lines).toEqual(others)
  writeFiles(root, { 'src/types.ts': TYPES })
  await eventually(lines).toEqual([shelf, ...others])
  expect(await page.evaluate('window.isSamePage')).toBe(true)

  await page.getByLabel('Notes').uncheck()
  await eventually(lines).toHaveLength(2)
  await ui.button('Copy as Markdown').click()
  const markdown = await paste(page)
  expect(markdown).toContain('| `shelf: string` | `missing` | 1 of 3 | `GET /books.json` |')
  const download = page.waitForEvent('download')
  await ui.button('Save as Markdown').click()
  expect(readFileSync(await (await download).path(), 'utf8')).toBe(markdown)

  await ui.tab('Violations').click()
  const log = page.waitForEvent('download')
  await page.getByRole('button', { name: /^Export/ }).click()
  await page.locator('[type=file]').setInputFiles(await (await log).path())
  await ui.tab('Drift').click()
  await eventually(lines).toEqual([
    'shelf: a string / missing / 1 time',
    'tags: an array / null / 1 time',
  ])
  expect(await page.getByRole('button', { name: /^Fix/ }).count()).toBe(0)
})

test("in the browser's DevTools, Drift has what came before they were opened", async () => {
  const { url } = await serveApp(createProject(FILES), { auto: true })
  const before = (page) => page.waitForFunction('window.listBooks?.()')
  const { panel, close } = await openDevtools(url, { before })
  onTestFinished(close)
  const ui = partsOf(panel)
  await ui.tab('Drift').click()
  await eventually(ui.text).toMatch(/shelf: string\s+missing\s+1 of 3/)
  expect(await ui.button('Fix Book.shelf').count()).toBe(1)
})

test('a production build checks the reply, and has nothing that counts', async () => {
  const { code } = await buildApp(createProject(FILES), { auto: true, production: 'precompile' })
  expect(code).toContain('shelf')
  expect(code).not.toMatch(/unsafe-integer|hasForgotten|Format\.Audio/)
})
