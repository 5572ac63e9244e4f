import { expectNoViolations } from 'storeguard/testing'
import { expect, onTestFinished, test } from 'vitest'
import { readLogFile, toLogFile } from '../../src/devtools/panel/model/log-file.js'
import { contextOf } from '../../src/guard/context.js'
import { GuardedSubject } from '../../src/guard/guarded-subject.js'
import { sentenceDraft } from '../../src/report/draft.js'
import { OBSERVER } from '../../src/report/observer.js'
import { ReceivedLog } from '../../src/runners/playwright/received-log.js'
import { readOptions } from '../../src/vite/options.js'
import { PluginState } from '../../src/vite/state.js'
import { quietGuard } from '../support/guards.js'
import { rowsAfter } from '../support/live-log.js'

function fail(guard, name, advisory) {
  const subject = new GuardedSubject(contextOf(guard), name, advisory)
  if (subject.active)
    subject.report(sentenceDraft('bad', { kind: 'value', rule: 'type', type: 'Book' }), {})
}

test('an advisory check only warns in throw mode, and is off in bypass mode', () => {
  const guard = quietGuard({ mode: 'throw' })
  fail(guard, 'advises', true)
  expect(() => fail(guard, 'insists', false)).toThrow('insists')
  guard.setMode('bypass')
  fail(guard, 'bypassed', true)
  expect(
    guard.violations().map(({ subject, mode, advisory }) => [subject, mode, advisory]),
  ).toEqual([
    ['advises', 'warn', true],
    ['insists', 'throw', undefined],
  ])
})

test('neither the recorder of Vitest nor expectNoViolations counts an advisory violation', () => {
  const heard = []
  globalThis[OBSERVER] = { reported: ({ subject }) => heard.push(subject), cleared() {} }
  onTestFinished(() => void delete globalThis[OBSERVER])
  const guard = quietGuard()
  fail(guard, 'advises', true)
  expectNoViolations(guard)
  fail(guard, 'insists', false)
  expect(() => expectNoViolations(guard)).toThrow('found 1')
  expect(heard).toEqual(['insists'])
})

test('the mark lasts through an exported log, and Playwright leaves such a row out', async () => {
  const rows = await rowsAfter((guard) => {
    fail(guard, 'advises', true)
    fail(guard, 'insists', false)
  })
  const read = await readLogFile(new Blob([JSON.stringify(toLogFile({ rows, dropped: 0 }))]))
  expect(read.rows.map(({ violation }) => violation.advisory)).toEqual([true, undefined])

  const received = new ReceivedLog()
  const update = { id: '1', mode: 'warn', fromApp: [], pinned: [], entries: rows, repeats: [] }
  received.add({ url: '/', documentId: '1', schemas: {}, guards: [update] }, async () => '')
  expect((await received.read()).map(({ violation }) => violation.subject)).toEqual(['insists'])
})

test.for(['requests', 'props'])('%s is advisory under auto, and is in no build', (option) => {
  const runs = [
    { command: 'serve', plugins: [] },
    { command: 'serve', plugins: [{ name: 'vitest' }] },
    { command: 'build', plugins: [] },
  ]
  const inEachRun = (options) =>
    runs.map((config) => {
      const state = new PluginState(readOptions(options))
      state.setConfig(config)
      return state.strictnessOf(option)
    })
  expect(inEachRun({})).toEqual([false, false, false])
  expect(inEachRun({ auto: true })).toEqual(['warn', false, false])
  expect(inEachRun({ auto: true, [option]: false })).toEqual([false, false, false])
  expect(inEachRun({ [option]: true })).toEqual([true, true, false])
  expect(() => readOptions({ [option]: 'throw' })).toThrow(
    `"${option}" in storeguard() must be true, 'warn' or false.`,
  )
})
