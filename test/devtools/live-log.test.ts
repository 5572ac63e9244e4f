import fc from 'fast-check'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { toMarkdown } from '../../src/devtools/panel/copy/markdown.ts'
import { toVitest } from '../../src/devtools/panel/copy/vitest.ts'
import { markedValueOf, treeLines } from '../../src/devtools/panel/model/value-tree.ts'
import { connectLog, loadPage, rowsAfter } from '../support/live-log.ts'

const subjectsOf = (log) => log.rows.value.map(({ violation }) => violation.subject)

test("equals the guard's log, whenever it polls", async () => {
  const steps = fc.array(fc.oneof(fc.nat(5), fc.constantFrom('poll', 'clear', 'warn', 'throw')), {
    maxLength: 40,
    size: 'max',
  })
  const property = fc.asyncProperty(steps, async (steps) => {
    const guard = loadPage()
    guard.configure({ limit: 3 })
    const log = connectLog()
    for (const [index, step] of [...steps, 'poll'].entries()) {
      if (step === 'clear') guard.clear()
      else if (step === 'warn' || step === 'throw') guard.mode = step
      else if (step !== 'poll')
        await Promise.resolve(index)
          .then((value) => guard('null', `s${step}`)(value))
          .catch(() => {})
      else {
        await log.refresh()
        expect(log.rows.value.map((row) => row.violation)).toEqual(guard.violations())
      }
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 100 })
})

test('survives any one field of a reply being wrong, and can show whatever it lets through', async () => {
  const guard = loadPage()
  guard.fn({ args: [{ object: { a: 'string!' } }] })(() => {})({ a: [NaN] })
  const reply = globalThis.__STOREGUARD__.request('{"type":"poll","cursors":[]}')
  let fields = 0
  JSON.parse(reply, (_key, value) => (fields++, value))
  const outcomes = new Set()
  for (let field = 0; field < fields; field++) {
    for (const junk of [undefined, null, -1, 1e300, '<b>', [], [null], {}]) {
      let seen = 0
      const broken = JSON.stringify(
        JSON.parse(reply, (_key, value) => (seen++ === field ? junk : value)),
      )
      const log = connectLog({ tamper: () => [broken] })
      await log.refresh()
      const { asked, malformed, unreadable } = log.status.value
      expect(asked).toBe(true)
      outcomes.add(malformed ? 'malformed' : unreadable ? 'unreadable' : 'read')
      for (const row of log.rows.value) {
        expect(toMarkdown(row) + toVitest(row)).toContain('toreguard')
        expect(treeLines(markedValueOf(row), new Set())).not.toEqual([])
      }
    }
  }
  expect([...outcomes].sort()).toEqual(['malformed', 'read', 'unreadable'])
})

test('keeps its rows while the page sends nonsense or does not answer', async () => {
  const guard = loadPage()
  guard('null', 'first')(1)
  let tamper = (replies) => replies
  const log = connectLog({ tamper: (replies) => tamper(replies) })
  for (const next of [() => ['<html>'], () => Promise.reject(new Error('Busy')), tamper]) {
    await log.refresh()
    expect(subjectsOf(log)).toEqual(['first'])
    tamper = next
  }
  guard('null', 'second')(1)
  await log.refresh()
  expect(subjectsOf(log)).toEqual(['first', 'second'])
})

test('preserves rows only while asked to, and does not double those of a page that returns', async () => {
  let preserves = true
  const log = connectLog({ preserves: () => preserves })
  const guards = [loadPage()]
  const firstHook = globalThis.__STOREGUARD__
  guards[0]('null', 'first')(1)
  await log.refresh()
  guards.push(loadPage())
  guards[1]('null', 'second')(1)
  await log.refresh()
  expect(log.rows.value.map((row) => row.status)).toEqual(['preserved', 'live'])

  globalThis.__STOREGUARD__ = firstHook
  await log.refresh()
  expect(subjectsOf(log)).toEqual(['second', 'first'])
  preserves = false
  loadPage()
  await log.refresh()
  expect(subjectsOf(log)).toEqual([])
})

test('gives each issue a place, and advice only where that adds something', async () => {
  const args = [{ object: { sku: 'string!', name: 'string!' } }, z.string('Name the shop')]
  const [row] = await rowsAfter((guard) => guard.fn({ args })(() => {})({ SKU: 'a' }, 1))
  expect(row.comparisons.map(({ place, advice }) => [place, advice])).toEqual([
    ['argument 1, sku', expect.stringContaining('"SKU"')],
    ['argument 1, name', undefined],
    ['argument 2', 'Name the shop'],
  ])
})
