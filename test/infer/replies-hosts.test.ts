import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { until } from '../support/until.js'
import { buildApp, serveApp } from '../support/vite.js'
import { writeApp } from './app.js'

const SMALL_APP = {
  'src/types.ts': 'export interface Ship { id: string }',
  'src/api.ts': `import type { Ship } from './types'
    export const byDefault = async (reply: any): Promise<Ship> => structuredClone(reply)`,
  'src/backend/ships.ts': `import type { Ship } from '../types'
    export const included = async (reply: any): Promise<Ship> => structuredClone(reply)`,
  'src/legacy.ts': `import type { Ship } from './types'
    export const parse = (text: string) => JSON.parse(text) as Ship`,
  'main.js': `import { _t } from 'storeguard'
    import { byDefault } from './src/api'
    import { included } from './src/backend/ships'
    import { parse } from './src/legacy'
    _t.configure({ log: false })
    await Promise.all([byDefault({}), included({}), parse('{}')])
    console.log(JSON.stringify(_t.violations().map(({ subject }) => subject).sort()))`,
}

test.each([
  ['precompile', true, ['replies.byDefault', 'replies.parse']],
  ['keep', { include: './src/backend/**', exclude: ['**/legacy.ts'] }, ['replies.included']],
  ['strip', true, []],
])('a build under %s with replies: %j', async (production, replies, subjects) => {
  const { run, code, printed } = await buildApp(writeApp(SMALL_APP).root, { production, replies })
  expect(run()).toEqual(subjects)
  expect(code.includes('storeguard.inferred')).toBe(production !== 'strip')
  // Properties of what tracks payloads and lists requests, which a minifier leaves as they are.
  expect(code).not.toMatch(/searchesLeft|latestJson|storeguard\.patches/)
  expect(printed.filter((text) => text.includes('storeguard]'))).toEqual([])
})

test('a page follows an edited type, and a restarted server uses the saved types', async () => {
  const { root, write } = writeApp({
    ...SMALL_APP,
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `import { _t } from 'storeguard'
      import { byDefault } from './src/api'
      _t.configure({ log: false })
      window.passes = async (reply) => (_t.clear(), await byDefault(reply), !_t.violations().length)
      window.atStart = await passes({ id: 'a' })`,
  })
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  async function start() {
    const served = await serveApp(root, { replies: true, overlay: false })
    await page.goto(served.url, { timeout: 60_000 })
    await page.waitForFunction(() => 'atStart' in window)
    return served
  }
  const passes = (reply) => page.evaluate((given) => window.passes(given), reply)

  const { server } = await start()
  expect([await page.evaluate('atStart'), await passes({ id: 1 })]).toEqual([true, false])
  write('src/types.ts', 'export interface Ship { id: number }')
  await until('the new type', async () => !(await passes({ id: 'a' })))
  expect([await page.evaluate('atStart'), await passes({ id: 1 })]).toEqual([true, true])

  const saved = join(server.config.cacheDir, 'storeguard/types')
  await until('the saved types', () => readFileSync(saved, 'latin1').includes('number'))
  await page.goto('about:blank')
  await server.close()
  await start()
  expect(await page.evaluate('atStart')).toBe(false)
}, 180_000)
