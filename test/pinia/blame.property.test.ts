import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ref } from 'vue'
import { guardedStore, later } from '../support/stores.js'

const NAMES = ['first', 'second', 'third']
const MAX_ACTORS = 5
const ROUNDS = 4

/**
 * An actor is one call of an action, or outside code such as a form. It takes a step in each of some
 * rounds. All steps of a round resume from one promise, so their microtasks interleave. Each actor
 * spoils only its own key and its own row of a shared list, so every issue tells who wrote it.
 */
const actor = fc.record({
  name: fc.constantFrom(...NAMES, 'outside'),
  steps: fc.array(
    fc.record({
      does: fc.constantFrom('nothing', 'read', 'good', 'copy', 'pass', 'assign', 'push', 'inner'),
      /** Further microtasks before the step. */
      delay: fc.nat(2),
    }),
    { minLength: 1, maxLength: ROUNDS },
  ),
})
const SPOILS_KEY = ['assign', 'inner']

function take(does, id, { state, store }, spoilt) {
  const key = `n${id}`
  if (does === 'read') void state.rows.length
  if (does === 'good') state.rows.push({ id, qty: 1 })
  if (does === 'copy') state.rows = [...state.rows]
  if (does === 'push') state.rows.push({ id, qty: 'x' })
  if (does === 'assign') state[key] = 'x'
  if (does === 'inner') store.set(key, 'x')
  if (does === 'pass' && !spoilt) {
    store.set(key, null)
    store.set(key, 0)
  }
}

const keys = Array.from({ length: MAX_ACTORS }, (_, id) => `n${id}`)
const guard = {
  state: {
    rows: { array: { object: { qty: 'number' } } },
    ...Object.fromEntries(keys.map((key) => [key, 'number'])),
  },
}
const initial = () => ({ rows: [], ...Object.fromEntries(keys.map((key) => [key, 0])) })

function actionsOver(accessOf) {
  const actions = NAMES.map((name) => ({
    async [name]({ id, steps }, rounds) {
      let spoilt = false
      for (const [round, { does, delay }] of steps.entries()) {
        await rounds[round]
        for (let i = 0; i < delay; i++) await null
        take(does, id, accessOf(this), spoilt)
        spoilt ||= SPOILS_KEY.includes(does)
      }
    },
  }))
  return Object.assign({}, ...actions, {
    set(key, value) {
      accessOf(this).state[key] = value
    },
  })
}

const kinds = {
  options: () => ({
    state: initial,
    actions: actionsOver((self) => ({ state: self, store: self })),
    guard,
  }),
  setup: () => [
    () => {
      const refs = Object.fromEntries(Object.entries(initial()).map(([key, v]) => [key, ref(v)]))
      const state = new Proxy(refs, {
        get: (_, key) => refs[key].value,
        set: (_, key, value) => Reflect.set(refs[key], 'value', value),
      })
      return { ...refs, ...actionsOver((store) => ({ state, store })) }
    },
    { guard },
  ],
}

async function runOutside({ id, steps }, rounds, store) {
  for (const [round, { does, delay }] of steps.entries()) {
    await rounds[round]
    for (let i = 0; i < delay; i++) await null
    // Outside any action, each call of `set` is an outermost one.
    if (does !== 'pass' && does !== 'inner') take(does, id, { state: store })
  }
}

test.each(Object.keys(kinds))(
  'in the %s style, only a call that wrote is named or rejected, and no fault is missed',
  async (kind) => {
    const seen = { rejected: 0, innocent: 0 }
    const actors = fc.array(actor, { minLength: 2, maxLength: MAX_ACTORS })
    const property = fc.asyncProperty(actors, async (given) => {
      const cast = given.map((each, id) => ({ ...each, id }))
      const { store, guard } = guardedStore(kinds[kind](), { mode: 'throw' })
      // Repeats from one line share an entry in the log, so each is taken as it comes.
      const reports = []
      guard.onViolation((violation) => {
        reports.push(violation)
        guard.clear()
      })
      const opens = []
      const rounds = Array.from({ length: ROUNDS }, () => new Promise((open) => opens.push(open)))
      const ends = Promise.allSettled(
        cast.map((each) =>
          each.name === 'outside'
            ? runOutside(each, rounds, store)
            : store[each.name](each, rounds),
        ),
      )
      for (const open of opens) {
        open()
        await new Promise(setImmediate)
      }
      const outcomes = await ends
      await later()

      const writerOf = ({ path }) =>
        path[0] === 'rows' ? store.rows[path[1]].id : keys.indexOf(path[0])
      const reported = reports.flatMap(({ action, issues }) =>
        issues.map((issue) => ({ action, id: writerOf(issue) })),
      )
      for (const { action, id } of reported) expect([cast[id].name, undefined]).toContain(action)

      for (const { id, name } of cast) {
        const hasBadKey = store[`n${id}`] === 'x'
        const badRows = store.rows.filter((row) => row.id === id && row.qty === 'x').length
        expect(reported.filter((each) => each.id === id)).toHaveLength(badRows + Number(hasBadKey))
        const { status, reason } = outcomes[id]
        if (status === 'rejected') expect(reason.violation.issues.map(writerOf)).toContain(id)
        if (name === 'outside') continue
        if (hasBadKey) expect(status).toBe('rejected')
        if (hasBadKey || !badRows) seen[hasBadKey ? 'rejected' : 'innocent']++
      }
      store.$dispose()
    })
    await fc.assert(property, { seed: 14, numRuns: 120 })
    expect(Math.min(seen.rejected, seen.innocent)).toBeGreaterThan(50)
  },
)
