import fc from 'fast-check'
import { createPinia, defineStore } from 'pinia'
import { expect, test } from 'vitest'
import { createApp } from 'vue'
import { check } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { quietGuard } from '../support/guards.js'

const definitions = {
  Row: {
    object: {
      id: 'integer!',
      qty: { type: 'integer', minimum: 0 },
      tags: { array: 'string', maxItems: 2 },
      next: 'Row | null',
    },
    additionalProperties: false,
  },
  Limited: { allOf: [{ object: { qty: { maximum: { $data: '1/id' } } } }] },
}

/** Between them: local and non-local keywords, references, recursion, unions and a Map. */
const fields = {
  rows: { array: 'Row', maxItems: 6 },
  done: { array: 'Limited', uniqueItems: true },
  picked: 'Row | null',
  index: {
    additionalProperties: 'Row',
    patternProperties: { '^b': { required: ['qty'] } },
    maxProperties: 2,
  },
  byId: { 'x-js-type': 'Map', 'x-js-values': 'Row' },
  pair: { prefixItems: ['integer', 'Row'], items: false },
}

const row = (id) => ({ id, qty: 0, tags: ['a'], next: null })
const initial = () => ({
  rows: [1, 2, 3].map(row),
  done: [row(4)],
  picked: null,
  index: { a: row(5) },
  byId: new Map([['a', row(6)]]),
  pair: [1, row(7)],
})

const everyRow = (state) =>
  [
    ...state.rows,
    ...state.done,
    state.picked,
    ...Object.values(state.index),
    ...state.byId.values(),
    state.pair[1],
  ].filter((each) => typeof each === 'object' && each)

/** Each takes the state, one of its rows, a value that may be bad, and a small number. */
const WRITES = {
  setQty: (_state, target, value) => (target.qty = value),
  setId: (_state, target, value) => (target.id = value),
  dropQty: (_state, target) => delete target.qty,
  addKey: (_state, target, value) => (target.extra = value),
  dropKey: (_state, target) => delete target.extra,
  tag: (_state, target, value) => target.tags.push(value ? 'b' : value),
  untag: (_state, target) => target.tags.pop(),
  chain: (_state, target, value) => (target.next = row(value)),
  editChained: (_state, target, value) => target.next && (target.next.qty = value),
  push: (state, _target, value) => state.rows.push(row(value)),
  share: (state, target) => state.done.push(target),
  move: (state) => state.rows.length && state.done.unshift(state.rows.shift()),
  remove: (state, _target, _value, n) => state.done.splice(n % 2, 1),
  reverse: (state) => state.rows.reverse(),
  filter: (state, target) => (state.rows = state.rows.filter((each) => each !== target)),
  copy: (state) => (state.rows = state.rows.map((each) => ({ ...each }))),
  truncate: (state, _target, _value, n) => (state.rows.length = Math.min(n, state.rows.length)),
  pick: (state, target, value) => (state.picked = value ? target : null),
  index: (state, target, _value, n) => (state.index['abc'[n % 3]] = target),
  unindex: (state, _target, _value, n) => delete state.index['abc'[n % 3]],
  map: (state, target, _value, n) => state.byId.set(`k${n % 2}`, target),
  unmap: (state, _target, _value, n) => state.byId.delete(`k${n % 2}`),
  pair: (state, _target, value, n) =>
    n % 3 ? (state.pair[0] = value) : state.pair.length > 2 ? state.pair.pop() : state.pair.push(0),
}

const write = fc.tuple(
  fc.constantFrom(...Object.keys(WRITES)),
  fc.nat(20),
  fc.constantFrom(0, 1, 2, 3, 9, 9, -1, 'x'),
)
const step = fc.record({
  via: fc.constantFrom('direct', 'action', 'nested', 'patch'),
  writes: fc.array(write, { minLength: 1, maxLength: 3 }),
})
const steps = fc.array(step, { minLength: 5, maxLength: 25 })

function apply(state, writes) {
  for (const [name, n, value] of writes) {
    const all = everyRow(state)
    WRITES[name](state, all[n % all.length], value, n)
  }
}

function perform(store, { via, writes }) {
  if (via === 'direct') apply(store, writes)
  else if (via === 'patch') store.$patch((state) => apply(state, writes))
  else store[via](writes)
}

function createStore(guard, option) {
  const pinia = createPinia()
  if (guard) pinia.use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  return defineStore('fuzz', {
    state: initial,
    actions: {
      action(writes) {
        apply(this, writes)
      },
      nested(writes) {
        for (const each of writes) this.action([each])
      },
    },
    guard: option,
  })(pinia)
}

const guard = quietGuard()
guard.define(definitions)
const whole = guard({ object: fields })
const exact = ({ rule, path }) => `${rule} ${path.join('.')}`
const folded = ({ rule, path }) =>
  `${rule} ${path.map((key) => (typeof key === 'number' ? '' : key)).join('.')}`
const count = (issues, shape) => issues.filter((issue) => folded(issue) === shape).length

test.each([
  ['a type per key', { state: fields, track: Infinity }],
  ['one type for all', { state: whole, track: Infinity }],
  ['a small budget', { state: fields, track: 9 }],
])('with %s, the reports match a full validation: no miss, no false alarm', (_name, option) => {
  const seen = { faults: 0, clean: 0 }
  fc.assert(
    fc.property(steps, (sequence) => {
      const store = createStore(guard, option)
      let before = []
      for (const each of sequence) {
        guard.clear()
        // Past the budget only an action or a patch is sure to be judged.
        perform(
          store,
          option.track === 9 && each.via === 'direct' ? { ...each, via: 'action' } : each,
        )
        const violations = guard.violations()
        const reported = violations.flatMap((violation) => violation.issues)
        const now = Object.entries(fields).flatMap(([key, type]) =>
          option.state === whole
            ? []
            : check(guard(type), store[key]).map((issue) => ({
                ...issue,
                path: [key, ...issue.path],
              })),
        )
        if (option.state === whole) now.push(...check(whole, store.$state))

        expect(now.map(exact)).toEqual(expect.arrayContaining(reported.map(exact)))
        for (const shape of now.map(folded)) {
          if (count(now, shape) > count(before, shape))
            expect(reported.map(folded)).toContain(shape)
        }
        seen[reported.length ? 'faults' : 'clean']++
        before = now
      }
      store.$dispose()
    }),
    { seed: 5, numRuns: 200 },
  )
  expect(Math.min(seen.faults, seen.clean)).toBeGreaterThan(300)
})

test('a guarded store in warn mode ends in the same state as an unguarded one', () => {
  fc.assert(
    fc.property(steps, (sequence) => {
      const stores = [
        createStore(guard, { state: fields, actions: { action: { args: ['string'] } } }),
        createStore(),
      ]
      for (const each of sequence) for (const store of stores) perform(store, each)
      guard.clear()
      expect(stores[0].$state).toEqual(stores[1].$state)
    }),
    { seed: 6, numRuns: 100 },
  )
})
