import { defineStore } from 'pinia'
import { expect, test } from 'vitest'
import { createGuardedPinia, expectNoViolations } from 'storeguard/testing'
import { takePrinted } from '../support/console.js'
import { quietGuard } from '../support/guards.js'

const useCounter = defineStore('counter', {
  state: () => ({ n: 0 }),
  guard: { state: { n: 'number' } },
})

test('expectNoViolations throws the full report of a write that is still pending, and clears the log', () => {
  createGuardedPinia()
  expectNoViolations()
  useCounter().n = 'x'
  expect(() => expectNoViolations()).toThrow(
    /found 1\.[^]*n: expected a number, got "x"[^]*helpers\.test\.ts/,
  )
  expectNoViolations()
  expect(takePrinted()).toHaveLength(1)
})

test('both take another guard', () => {
  const guard = quietGuard()
  createGuardedPinia({ guard })
  useCounter().n = 'x'
  expectNoViolations()
  expect(() => expectNoViolations(guard)).toThrow('found 1')
})

test('expectNoViolations shows an echo under its cause, and keeps two causes apart', () => {
  const guard = quietGuard()
  const type = { object: { qty: 'integer' } }
  const item = guard(type, 'reply')({ qty: '2' })
  guard(type, 'other')({ qty: '3' })
  guard(type, 'stored')(item)
  expect(() => expectNoViolations(guard)).toThrow(
    /found 2\.\n\n.* reply: [^]*\n {2}echo: stored: .*, at .*helpers\.test\.ts:\d+:\d+\n\n.* other: /,
  )
})
