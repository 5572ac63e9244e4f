import { createServer } from 'vite'
import { afterAll, expect, test } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { startApi } from '../replies/api-server.js'
import { launchChromium } from '../support/chromium.js'
import { openDevtools } from '../support/devtools.js'
import { axeFindings, eventually, partsOf, paste } from '../support/panel.js'
import { createProject, removeProjects, writeFiles } from '../support/project.js'

const api = await startApi()
const book = (id, more) => api.url(`/books/${id}`, { id, title: 'Emma', token: 'hunter2', ...more })
const BOOKS = [book(1), book(2, { title: null })]
const WEATHER = [
  { wind: 4, gusts: null },
  { wind: 5, gusts: 9, note: '<b>' },
].map((body) => api.url('/weather', body))

const apiModule = (weatherType) => `export interface Book {
  id: number
  title: string
}
export async function getBook(url: string): Promise<Book> {
  return { ...(await (await fetch(url)).json()) }
}
export async function getWeather(url: string): Promise<${weatherType}> {
  return (await fetch(url)).json()
}`

const root = createProject({
  'tsconfig.json': { compilerOptions: { strict: true } },
  'index.html': '<!doctype html><title>Books</title><script type="module" src="/main.js"></script>',
  'api.ts': apiModule('any'),
  'main.js': `import { getBook, getWeather } from './api.ts'
const [books, weather] = ${JSON.stringify([BOOKS, WEATHER])}
for (const index of [0, 1]) await Promise.all([getWeather(weather[index]), getBook(books[index])])
await (await fetch('/api/missing')).text()
await fetch(${JSON.stringify(api.url('/me', { error: 'No' }, { status: 401 }))})
localStorage.setItem('theme', 'dark')
localStorage.getItem('theme')`,
})
const server = await createServer({
  root,
  configFile: false,
  logLevel: 'silent',
  plugins: [storeguard({ auto: true })],
  optimizeDeps: { include: ['storeguard'] },
  server: { host: '127.0.0.1', port: 0, forwardConsole: false },
})
await server.listen()
const [url] = server.resolvedUrls.local
const browser = await launchChromium()
afterAll(async () => {
  await Promise.all([browser.close(), server.close(), api.close()])
  removeProjects()
})

const ROWS = [
  'GET /api/missing 200 HTML',
  'GET /books/{id} 200 1 violation Book',
  'GET /me 401 failed',
  'GET /weather 200 not checked',
  'localStorage "theme" text',
]

function requestsIn(scope) {
  const rows = scope.getByRole('listbox', { name: 'Requests' }).getByRole('option')
  const details = scope.getByRole('region', { name: 'Request details' })
  return {
    select: (text) => rows.filter({ hasText: text }).click(),
    details: async () => (await details.innerText()).replace(/\s+/g, ' '),
    // Without the count and the time.
    lines: async () =>
      (await rows.allInnerTexts()).map((text) => text.trim().split(/\s+/).slice(1, -1).join(' ')),
  }
}

const page = await browser.newPage({ viewport: { width: 1200, height: 900 } })
const ui = partsOf(page)
const requests = requestsIn(page)

test('lists what the page has read, and shows a body with its fault', async () => {
  await page.goto(url)
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await ui.tab('Requests').click()
  await eventually(requests.lines).toEqual(ROWS)
  expect(await ui.text()).toContain('Checked: 1 of 2')

  await requests.select('/books')
  await eventually(requests.details).toContain('title: null ← expected a string')
  for (const part of [
    'as Book by replies.getBook, 2 times',
    'api.ts:1',
    'GET /books/2',
    'token: ‹masked›',
  ])
    expect(await requests.details()).toContain(part)
  for (const [colorScheme, width] of [
    ['dark', 375],
    ['light', 1200],
  ]) {
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width, height: 900 })
    expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
  }

  await ui.button('replies.getBook: title: expected a string, got null').click()
  await eventually(() => ui.details.innerText()).toContain('GET /books/2 (200)')
  await ui.button('Clear').click()
  await ui.tab('Requests').click()
  await eventually(requests.lines).toContain('GET /books/{id} 200 Book')
})

test('works in the extension', async () => {
  const { panel, close } = await openDevtools(url)
  try {
    await partsOf(panel).tab('Requests').click()
    const inExtension = requestsIn(panel)
    await eventually(inExtension.lines).toEqual(ROWS)
    await inExtension.select('/weather')
    await eventually(inExtension.details).toContain('note: "<b>"')
  } finally {
    await close()
  }
})

test('copies a type for a gap, which ends once the app has that type', async () => {
  await page.getByLabel('Only gaps').check()
  expect(await requests.lines()).toEqual(['GET /weather 200 not checked'])
  await requests.select('/weather')
  await ui.button('Copy type').click()
  await eventually(ui.text).toContain('fits every body seen')
  const type = await paste(page)
  expect(type).toBe(
    'export type WeatherReply = {\n  wind: number\n  gusts: number | null\n  note?: string\n}\n',
  )

  const reloaded = page.waitForEvent('load')
  writeFiles(root, { 'api.ts': type + apiModule('WeatherReply') })
  await reloaded
  await ui.tab('Requests').click()
  expect(await page.getByLabel('Only gaps').isChecked()).toBe(true)
  await page.getByLabel('Only gaps').uncheck()
  await eventually(requests.lines).toContain('GET /weather 200 WeatherReply')
})
