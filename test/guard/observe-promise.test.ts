import { expect, test } from 'vitest'
import { classifyThenable, observePromise } from '../../src/guard/promises.js'

test('observers see the value in their order, and before the app', async () => {
  const seen = []
  const promise = Promise.resolve(1)
  for (const name of ['first', 'second']) observePromise(promise, (n) => seen.push([name, n]))
  seen.push(['app', await promise])
  await promise
  expect(seen.map(([name]) => name)).toEqual(['first', 'second', 'app'])
  expect(Object.hasOwn(promise, 'constructor')).toBe(false)
})

test('nothing subscribes before the app does, not even a look at the promise', async () => {
  const seen = []
  const promise = Promise.resolve(1)
  observePromise(promise, (n) => seen.push(n))
  expect(classifyThenable(promise)).toBe('native')
  await new Promise((resolve) => setTimeout(resolve))
  expect(seen).toEqual([])
  await promise.then()
  expect(seen).toEqual([1])
})

test('a frozen promise still resolves', async () => {
  const promise = Promise.resolve(1)
  observePromise(promise, () => {})
  expect(await Object.freeze(promise)).toBe(1)
})
