import { expect, test } from 'vitest'
import { computed, reactive, readonly, ref, shallowRef, toRef, watchEffect } from 'vue'
import { z } from 'zod'
import { check, is, standard } from 'storeguard'
import { quietGuard } from '../support/guards.js'

const Row = {
  object: { id: 'number!', tags: { array: 'string', uniqueItems: true } },
  additionalProperties: false,
}

/** The reactive sources that running `use` subscribes to. */
function dependenciesOf(use) {
  const tracked = []
  watchEffect(use, { onTrack: (event) => tracked.push(event.key) })()
  return tracked
}

const row = (id = 1) => reactive({ id, tags: ['a'] })

test.each([
  ['a reactive object', Row, () => row(), true],
  ['a bad one', Row, () => row('x'), false],
  ['a readonly view', Row, () => readonly(row()), true],
  ['proxies in a plain array', { array: Row }, () => [row(), row('x')], false],
  ['a proxy in a plain object', { object: { row: Row } }, () => ({ row: row() }), true],
  [
    'a ref in a reactive object',
    Row,
    () => reactive({ id: ref(1), tags: shallowRef(['a']) }),
    true,
  ],
  ['a bad ref in one', Row, () => reactive({ id: ref('x') }), false],
  [
    'a computed in one',
    Row,
    (source = ref(1)) => reactive({ id: computed(() => source.value) }),
    true,
  ],
  ['a property ref in one', Row, () => reactive({ id: toRef(row(), 'id') }), true],
  ['a union', { anyOf: [Row, 'null'] }, () => row('x'), false],
  ['a deep comparison', { const: [{ id: 1, tags: ['a'] }] }, () => [row()], true],
  ['a Map', { 'x-js-values': Row }, () => reactive(new Map([['a', row('x')]])), false],
  ['a zod schema', z.array(z.object({ id: z.number() })), () => [reactive({ id: ref(1) })], true],
])('checking %s subscribes to nothing', (_name, type, make, valid) => {
  const guard = quietGuard()
  const value = make()
  expect(dependenciesOf(() => void guard(type)(value))).toEqual([])
  expect(guard.violations()).toHaveLength(valid ? 0 : 1)
  expect(dependenciesOf(() => void [is(type, value), check(type, value)])).toEqual([])
  expect(
    dependenciesOf(() => void guard.fn({ args: [type], returns: type })((x) => x)(value)),
  ).toEqual([])
})

test('a ref outside a reactive object is a forgotten .value', () => {
  expect(check(Row, { id: ref(1) })[0].message).toBe(
    'expected a number, got a Ref. Is .value missing?',
  )
})

test('so is a ref in place of an object', () => {
  expect(check(Row, ref({ id: 1 }))[0].message).toBe('missing. Is .value missing?')
})

test('a computed that was checked still updates its readers', () => {
  const source = ref(1)
  const state = reactive({ id: computed(() => source.value) })
  is(Row, state)
  const doubled = computed(() => state.id * 2)
  expect(doubled.value).toBe(2)
  source.value = 2
  expect(doubled.value).toBe(4)
})

test('a ref is still unwrapped after a check that has run inside the check', () => {
  const other = quietGuard()
  const count = ref(1)
  const inside = [
    [standard('object'), {}],
    [other('object'), {}],
    ['boolean', computed(() => is('object', {}))],
  ]
  for (const [type, first] of inside) {
    const value = reactive({ first, count })
    expect(check({ object: { first: type, count: 'number' } }, value)).toEqual([])
  }
})
