// A page runs ahead of its types. These tests hold the compiler still, to be sure of what comes first.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { until } from '../support/until.js'
import { buildApp, serveApp } from '../support/vite.js'
import { processesFor, tsconfig, writeApp } from './app.js'

const book = (pages) => `export interface Book { id: string; pages: ${pages} }`
const APP = {
  'tsconfig.json': tsconfig({ lib: ['ES2022', 'DOM'] }),
  'index.html': '<link rel="icon" href="data:,"><script type="module" src="/src/main.ts"></script>',
  'public/good.json': [{ id: 'dune', pages: 412 }],
  'public/bad.json': [{ id: 'emma', pages: '474' }],
  'src/types.ts': book('number'),
  'src/api.ts': `import type { Book } from './types'
export const listBooks = async (url: string): Promise<Book[]> => (await fetch(url)).json()`,
  'src/shelf.ts': `import { defineStore } from 'pinia'
import { computed, ref } from 'vue'
import { listBooks } from './api'
import type { Book } from './types'
export const useShelf = defineStore('shelf', () => {
  const books = ref<Book[]>([])
  const sizes = ref<number[]>([])
  const owner = ref<string>((globalThis as any).owner ?? '')
  let loads = 0
  async function load(url: string) {
    books.value = await listBooks(url)
  }
  const title = computed((): string => (globalThis as any).title)
  return { books, sizes, owner, title, load, lend(book: Book) {}, count: (): number => (globalThis as any).count }
})`,
  'src/main.ts': `import { createPinia } from 'pinia'
import { listBooks } from './api'
import { useShelf } from './shelf'
const shelf: any = useShelf(createPinia())
function misbehave() {
  shelf.sizes.push('big')
  setTimeout(() => shelf.sizes.push(2))
  const draft = { id: 'a', pages: true as any }
  shelf.lend(draft)
  draft.pages = 1
  const fine = { id: 'b', pages: 1 as any }
  shelf.lend(fine)
  fine.pages = 'spoilt later'
  return [shelf.title, shelf.count()]
}
Object.assign(window, { shelf, listBooks, misbehave })
;(window as any).onStart?.()`,
}

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

function signal(root, name) {
  for (const id of processesFor(root)) process.kill(id, name)
}

async function open(files = {}, { init, server } = {}) {
  const app = writeApp({ ...APP, ...files })
  const served = await serveApp(app.root, { auto: true, overlay: false }, { server })
  const page = await browser.newPage()
  onTestFinished(async () => {
    signal(app.root, 'SIGKILL')
    await page.close()
  })
  if (init) await page.addInitScript(init)
  await page.goto(served.url, { timeout: 60_000 })
  await page.waitForFunction(() => window.shelf)

  const guard = () =>
    page.evaluate(
      () =>
        JSON.parse(window.__STOREGUARD__.request('{"type":"poll","cursors":[]}')).result.guards[0],
    )
  const status = async () => (await guard()).typesStatus
  const reaches = (state) => until(state, async () => (await status()).state === state)
  const rows = async () => (await guard()).entries.map(({ violation }) => violation)
  const told = () => served.printed.filter((text) => /types/i.test(text) && !text.includes('\n'))
  return { ...app, ...served, page, status, reaches, rows, told }
}

describe.skipIf(process.platform === 'win32')('a page', { timeout: 180_000 }, () => {
  test('starts without its types, and checks on their arrival what it has met, at its lines', async () => {
    const { page, rows, reaches, printed } = await open(undefined, {
      init: () => {
        window.owner = 7
        window.onStart = () => {
          const { result } = JSON.parse(
            window.__STOREGUARD__.request('{"type":"poll","cursors":[]}'),
          )
          window.atStart = result.guards[0].typesStatus
          window.misbehave()
          window.loaded = window.shelf.load('/bad.json')
        }
      },
    })
    expect(await page.evaluate('atStart')).toMatchObject({
      state: 'reading',
      reading: ['src/shelf.ts', 'src/main.ts'],
    })
    await page.evaluate('loaded')
    await reaches('current')

    const causes = () =>
      printed.map((text) => [
        /\] (.*?) (is|does) not/.exec(text)?.[1],
        /at .*?(src\/\S+:\d+):/.exec(text)?.[1],
      ])
    await expect
      .poll(() => causes().sort(), { timeout: 20_000 })
      .toEqual([
        ['replies.listBooks: the reply', 'src/shelf.ts:11'],
        ['shelf.count: the result', 'src/main.ts:14'],
        ['shelf.lend: argument 1', 'src/main.ts:9'],
        ['shelf.title: the getter', 'src/shelf.ts:5'],
        [`shelf: the state's "owner"`, 'src/shelf.ts:5'],
        [`shelf: the state's "sizes"`, 'src/main.ts:6'],
      ])
    const all = await rows()
    expect(all.filter(({ cause }) => cause).map(({ subject }) => subject)).toEqual(['shelf'])
    expect(all.map(({ count }) => count)).toEqual(all.map(() => 1))
    expect(all.find(({ kind }) => kind === 'argument').message).toContain('got true')
    expect(all.find(({ message }) => message.includes('"owner"')).origin.kind).toBe('initial')
  })

  test('checks a reply that comes during an edit, and its state and replies after one', async () => {
    const { root, write, page, rows, reaches, status } = await open()
    await reaches('current')
    const live = async () =>
      (await rows())
        .filter(({ mended, cause }) => !mended && !cause)
        .map(({ issues }) => issues[0].message)

    signal(root, 'SIGSTOP')
    write('src/types.ts', `// Edited\n${book('number')}`)
    await reaches('reading')
    await page.evaluate(() => window.shelf.load('/bad.json'))
    await page.evaluate(() =>
      Array.from({ length: 40 }, () => window.shelf.lend({ id: '', pages: 1 })),
    )
    expect(await rows()).toEqual([])
    signal(root, 'SIGCONT')
    await reaches('current')
    expect(await live()).toEqual([expect.stringContaining('expected a number, got "474"')])
    expect((await status()).skipped).toBe(30)

    write('src/types.ts', book('number | string'))
    await expect.poll(live, { timeout: 40_000 }).toEqual([])
    expect((await rows()).map(({ mended }) => mended)).toEqual([true, true])

    write('src/types.ts', book('string; isbn: string'))
    await expect.poll(live, { timeout: 40_000 }).toEqual([expect.stringContaining('missing')])
    expect((await rows()).findLast(({ cause }) => !cause).subject).toBe('replies.listBooks')

    write('src/types.ts', book('string; year: number'))
    const causes = async () => (await rows()).filter(({ mended, cause }) => !mended && !cause)
    await expect
      .poll(causes, { timeout: 40_000 })
      .toMatchObject([{ subject: 'replies.listBooks', issues: [{ path: [0, 'year'] }], count: 1 }])

    write('src/types.ts', book('number'))
    await expect.poll(live, { timeout: 40_000 }).toEqual([expect.stringContaining('"474"')])
  })

  test('and the terminal are told of each outage, and of each recovery', async () => {
    vi.stubEnv('STOREGUARD_TYPES_TIMEOUT', '12')
    const { root, write, page, rows, reaches, status, told } = await open()
    await reaches('current')
    async function expectOutage(cause, files) {
      await reaches('unavailable')
      expect((await status()).problems).toEqual([{ cause: expect.stringMatching(cause), files }])
      expect(told().at(-1)).toMatch(/Not all types are checked in src\/api.ts.* and src\/shelf.ts/)
      await page.evaluate(() => window.listBooks('/good.json'))
      write('src/types.ts', book('number'))
      await reaches('current')
      expect(told().at(-1)).toContain('All types are checked again')
    }

    write('src/types.ts', 'export interface Book { id: number; pages: (')
    await expectOutage('src/types.ts:1 has a syntax error', ['src/api.ts', 'src/shelf.ts'])
    rmSync(join(root, 'src/types.ts'))
    await reaches('unavailable')
    expect((await status()).problems.map(({ cause }) => cause).join()).toContain(
      'cannot find "./types"',
    )
    write('src/types.ts', book('number'))
    await reaches('current')

    signal(root, 'SIGSTOP')
    const stalled = processesFor(root)
    write('src/types.ts', book('1'))
    await reaches('unavailable')
    for (const id of processesFor(root)) if (stalled.includes(id)) process.kill(id, 'SIGKILL')
    await expectOutage('not answered for 12 s', ['src/api.ts', 'src/main.ts', 'src/shelf.ts'])

    for (const time of [1, 2]) {
      signal(root, 'SIGKILL')
      write('src/types.ts', `// ${time}\n${book('number')}`)
      await until(
        'a restart',
        () => told().filter((text) => /started again/.test(text)).length === time,
      )
      await reaches('current')
    }
    expect(await rows()).toEqual([])
    await page.evaluate(() => window.listBooks('/bad.json'))
    expect(await rows()).toHaveLength(1)
  })

  test('waits for its types if the panel has stored throw mode', async () => {
    const { page } = await open(undefined, {
      init: () => {
        const pinned = [{ scope: '', mode: 'throw' }]
        sessionStorage.setItem('storeguard:modes:_t', JSON.stringify({ version: 1, pinned }))
        window.onStart = () => {
          try {
            window.shelf.lend({})
          } catch ({ name }) {
            window.thrown = name
          }
        }
      },
    })
    expect(await page.evaluate('window.thrown')).toBe('ViolationError')
  })

  test('gets its types where the socket does not get through', async () => {
    const { page, rows, reaches } = await open(undefined, {
      init: () => void (window.WebSocket = class extends EventTarget {}),
    })
    await page.evaluate(() => window.listBooks('/bad.json'))
    await reaches('current')
    expect(await rows()).toHaveLength(1)
  })
})

test('a build fails if the compiler stalls', async () => {
  vi.stubEnv('STOREGUARD_TYPES_TIMEOUT', '0.01')
  const { root } = writeApp({ ...APP, 'main.js': "import './src/shelf'" })
  await expect(buildApp(root, { auto: true, production: 'keep' })).rejects.toThrow(
    /Types cannot be checked.*has not answered.*STOREGUARD_TYPES_TIMEOUT/,
  )
})
