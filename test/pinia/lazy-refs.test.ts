import { expect, test, vi } from 'vitest'
import { computed, customRef, reactive, ref, toRef } from 'vue'
import { z } from 'zod'
import { faultPaths, guardedStore, later } from '../support/stores.js'

function custom(read) {
  let written
  return customRef((track, trigger) => ({
    get: () => (track(), written ?? read()),
    set: (value) => ((written = value), trigger()),
  }))
}

const LAZY = {
  'a custom ref': custom,
  'a computed': (read) => computed(read),
  'a ref of a getter': (read) => toRef(read),
  'a ref of a property that is lazy': (read) => toRef(reactive({ n: computed(read) }), 'n'),
  'a ref of a property with a getter': (read) =>
    toRef(Object.defineProperty({}, 'n', { get: read }), 'n'),
}
const Box = { object: { lazy: 'number!', other: 'number!' } }

test.each(Object.keys(LAZY))('%s is checked once the app reads it, and not run', async (name) => {
  const read = vi.fn(() => 'bad')
  const box = reactive({ lazy: LAZY[name](read), other: 1 })
  const { store, guard } = guardedStore([
    () => ({ box, same: computed(() => box), act: () => box.other++ }),
    { guard: { state: { box: Box }, getters: { same: Box } } },
  ])
  store.act()
  expect(store.same).toBe(box)
  await later()
  expect(faultPaths(guard)).toEqual([])

  box.other = 'bad'
  await later()
  expect(faultPaths(guard)).toEqual(['box.other'])
  expect(guard.violations()[0].value).toEqual({ box: { lazy: '‹not read›', other: 'bad' } })
  expect(read).not.toHaveBeenCalled()

  expect(store.box.lazy).toBe('bad')
  await later()
  expect(faultPaths(guard)).toEqual(['box.other', 'box.lazy'])
  expect(read).toHaveBeenCalledOnce()
  // The line that read the value did not make it.
  expect(guard.violations()[1].stack).toEqual([])
})

const shape = (kind) => ({ object: { kind: { const: kind }, n: 'number!' }, required: ['kind'] })

test.each([
  ['a union', { anyOf: [{ object: { n: 'number!' } }, { object: { m: 'number!' } }] }, 'n'],
  ['a tagged union', { anyOf: [shape('a'), shape('b')] }, 'kind'],
  ['a Standard Schema', z.object({ kind: z.string(), n: z.number() }), 'n'],
])('an unread ref fits its place in %s', (_name, type, key) => {
  const read = vi.fn()
  const box = reactive({ kind: 'a', n: 1, [key]: computed(read) })
  const { guard } = guardedStore([() => ({ box }), { guard: { state: { box: type } } }])
  expect([guard.violations(), read.mock.calls]).toEqual([[], []])
})

test('a write to a custom ref that has been read is blamed, and throws', () => {
  const count = custom(() => 1)
  const { store, guard } = guardedStore([
    () => ({ count, set: (value) => void (count.value = value) }),
    { guard: { state: { count: 'number' }, mode: 'throw' } },
  ])
  expect(store.count).toBe(1)
  expect(() => store.set('bad')).toThrow(/count.*after set\(\)/)
  expect(guard.violations()[0].stack[0].file).toMatch(/lazy-refs\.test\.ts$/)
})

test('a computed is not run again ahead of the app', async () => {
  const source = ref(1)
  const read = vi.fn(() => source.value)
  const box = reactive({ lazy: computed(read), other: 1 })
  const { guard } = guardedStore([() => ({ box }), { guard: { state: { box: Box } } }])
  expect(box.lazy).toBe(1)
  source.value = 'bad'
  box.other++
  await later()
  expect([faultPaths(guard), read.mock.calls.length]).toEqual([[], 1])
  expect(box.lazy).toBe('bad')
  await later()
  expect(faultPaths(guard)).toEqual(['box.lazy'])
})
