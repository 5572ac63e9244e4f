// An echo is not printed, so a fault of its own must never pass for one.
import { expect, onTestFinished, test, vi } from 'vitest'
import { createPinia, defineStore } from 'pinia'
import { createApp } from 'vue'
import { guardPlugin } from 'storeguard/pinia'
import { originTracking } from '../../src/report/origin.js'
import { Item, quietGuard } from '../support/guards.js'

const causesIn = (guard) => guard.violations().map(({ kind, cause }) => [kind, cause])

test("a good call's bad result is no echo of an earlier call's argument", () => {
  const guard = quietGuard()
  const find = guard.fn({ name: 'find', args: ['string'], returns: 'object' })((id) => id && null)
  for (const id of [null, 'a']) find(id)
  expect(causesIn(guard)).toEqual([
    ['argument', undefined],
    ['return', '1'],
    ['return', undefined],
  ])
})

test("a good call's bad write is no echo of an earlier call's argument, in another Pinia too", () => {
  const guard = quietGuard()
  const useUser = defineStore('user', {
    state: () => ({ avatar: '' }),
    actions: {
      set(user) {
        if (user) this.avatar = user.avatar
      },
    },
    guard: { state: { avatar: 'string' }, actions: { set: { args: ['object'] } } },
  })
  for (const user of [null, { avatar: null }]) {
    const pinia = createPinia().use(guardPlugin({ guard }))
    createApp({}).use(pinia)
    useUser(pinia).set(user)
  }
  expect(causesIn(guard)).toEqual([
    ['argument', undefined],
    ['state', undefined],
  ])
})

test('a line that has echoed a copied value still reports a fault of its own', () => {
  const guard = quietGuard()
  const origin = { kind: 'request', label: 'GET /items', path: ['qty'], certain: false }
  const find = vi.fn(({ value }) => (value === '2' ? origin : undefined))
  originTracking.find = find
  onTestFinished(() => void delete originTracking.find)

  const item = guard(Item, 'reply')({ sku: 'a', qty: '2' })
  for (const qty of [...Array(20).fill('2'), 'many']) guard(Item, 'copy')({ ...item, qty })
  expect(guard.violations().map(({ cause, count }) => [cause, count])).toEqual([
    [undefined, 1],
    ['1', 20],
    [undefined, 1],
  ])
  // In a loop, only the first five repeats are searched for.
  expect(find).toHaveBeenCalledTimes(7)
})

test("a reply stops being fresh although a test's fake timers have been thrown away", async () => {
  const guard = quietGuard()
  vi.useFakeTimers()
  guard(Item, 'replies.item')({ sku: 'a', qty: '2' })
  const timers = vi.getTimerCount()
  vi.useRealTimers()
  await new Promise((resolve) => setTimeout(resolve))
  guard.fn({ name: 'setQty', args: ['integer'] })(() => {})('2')
  expect(guard.violations()[1].cause).toBeUndefined()
  expect(timers).toBe(0)
})

test.each(['replies.load', 'show'])(
  'each request that brings %s a fault is named',
  async (subject) => {
    const guard = quietGuard()
    const labels = new WeakMap()
    originTracking.find = ({ steps }) => ({
      kind: 'request',
      label: labels.get(steps[0].container),
      certain: true,
    })
    onTestFinished(() => void delete originTracking.find)

    for (const label of ['GET /a', 'GET /b', 'GET /a', 'GET /b', 'GET /b']) {
      const item = await { sku: 'a', qty: '2' }
      labels.set(item, label)
      guard(Item, subject)(item)
    }
    expect(
      guard.violations().map(({ origin, count, cause }) => [origin.label, count, cause]),
    ).toEqual([
      ['GET /a', 2, undefined],
      ['GET /b', 3, '1'],
    ])
  },
)
