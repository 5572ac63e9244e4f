import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromiumPath, QUIET_FLAGS } from '../support/chromium.js'
import { run } from '../support/installed.js'
import { createApp } from './app.js'

export const RUN_MS = 300_000

/** Each failure makes Playwright start a new worker and browser, unless the test has expected it. */
export const EXPECT_FAILURES = `test.beforeEach(({}, { title }) => test.fail(title.startsWith('fails')))`

/** Runs a real Playwright in an app, whose serve.js starts a server and sets `APP_URL`. */
export async function runPlaywright(files) {
  const launchOptions = { executablePath: chromiumPath(), args: QUIET_FLAGS }
  const config = `export default {
    globalSetup: './serve.js',
    reporter: [['json', { outputFile: 'results.json' }]],
    timeout: 90_000,
    workers: 1,
    use: {
      baseURL: process.env.APP_URL,
      launchOptions: ${JSON.stringify(launchOptions)},
    },
  }`
  const root = createApp({ ...files, 'playwright.config.js': config })
  const { code } = await run(
    root,
    process.execPath,
    'node_modules/@playwright/test/cli.js',
    'test',
  ).catch((failure) => failure)
  const report = JSON.parse(readFileSync(join(root, 'results.json'), 'utf8'))
  const specsIn = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsIn)]
  const tests = specsIn(report).map(({ title, tests }) => ({ title, ...tests[0].results[0] }))
  return { code, tests, runErrors: report.errors }
}
