import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { run } from '../support/installed.js'
import { eventually, partsOf } from '../support/panel.js'
import { createProject, REPOSITORY, writeFiles } from '../support/project.js'
import { buildApp, serveApp } from '../support/vite.js'
import { blocksIn, filesIn, read } from './pages.js'

const START = 'docs/guide/1-start.md'
const [REPORT, TYPE_ERROR, FAILURE] = blocksIn(START, 'text')
const TERN = { id: 'tern', heading: 90, berth: 'a4' }

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser?.close())

/** The files that the first page has its reader save, in an app such as create-vue makes. */
function createApp(more = {}) {
  return createProject({
    ...filesIn(START),
    'public/ships.json': blocksIn(START, 'json')[0],
    'index.html': '<div id="app"></div><script type="module" src="/src/main.ts"></script>',
    'src/main.ts': `import { createApp } from 'vue'
      import { createPinia } from 'pinia'
      import App from './App.vue'
      createApp(App).use(createPinia()).mount('#app')`,
    'tsconfig.json': {
      compilerOptions: {
        strict: true,
        module: 'esnext',
        moduleResolution: 'bundler',
        types: [],
        skipLibCheck: true,
      },
      include: ['src/**/*', 'src/**/*.vue'],
      exclude: ['src/__tests__'],
    },
    ...more,
  })
}

/** Serves the app, and presses its button. */
async function loadShips(root) {
  const config = { optimizeDeps: { include: ['vue', 'pinia'] } }
  const { url, printed } = await serveApp(root, { auto: true }, config)
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } })
  onTestFinished(() => page.close())
  const warnings = []
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  await page.goto(url)
  await page.getByText('Load ships').click()
  await page.getByText('tern heads 90°').waitFor()
  return { page, printed, warnings }
}

test('the first reply is reported once, Fix mends its type, and the compiler finds the unsafe line', async () => {
  const root = createApp()
  const { page, printed, warnings } = await loadShips(root)
  await eventually(() => warnings).toEqual([expect.stringContaining(REPORT)])
  await eventually(() => printed).toEqual([
    expect.stringContaining(blocksIn('README.md', 'text')[0]),
  ])

  const ui = partsOf(page)
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await ui.tab('Drift').click()
  await ui.button('Fix Ship.berth').click()
  await ui.button('Apply').click()
  const [before, after] = blocksIn(START, 'diff')[1]
    .split('\n')
    .map((line) => line.slice(1))
  await eventually(() => readFileSync(join(root, 'src/api/ships.ts'), 'utf8')).toBe(
    filesIn(START)['src/api/ships.ts'].replace(before, after),
  )

  const checker = join(REPOSITORY, 'node_modules/vue-tsc/bin/vue-tsc.js')
  const { stdout } = await run(root, process.execPath, checker, '--noEmit').catch((error) => error)
  expect(stdout.trim().split('\n')).toEqual([expect.stringContaining(TYPE_ERROR)])
}, 180_000)

test('the test fails as the page shows, and passes once its mock is mended', async () => {
  const root = createApp({
    'vitest.config.js': `import { storeguard } from 'storeguard/vite'
      export default { plugins: [storeguard({ auto: true })], test: { setupFiles: ['storeguard/vitest'] } }`,
  })
  const runTests = () => run(root, process.execPath, 'node_modules/vitest/vitest.mjs', '--run')
  const { stderr } = await runTests().catch((error) => error)
  expect(stderr).toContain(FAILURE)

  const spec = 'src/__tests__/App.spec.ts'
  writeFiles(root, { [spec]: filesIn(START)[spec].replace("'90'", '90') })
  expect(await runTests()).toContain('1 passed')
}, 180_000)

test('a JSDoc tag is checked', async () => {
  const page = 'docs/guide/2-what-is-checked.md'
  const [, listShips] = filesIn(START)['src/api/ships.ts'].split('\n\n')
  const { printed } = await loadShips(
    createApp({
      'src/api/ships.ts': `${filesIn(page)['src/api/ships.ts']}\n${listShips}`,
      'public/ships.json': [TERN, { id: 'fulmar', heading: 400, berth: null }],
    }),
  )
  await eventually(() => printed).toEqual([expect.stringContaining(blocksIn(page, 'text').at(-1))])
})

test('the ignore file silences the null, and a renamed field is reported as the guide shows', async () => {
  const { printed } = await loadShips(
    createApp({
      'storeguard.ignore.json': blocksIn('docs/guide/5-adopting.md', 'json')[0],
      'public/ships.json': [TERN, { id: 'fulmar', bearing: 180, berth: null }],
    }),
  )
  const [shown] = blocksIn('docs/guide/3-reading-a-report.md', 'text')
  await eventually(() => printed).toEqual([expect.stringContaining(shown)])
})

test("a precompiled build's listener sends the cause, and none of the data", async () => {
  const page = 'docs/guide/7-production.md'
  const root = createApp({
    'src/report-violations.js': filesIn(page)['src/report-violations.js'],
    'main.js': `import './src/report-violations.js'
      import { createPinia } from 'pinia'
      import { createApp } from 'vue'
      import { useFleet } from './src/stores/fleet'
      const sent = []
      const sendBeacon = (url, body) => sent.push(JSON.parse(body))
      Object.defineProperty(globalThis, 'navigator', { value: { sendBeacon } })
      globalThis.fetch = async () => Response.json(${blocksIn(START, 'json')[0]})
      createApp({}).use(createPinia())
      useFleet().load().then(() => setTimeout(() => console.log(JSON.stringify(sent))))`,
  })
  const [, options] = /storeguard\((\{.*\})\)/.exec(read(page))
  const built = await buildApp(root, new Function(`return ${options}`)())
  expect(built.run()).toEqual([
    {
      subject: 'replies.listShips',
      kind: 'return',
      faults: [{ path: [1, 'berth'], rule: 'type' }],
    },
  ])
})
