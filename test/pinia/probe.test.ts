import { expect, test, vi } from 'vitest'
import { takePrinted } from '../support/console.js'
import { guardedStore, later } from '../support/stores.js'

// A future Vue whose effects never call their scheduler.
vi.mock('vue', async (importOriginal) => {
  const vue = await importOriginal()
  return { ...vue, effect: (subscribe) => vue.effect(subscribe) }
})

test('where writes go unnoticed, the guard says so once and checks after each action', async () => {
  const { store, guard } = guardedStore(
    {
      state: () => ({ n: 0, list: [] }),
      actions: {
        add(value) {
          this.list.push(value)
        },
        async load(value) {
          this.n = await later().then(() => value)
        },
      },
      guard: { state: { n: 'number', list: 'number[]' } },
    },
    { mode: 'throw', log: true },
  )
  guard.mode = 'bypass'
  guard.mode = 'throw'
  expect(takePrinted()).toEqual([
    { level: 'warn', text: expect.stringContaining('cannot watch writes under Vue 3.') },
  ])
  guard.configure({ log: false })
  store.add(1)
  expect(() => store.add('x')).toThrow('after add()')
  await expect(store.load('x')).rejects.toThrow('after load()')
})
