// Nothing here imports `_t`. Whether a test gets this copy of the package or another depends on
// Vitest's settings, so the guards come to the recorder, through the global object.
import * as vitest from 'vitest'
import type { Hook } from '../../devtools/page/hook.js'
import type { PageUpdate, Request } from '../../devtools/protocol.js'
import { OBSERVER } from '../../report/observer.js'
import type { Violation } from '../../report/violation.js'
import { fileFailure, testFailure } from './failures.js'
import { Recorder, type TestRun } from './recorder.js'

type Task = vitest.TestContext['task']

const globals = globalThis as { [OBSERVER]?: Recorder; __STOREGUARD__?: Hook }

/** It came with Vitest 4.1, and is the only hook from which a test inherits its async context. */
const { aroundEach } = vitest as Partial<typeof vitest>

/** What the setup files before this one have caused. */
function takeEarlierViolations(): Violation[] {
  const hook = globals.__STOREGUARD__
  if (!hook) return []
  const ask = (request: Request): unknown =>
    JSON.parse(hook.request(JSON.stringify(request))).result
  const { guards } = ask({ type: 'poll', cursors: [] }) as PageUpdate
  for (const { id } of guards) ask({ type: 'clear', guard: id })
  return guards
    .flatMap(({ entries }) => entries.map(({ violation }) => violation))
    .filter(({ advisory }) => !advisory)
}

function createRecorder(): Recorder {
  // Not an import, which would fail where tests run in a browser.
  const asyncHooks = aroundEach && globalThis.process?.getBuiltinModule?.('node:async_hooks')
  const recorder = new Recorder(asyncHooks && new asyncHooks.AsyncLocalStorage())
  recorder.addStrays(takeEarlierViolations())
  return recorder
}

/** As it was before a test's fake timers. */
const realSetTimeout = setTimeout

/** Lets all that is pending run: checks of state and of replies, watchers, promises. */
async function nextTask(): Promise<void> {
  // The second timer comes after those that the last microtasks have set.
  for (let count = 0; count < 2; count++) await new Promise((resolve) => realSetTimeout(resolve))
}

function fullNameOf(task: Task): string {
  const names = [task.name]
  for (let suite = task.suite; suite; suite = suite.suite) names.unshift(suite.name)
  return [task.file.name, ...names].join(' > ')
}

/** Starts to record for a test. `finish` throws if the test has caused a violation. */
function beginTest(recorder: Recorder, task: Task): { test: TestRun; finish(): Promise<void> } {
  const test = { name: fullNameOf(task) }
  // Vitest keeps the errors of earlier tries in the same list.
  const earlierErrors = task.result?.errors?.length ?? 0
  recorder.begin(test)

  function hasFailedTest({ message }: Violation): boolean {
    const errors = task.result?.errors?.slice(earlierErrors) ?? []
    return errors.some(
      (error) => error.name === 'ViolationError' && error.message.includes(message),
    )
  }

  async function finish(): Promise<void> {
    await nextTask()
    const records = recorder.end(test).filter(({ violation }) => !hasFailedTest(violation))
    if (records.length) throw testFailure(test, records)
  }

  return { test, finish }
}

/** Adds the hooks to the test file that Vitest is about to load. */
export function registerHooks(): void {
  // With `isolate: false`, one recorder serves all the files of a worker.
  globals[OBSERVER] ??= createRecorder()
  const recorder = globals[OBSERVER]

  // What beforeAll returns runs after every afterAll.
  vitest.beforeAll(() => async () => {
    await nextTask()
    const strays = recorder.takeStrays()
    if (strays.length) throw fileFailure(strays)
  })

  if (aroundEach) {
    // Vitest reads the names of fixtures from this parameter, so it must be destructured.
    aroundEach(async (runTest, { task }) => {
      const { test, finish } = beginTest(recorder, task)
      await recorder.runAs(test, runTest)
      await finish()
    })
  } else {
    vitest.beforeEach(({ task, onTestFinished }) =>
      onTestFinished(beginTest(recorder, task).finish),
    )
  }
}
