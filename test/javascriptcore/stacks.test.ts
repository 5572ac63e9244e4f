import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { aptInstall, onPath } from '../support/chromium.js'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

/** Safari's JavaScript engine, without the browser. */
function jscPath() {
  const installed = () => process.env.JSC_PATH ?? onPath('jsc')
  if (!installed()) aptInstall('libjavascriptcoregtk-4.0-bin')
  if (!installed()) throw new Error('No jsc could be found or installed. Set JSC_PATH to one.')
  return installed()
}

const APP = `import { _t } from 'storeguard'
  _t.configure({ log: false })
  const calls = {
    value() { _t('integer')('x'); globalThis.done = 1 },
    promise() { _t('integer')(Promise.resolve('x')); globalThis.done = 2 },
    argument() { _t.fn({ args: ['string'] })(() => {})(1); globalThis.done = 3 },
    result() { _t('string')(() => 1)(); globalThis.done = 4 },
  }
  const stacks = {}
  for (const name in calls) {
    calls[name]()
    await null
    stacks[name] = _t.violations()[0].stack.map(({ fn }) => fn)
    _t.clear()
  }
  print(JSON.stringify(stacks))`

test.each([false, true])("a stack has the caller's frame, with minify: %s", async (minify) => {
  const root = createProject({ 'main.js': APP })
  await buildApp(root, { production: 'precompile' }, { build: { minify } })
  const stacks = JSON.parse(execFileSync(jscPath(), ['-m', 'dist/main.js'], { cwd: root }))
  expect(Object.keys(stacks)).toHaveLength(4)
  for (const [caller, functions] of Object.entries(stacks)) expect(functions).toContain(caller)
})
