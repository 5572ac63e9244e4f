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
