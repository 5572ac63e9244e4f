import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { build, createServer } from 'vite'
import { afterAll, expect, test } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { installed, writeApp } from '../infer/app.js'
import { launchChromium } from '../support/chromium.js'
import { axeFindings, eventually, partsOf } from '../support/panel.js'
import { removeProjects } from '../support/project.js'

const TYPES = `export interface Member { name: string; password: string; age: number; nickname: string }`
const app = writeApp(
  {
    'index.html': `<!doctype html><title>Join</title><div id="app"></div><script type="module" src="/src/main.ts"></script>`,
    'src/types.ts': TYPES,
    'src/api/members.ts': `import axios from 'axios'
import type { Member } from '../types'
export const join = (member: Member, plan = 'gold') => axios.post('/members', member, { params: { plan } })`,
    'src/Join.vue': `<script setup lang="ts">
import { reactive } from 'vue'
import { join } from './api/members'
const member = reactive({ name: 'Ann', password: 'hunter-two', age: 30, nickname: 'A' })
function submit() {
  join(member)
}
join({ ...member, age: location.hash.slice(1) as any })
</script>
<template>
  <input v-model="member.age" aria-label="Age" />
  <button @click="submit">Join</button>
  <button @click="join({ ...member, age: 3, nickname: null as any }, 'tin')">Join for less</button>
</template>`,
    'src/main.ts': `import { createApp } from 'vue'\nimport Join from './Join.vue'\ncreateApp(Join).mount('#app')`,
    'read.js': `export { _t } from 'storeguard'`,
    'openapi.json': {
      openapi: '3.1.0',
      paths: {
        '/members': {
          post: {
            parameters: [{ name: 'plan', in: 'query', schema: { enum: ['gold', 'silver'] } }],
            requestBody: {
              content: {
                'application/json': { schema: { properties: { age: { type: 'integer' } } } },
              },
            },
          },
        },
      },
    },
  },
  { axios: installed('axios') },
)
const config = (options) => ({
  root: app.root,
  configFile: false,
  logLevel: 'silent',
  plugins: [vue(), storeguard({ schemas: 'openapi.json', dts: false, ...options })],
})
const served = config({ auto: true })
served.plugins.push({
  name: 'members',
  configureServer: ({ middlewares }) =>
    void middlewares.use('/members', (_request, response) =>
      response.setHeader('content-type', 'application/json').end('{"id":1}'),
    ),
})
const server = await createServer({
  ...served,
  optimizeDeps: { include: ['vue', 'axios', 'storeguard'] },
  server: { host: '127.0.0.1', port: 0, forwardConsole: false },
})
await server.listen()
const browser = await launchChromium()
afterAll(async () => {
  await Promise.all([browser.close(), server.close()])
  removeProjects()
})

const page = await browser.newPage({ viewport: { width: 1200, height: 900 } })
const printed = []
page.on('console', (entry) => printed.push(entry.text()))
page.on('pageerror', ({ message }) => printed.push(`uncaught ${message}`))
const ui = partsOf(page)
// As text, since Vitest would rewrite the import.
const withGuard = (code) => page.evaluate(`import('/read.js').then(({ _t }) => ${code})`)
const rows = () =>
  withGuard(`_t.violations().map((each) =>
    [each.subject, ...each.issues[0].path, each.advisory && 'advisory', each.mended && 'mended'].filter(Boolean).join(' '))`)

test('a call that is made before the types have come is one row, though its route sees it too', async () => {
  const answered = page.waitForResponse(/\/members\?/)
  await page.goto(`${server.resolvedUrls.local[0]}#30`)
  await answered
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await eventually(ui.text).toContain('Join.vue:8')
  expect(await rows()).toEqual(['requests.join age advisory'])
  expect(await ui.text()).toContain('advisory')
})

test("a v-model's string is reported at the caller's line, and is sent even in throw mode", async () => {
  await withGuard(`(_t.clear(), _t.setMode('throw'))`)
  await page.getByLabel('Age', { exact: true }).fill('31')
  const answered = page.waitForResponse(/\/members\?/)
  await page.getByRole('button', { name: 'Join', exact: true }).click()
  expect((await answered).request().postDataJSON().age).toBe('31')
  await eventually(ui.text).toContain('Join.vue:6')
  expect(await rows()).toEqual(['requests.join age advisory'])
})

test('the Requests tab shows what was sent beside what came back, and no password', async () => {
  await withGuard(`_t.clear()`)
  await page.getByRole('button', { name: 'Join for less' }).click()
  await eventually(rows).toEqual([
    'requests.join nickname advisory',
    'requests.POST /members query plan advisory',
  ])
  await ui.tab('Requests').click()
  await page.getByRole('option').filter({ hasText: 'POST /members' }).click()
  const details = page.getByRole('region', { name: 'Request details' })
  const text = async () => (await details.innerText()).replace(/\s+/g, ' ')
  await eventually(text).toMatch(/Sent .*plan: "tin" ← expected .*Received .*id: 1/)
  for (const [colorScheme, width] of [
    ['dark', 375],
    ['light', 1200],
  ]) {
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width, height: 900 })
    expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
  }
  const shown = [await details.textContent(), printed, await withGuard('_t.violations()')]
  expect(JSON.stringify(shown)).not.toMatch(/hunter-two|uncaught/)
})

test('Drift has the lie, and its fix mends the row', async () => {
  await ui.tab('Drift').click()
  await eventually(ui.text).toContain('nickname')
  await page.getByRole('button', { name: /^Fix all/ }).click()
  await page.getByRole('button', { name: /^Apply/ }).click()
  await eventually(() => readFileSync(join(app.root, 'src/types.ts'), 'utf8')).toContain(
    'nickname: string | null',
  )
  await eventually(rows).toContain('requests.join nickname advisory mended')
})

test('a build that keeps its guards has nothing of it', async () => {
  await build(config({ requests: true, production: 'keep' }))
  const folder = join(app.root, 'dist/assets')
  const code = readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join()
  expect(code).toContain('/members')
  expect(code).not.toMatch(/__storeguard|requests\./)
})
