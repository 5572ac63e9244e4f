import { fileURLToPath } from 'node:url'
import { build, runnerImport } from 'vite'

const at = (path) => fileURLToPath(new URL(path, import.meta.url))

/** Runs cases in Chromium, each in a fresh context. */
export async function openBrowser() {
  const lib = { entry: at('works.js'), formats: ['iife'], name: 'bench' }
  const define = { 'process.env.NODE_ENV': '"production"' }
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    define,
    build: { lib, write: false, minify: false },
  })
  const { launchChromium } = (await runnerImport(at('../support/chromium.ts'))).module
  const browser = await launchChromium()
  return {
    name: `Chromium ${browser.version()}`,
    async run(work, name) {
      const page = await browser.newPage()
      page.on('pageerror', (error) => console.error(error))
      // Pinia's devtools code reads localStorage, which a blank page lacks.
      await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '' }))
      await page.goto('http://localhost/')
      // Strict, as the modules of an app are.
      await page.addScriptTag({ content: `"use strict";${output[0].code}` })
      const time = await page.evaluate(
        ([work, name]) => globalThis.bench.works[work].cases[name](),
        [work, name],
      )
      await page.close()
      return time
    },
    close: () => browser.close(),
  }
}
