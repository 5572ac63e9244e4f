import { onTestFinished } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { until } from '../support/until.js'
import { serveApp } from '../support/vite.js'
import { tsconfig, writeApp } from '../infer/app.js'

export const sfc = (script, template = '<i />', attributes = '') =>
  `<script setup lang="ts"${attributes}>\n${script}\n</script>\n<template>\n${template}\n</template>`

export const TYPES = `export interface Book { id: string; pages: number }`

/** The page gets Vue, the components, and `show`, which mounts one with props that can be changed. */
const MAIN = `import * as vue from 'vue'
const modules = import.meta.glob(['./*.vue', './*.tsx'], { eager: true })
const components = {}
for (const [path, { default: main, ...named }] of Object.entries(modules))
  Object.assign(components, named, main && { [path.slice(2).replace(/\\..*/, '')]: main })
function show(name, props) {
  const given = vue.shallowRef(props)
  const app = vue.createApp({ name: 'Host', render: () => vue.h(components[name], given.value) })
  app.mount(document.body.appendChild(document.createElement('div')))
  return { app, set: (next) => ((given.value = next), vue.nextTick()) }
}
Object.assign(window, { vue, components, show })
await window.onStart?.()
window.started = true`

export async function openApp(files, { options, init, packages, config } = {}) {
  const app = writeApp(
    {
      'tsconfig.json': tsconfig({
        lib: ['ES2022', 'DOM'],
        jsx: 'react-jsx',
        jsxImportSource: 'vue',
      }),
      'index.html':
        '<link rel="icon" href="data:,"><script type="module" src="/src/main.js"></script>',
      'src/main.js': MAIN,
      'src/types.ts': TYPES,
      ...files,
    },
    packages,
  )
  const served = await serveApp(app.root, { auto: true, overlay: false, ...options }, config)
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const warnings = []
  page.on('console', (message) => {
    if (['warning', 'error'].includes(message.type())) warnings.push(message.text())
  })
  page.on('pageerror', (error) => warnings.push(`thrown: ${error.message}`))
  if (init) await page.addInitScript(init)
  await page.goto(served.url, { timeout: 90_000 })
  await page.waitForFunction(() => window.started, undefined, { timeout: 90_000 })

  const request = (message) =>
    page.evaluate(
      (text) => JSON.parse(window.__STOREGUARD__.request(text)).result,
      JSON.stringify(message),
    )
  const guard = async () => (await request({ type: 'poll', cursors: [] })).guards[0]
  const ask = async (message) => request({ ...message, guard: (await guard()).id })
  const rows = async () => (await guard()).entries.map(({ violation }) => violation)
  await until('the types', async () => (await guard()).typesStatus.state === 'current')

  /** Runs code in the page, and gives the violations that it causes. */
  async function run(code, argument) {
    await ask({ type: 'clear' })
    warnings.length = 0
    await page.evaluate(code, argument)
    return rows()
  }
  async function coverage(name) {
    const { components } = await ask({ type: 'components' })
    return components.find((each) => each.name === name)
  }
  return { ...app, ...served, browser, page, warnings, ask, guard, rows, run, coverage }
}
