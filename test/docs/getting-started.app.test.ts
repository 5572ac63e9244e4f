import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { run } from '../support/installed.js'
import { createProject, REPOSITORY, writeFiles } from '../support/project.js'
import { serveApp } from '../support/vite.js'

const read = (file) => readFileSync(join(REPOSITORY, file), 'utf8')
const page = read('docs/reference/getting-started.md')
const blocks = (text, language) =>
  Array.from(
    text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)\\n\`\`\``, 'gm')),
    ([, code]) => code,
  )

/** The files that the page has its reader save, in an app such as create-vue makes. */
function createApp() {
  const sources = blocks(page, '(?:ts|vue)').map((code) => [
    /^(?:\/\/|<!--) (\S+)/.exec(code)[1],
    code,
  ])
  return createProject({
    ...Object.fromEntries(sources),
    'public/ships.json': blocks(page, 'json')[0],
    'index.html': '<div id="app"></div><script type="module" src="/src/main.ts"></script>',
    'src/main.ts': `import { createApp } from 'vue'
      import { createPinia } from 'pinia'
      import App from './App.vue'
      createApp(App).use(createPinia()).mount('#app')`,
    'tsconfig.json': {
      compilerOptions: { strict: true, module: 'esnext', moduleResolution: 'bundler', types: [] },
      include: ['src/**/*', 'src/**/*.vue'],
    },
  })
}

test('the first violation is printed once, as the page and the README show it', async () => {
  const { url, printed } = await serveApp(createApp(), { auto: true })
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const tab = await browser.newPage()
  const warnings = []
  tab.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  await tab.goto(url)
  await tab.getByText('Load ships').click()
  await tab.getByText('tern heads 90°').waitFor()

  expect(warnings).toEqual([expect.stringContaining(blocks(page, 'text')[0])])
  await vi.waitFor(
    () => expect(printed).toEqual([expect.stringContaining(blocks(read('README.md'), 'text')[0])]),
    10_000,
  )
})

test('the test fails as the page shows, and passes once its mock is mended', async () => {
  const root = createApp()
  writeFiles(root, {
    'vitest.config.js': `import { storeguard } from 'storeguard/vite'
      export default { plugins: [storeguard({ auto: true })], test: { setupFiles: ['storeguard/vitest'] } }`,
  })
  const runTests = () => run(root, process.execPath, 'node_modules/vitest/vitest.mjs', '--run')
  const { stderr } = await runTests().catch((error) => error)
  expect(stderr).toContain(blocks(page, 'text')[1])

  const spec = 'src/__tests__/App.spec.ts'
  writeFiles(root, { [spec]: readFileSync(join(root, spec), 'utf8').replace("'90'", '90') })
  expect(await runTests()).toContain('1 passed')
})
