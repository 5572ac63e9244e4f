import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { faultsIn, patternsApp } from '../pinia/patterns/verdict.js'
import { firefoxPath, launchFirefox } from '../support/firefox.ts'
import { createProject } from '../support/project.js'
import { until } from '../support/until.ts'
import { buildApp, serveApp } from '../support/vite.js'

const INSTALL_MS = 600_000
const APP = patternsApp('(window.outcomes = JSON.stringify(outcomes))')

let firefox

beforeAll(() => void firefoxPath(), INSTALL_MS)
beforeAll(async () => {
  firefox = await launchFirefox()
})
afterAll(() => firefox?.close())

async function outcomesAt(url) {
  await firefox.goto(url)
  return JSON.parse(await until('the outcomes', () => firefox.inPage('window.outcomes')))
}

test("the right action is blamed under Pinia's devtools, which replace a call's `this`", async () => {
  const { url } = await serveApp(createProject(APP), {})
  for (const query of ['', '?first'])
    expect(faultsIn(await outcomesAt(url + query), ['last step']), query).toEqual([])
})

test('the right action is blamed in a minified build', async () => {
  const root = createProject({ ...APP, 'public/built.html': APP['index.html'] })
  const { code } = await buildApp(root, { production: 'keep' }, { build: { minify: true } })
  expect(code).not.toContain('function load(')
  const { url } = await serveApp(root, undefined, { publicDir: join(root, 'dist') })
  expect(faultsIn(await outcomesAt(`${url}built.html`), ['this', 'last step'])).toEqual([])
})
