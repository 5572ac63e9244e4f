import { afterAll, expect, test } from 'vitest'
import { faultsIn, patternsApp } from './patterns/verdict.js'
import { launchChromium } from '../support/chromium.js'
import { createProject } from '../support/project.js'
import { until } from '../support/until.js'
import { buildApp, serveApp } from '../support/vite.js'

const browser = await launchChromium()
afterAll(() => browser.close())

test("the right action is blamed under Pinia's devtools, which replace a call's `this`", async () => {
  const root = createProject(patternsApp('(window.outcomes = outcomes)'))
  const { url } = await serveApp(root, {})
  const page = await browser.newPage()
  for (const query of ['', '?first']) {
    await page.goto(url + query)
    const outcomes = await until('the outcomes', () => page.evaluate(() => window.outcomes))
    expect(faultsIn(outcomes, ['awaiter']), query).toEqual([])
  }
})

test('the right action is blamed in a minified build', async () => {
  const root = createProject(patternsApp('console.log(JSON.stringify(outcomes))'))
  const { code, run } = await buildApp(root, { production: 'keep' }, { build: { minify: true } })
  expect(code).not.toContain('function load(')
  expect(faultsIn(run(), ['this', 'awaiter'])).toEqual([])
})
