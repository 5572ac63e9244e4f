import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { shallowRef } from 'vue'
import { shortPath } from '../../src/devtools/panel/model/file-names.ts'
import { Listing } from '../../src/devtools/panel/model/listing.ts'
import { fromLogFile, toLogFile } from '../../src/devtools/panel/model/log-file.ts'
import { connectLog, loadPage, rowsAfter } from '../support/live-log.ts'

let stored
beforeEach(() => {
  stored = new Map()
  const sessionStorage = {
    getItem: (key) => stored.get(key),
    setItem: (key, text) => stored.set(key, text),
    removeItem: (key) => stored.delete(key),
  }
  vi.stubGlobal('window', { sessionStorage })
})
afterEach(() => void vi.unstubAllGlobals())

const Ship = { object: { size: 'number' } }

/** `reply` has the echoes `state` and `getter`, and `other` stands alone. */
function misuse(guard) {
  const ship = { size: 'big' }
  guard(Ship, 'reply')(ship)
  guard(Ship, 'state')(ship)
  guard('null', 'other')(1)
  guard(Ship, 'getter')(ship)
}

const listingOf = (rows) => new Listing(shallowRef(rows))
const lines = ({ shown }) =>
  shown.value.map(({ row, cause }) => (cause ? '> ' : '') + row.violation.subject)
const groups = (rows) =>
  listingOf(rows).groups.value.map(({ cause, echoes }) =>
    [cause, ...echoes].map((row) => row.violation.subject).join(' '),
  )
const launcherCount = () =>
  JSON.parse(globalThis.__STOREGUARD__.request('{"type":"count","withoutEchoes":true}')).result

test('a mended row is not counted, leaves its unmended echoes standing, and survives an export', async () => {
  const guard = loadPage()
  misuse(guard)
  const { log } = guard[Symbol.for('storeguard.core')].reporter
  const live = connectLog()
  async function mend(...subjects) {
    await live.refresh()
    for (const entry of log.entries.values()) {
      if (subjects.includes(entry.violation.subject)) entry.violation.mended = true
      else delete entry.violation.mended
      entry.revision = ++log.revision
    }
    await live.refresh()
    const rows = live.rows.value
    const saved = JSON.parse(JSON.stringify(toLogFile({ rows, dropped: 0 })))
    const imported = fromLogFile(saved, 'imported').rows
    for (const each of [rows, imported])
      expect(each.map((row) => row.violation)).toEqual(guard.violations())
    expect(listingOf(imported).count.value).toBe(launcherCount())
    return [groups(rows), launcherCount()]
  }
  expect(await mend('reply', 'state', 'getter')).toEqual([['reply state getter', 'other'], 1])
  expect(await mend('reply', 'state')).toEqual([['reply state', 'other', 'getter'], 2])
  expect(await mend()).toEqual([['reply state getter', 'other'], 2])
})

describe('echoes', () => {
  test('are folded under their cause, and not counted', async () => {
    const rows = await rowsAfter(misuse)
    const listing = listingOf(rows)
    expect([lines(listing), listing.count.value, launcherCount()]).toEqual([
      ['other', 'reply'],
      2,
      2,
    ])
    listing.setOpen(rows[0], true)
    expect(lines(listing)).toEqual(['other', 'reply', '> state', '> getter'])
  })

  test('are shown under their cause when a filter finds only them', async () => {
    const listing = listingOf(await rowsAfter(misuse))
    listing.text.value = 'getter:'
    expect([lines(listing), listing.filteredCount.value]).toEqual([['reply', '> getter'], 1])
    listing.text.value = '-reply:'
    expect(lines(listing)).toEqual(['other'])
  })

  test('go with a muted cause, which stays if only they are muted', async () => {
    const [reply, state, ...others] = await rowsAfter(misuse)
    const listing = listingOf([reply, state, ...others])
    listing.setOpen(reply, true)
    listing.mutes.toggle(state)
    expect(lines(listing)).toEqual(['other', 'reply', '> getter'])
    listing.mutes.toggle(reply)
    expect([lines(listing), listing.count.value, listing.mutedCount.value]).toEqual([
      ['other'],
      1,
      1,
    ])
  })

  test('stand on their own once the cause has left the log', async () => {
    const rows = await rowsAfter((guard) => {
      misuse(guard)
      guard.configure({ ignore: [{ subject: 'reply' }] })
    })
    expect([groups(rows), launcherCount()]).toEqual([['state', 'other', 'getter'], 3])
  })

  test('keep to the cause of their own page load, preserved or in a file', async () => {
    const log = connectLog({ preserves: () => true })
    const guards = []
    for (const ignore of [[], [{ subject: 'reply' }]]) {
      guards.push(loadPage())
      misuse(guards.at(-1))
      guards.at(-1).configure({ ignore })
      await log.refresh()
    }
    const file = JSON.parse(JSON.stringify(toLogFile({ rows: log.rows.value, dropped: 0 })))
    for (const rows of [log.rows.value, fromLogFile(file, 'imported').rows])
      expect(groups(rows)).toEqual(['reply state getter', 'other', 'state', 'other', 'getter'])
  })
})

describe('a mute', () => {
  const Counts = {
    required: ['open', 'done', 'late'],
    properties: { inner: { required: ['id'] }, byMail: { additionalProperties: { type: 'null' } } },
  }
  const whole = { open: 1, done: 1, late: 1 }
  const rowFor = async (value) => (await rowsAfter((guard) => guard(Counts, 'counts')(value)))[0]
  /** Each listing reads the stored mutes, as after a reload. */
  const isMuted = async (value) => listingOf([]).mutes.has(await rowFor(value))
  const RELEASED = '["value","counts","required done","required late"]'

  test('that version 0.1 has stored holds, for every variant of its fault and no other', async () => {
    stored.set('storeguard:muted', JSON.stringify({ faults: [RELEASED, 'damaged', 5], version: 1 }))
    expect(await isMuted({ open: 1 })).toBe(true)
    expect(await isMuted({ done: 1, late: 1 })).toBe(true)
    expect(await isMuted({ ...whole, inner: {} })).toBe(false)
    expect(await isMuted({ open: 1, inner: {} })).toBe(false)
  })

  test('that version 0.1 has stored is undone from any variant', async () => {
    stored.set('storeguard:muted', JSON.stringify({ faults: [RELEASED], version: 1 }))
    listingOf([]).mutes.toggle(await rowFor({ late: 1 }))
    expect(stored.size).toBe(0)
  })

  test("holds for the row's lies, in any mix, and for no other", async () => {
    listingOf([]).mutes.toggle(await rowFor({ open: 1 }))
    expect(await isMuted({ open: 1, done: 1 })).toBe(true)
    expect(await isMuted({ done: 1 })).toBe(false)
    listingOf([]).mutes.toggle(await rowFor({ open: 1 }))
    expect(stored.size).toBe(0)
  })

  test('holds for other keys of a map', async () => {
    listingOf([]).mutes.toggle(await rowFor({ ...whole, byMail: { 'a@example.com': 1 } }))
    expect(await isMuted({ ...whole, byMail: { 'b@example.org': 1 } })).toBe(true)
  })
})

test.for([
  ['src/stores/cart.ts', ['src/stores/user.ts'], 'cart.ts'],
  ['src/views/users/index.vue', [], 'users/index.vue'],
  ['pages/ships/[id].vue', [], 'ships/[id].vue'],
  ['src/api/cart.ts', ['src/stores/cart.ts', 'src/api/cart.ts'], 'api/cart.ts'],
  ['src/a/list/index.vue', ['src/b/list/index.vue'], 'a/list/index.vue'],
  ['index.ts', ['src/index.ts'], 'index.ts'],
])('%s beside %j is called %s', ([path, others, name]) => {
  expect(shortPath(path, others)).toBe(name)
})
