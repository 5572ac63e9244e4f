import { writeFile } from 'node:fs/promises'
import {
  test as base,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type PlaywrightWorkerArgs,
  type PlaywrightWorkerOptions,
  type TestInfo,
  type TestType,
} from '@playwright/test'
import { toLogFile } from '../../devtools/panel/model/log-writer.js'
import type { Row } from '../../devtools/panel/model/row.js'
import type { Violation } from '../../report/violation.js'
import { noGuardFailure, originalViolation, typesFailure, violationFailure } from './failures.js'
import { PageWatcher } from './page-watcher.js'

/** For a test that expects a violation. */
export interface StoreguardFixture {
  /** What all pages of the test have reported, closed ones too, with stacks at original lines. */
  violations(): Promise<Violation[]>
  /** Forgets them, so that they do not fail the test. */
  clear(): Promise<void>
}

interface TestFixtures {
  storeguard: StoreguardFixture
  /** Whether a test fails if it loads pages and none of them has a guard. Default: true. */
  requireGuard: boolean
}

interface WorkerFixtures {
  _storeguardWatcher: PageWatcher
}

/** Written out, since an inferred type would name our internals and packages that users may lack. */
type GuardedTest = TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & TestFixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
>

const LOG_NAME = 'storeguard-log'

/** A test's verdict is taken twice: before its context closes, and at its very end. */
const toldOfTypes = new WeakSet<TestInfo>()

/** Takes all that has been reported so far, from our log and from those of the pages. */
async function takeRows(watcher: PageWatcher): Promise<Row[]> {
  await watcher.refresh()
  const rows = await watcher.log.take()
  if (rows.length) await watcher.clearPages()
  return rows
}

async function failOnViolations(watcher: PageWatcher, testInfo: TestInfo): Promise<void> {
  const rows = await takeRows(watcher)
  if (!rows.length) return
  // A fixture that ends after the context may cause more, and those get a file of their own.
  const earlier = testInfo.attachments.filter(({ name }) => name === LOG_NAME).length
  const path = testInfo.outputPath(`${LOG_NAME}${earlier ? `-${earlier + 1}` : ''}.json`)
  await writeFile(path, JSON.stringify(toLogFile({ rows, dropped: 0 })))
  testInfo.attachments.push({ name: LOG_NAME, path, contentType: 'application/json' })
  throw violationFailure(
    rows,
    `If the test expects this, await storeguard.clear() once it has made its assertions. The panel can import the attached ${LOG_NAME}.`,
  )
}

/** A test must not pass for want of types. */
async function takeVerdict(watcher: PageWatcher, testInfo: TestInfo): Promise<void> {
  await failOnViolations(watcher, testInfo)
  const problem = watcher.typesProblem({ hasFailed: testInfo.status !== 'passed' })
  if (problem && !toldOfTypes.has(testInfo)) {
    toldOfTypes.add(testInfo)
    throw typesFailure(problem)
  }
}

/**
 * Playwright's `test`, which also fails if a guard in any of the test's pages finds a violation.
 *
 * @example
 * test('refuses a bad coupon', async ({ page, storeguard }) => {
 *   await page.goto('/cart?coupon=5')
 *   expect(await storeguard.violations()).toHaveLength(1)
 *   await storeguard.clear()
 * })
 */
export const test: GuardedTest = base.extend<TestFixtures, WorkerFixtures>({
  requireGuard: [true, { option: true }],

  _storeguardWatcher: [
    // eslint-disable-next-line no-empty-pattern -- Playwright demands the pattern
    async ({}, use) => {
      const watcher = new PageWatcher()
      await use(watcher)
      const strays = [...watcher.strays, ...(await takeRows(watcher))]
      if (strays.length) {
        throw violationFailure(
          strays,
          'This happened outside any test, as in beforeAll or afterAll, so it fails the run.',
        )
      }
    },
    { scope: 'worker', box: true },
  ],

  browser: [
    async ({ browser, _storeguardWatcher: watcher }, use) => {
      watcher.watchBrowser(browser)
      await use(browser)
    },
    { scope: 'worker', box: true },
  ],

  // It depends on no page or browser, so that a test which needs none starts none.
  storeguard: [
    async ({ _storeguardWatcher: watcher, requireGuard }, use, testInfo) => {
      watcher.strays.push(...(await takeRows(watcher)))
      watcher.takeVisited()
      watcher.log.takeGuardStatus()
      watcher.forgetTypesProblem()

      await use({
        async violations() {
          await watcher.refresh()
          return (await watcher.log.read()).map(originalViolation)
        },
        async clear() {
          await takeRows(watcher)
        },
      })

      await takeVerdict(watcher, testInfo)
      const visited = watcher.takeVisited()
      const status = watcher.log.takeGuardStatus()
      // A test that has failed already may never have got as far as the app.
      if (requireGuard && testInfo.status === 'passed' && visited.length && status !== 'checking')
        throw noGuardFailure(status, visited)
    },
    { auto: true },
  ],

  context: async ({ context, _storeguardWatcher: watcher }, use, testInfo) => {
    // A project may make its context in another way than through `browser`.
    await watcher.watchContext(context)
    await use(context)
    // Playwright keeps a video only if the test has failed before its context closes.
    await takeVerdict(watcher, testInfo)
  },

  page: async ({ page, _storeguardWatcher: watcher }, use) => {
    // In `mergeTests`, a later `context` fixture takes the place of ours.
    await watcher.watchContext(page.context())
    await use(page)
  },
})
