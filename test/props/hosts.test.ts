import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { writeApp, tsconfig } from '../infer/app.js'
import { createApp } from '../runners/app.js'
import { run } from '../support/installed.js'
import { REPOSITORY } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const page = readFileSync(join(REPOSITORY, 'docs/reference/props.md'), 'utf8')
const blocks = [...page.matchAll(/```vue\n<!-- (\S+) -->\n(.*?)```/gs)]
const EXAMPLES = Object.fromEntries(blocks.map(([, path, code]) => [path, code]))

async function runVitest(options) {
  const plugin = JSON.stringify(join(REPOSITORY, 'node_modules/@vitejs/plugin-vue/dist/index.mjs'))
  const root = createApp({
    ...EXAMPLES,
    'tsconfig.json': tsconfig(),
    'vite.config.js': `import vue from ${plugin}
import { storeguard } from 'storeguard/vite'
export default {
  plugins: [vue(), storeguard(${JSON.stringify(options)})],
  test: { environment: 'jsdom', setupFiles: ['storeguard/vitest'], testTimeout: 60000 },
}`,
    'shelf.test.js': `import { expect, test } from 'vitest'
import { createApp } from 'vue'
import BookShelf from './src/BookShelf.vue'
test('mounts', () => {
  const element = document.createElement('div')
  createApp(BookShelf).mount(element)
  expect(element.textContent).toBe('Emma')
})`,
  })
  return run(root, process.execPath, 'node_modules/vitest/vitest.mjs', 'run').then(
    (output) => ({ status: 'passed', output }),
    ({ stdout, stderr }) => ({ status: 'failed', output: stdout + stderr }),
  )
}

test(
  'with true, the documented example fails a test as the page says',
  { timeout: 240_000 },
  async () => {
    const { status, output } = await runVitest({ props: true })
    expect(status).toBe('failed')
    const documented = /```text\n\[storeguard\] (.*?)\n```/s.exec(page)[1]
    for (const line of documented.split('\n')) expect(output).toContain(line.trim())
  },
)

test('under auto, that test passes', { timeout: 240_000 }, async () => {
  expect(await runVitest({ auto: true })).toMatchObject({ status: 'passed' })
})

test(
  'a build that keeps its guards is the same with and without props',
  { timeout: 240_000 },
  async () => {
    const main = `import BookShelf from './src/BookShelf.vue'\nconsole.log(BookShelf)`
    const { root } = writeApp({ ...EXAMPLES, 'main.js': main })
    const build = async (props) =>
      (await buildApp(root, { auto: true, production: 'keep', props })).code
    const code = await build(true)
    expect(code).toContain('Emma')
    expect(code).toBe(await build(false))
  },
)
