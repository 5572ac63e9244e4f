import { afterEach, beforeEach, expect, vi } from 'vitest'

let entries = []

/** What was printed since the last call. A warning or error that no test takes fails its test. */
export function takePrinted() {
  return entries.splice(0)
}

beforeEach(() => {
  entries = []
  for (const level of ['warn', 'error']) {
    vi.spyOn(console, level).mockImplementation((...args) => {
      entries.push({ level, text: args.map(String).join(' ') })
    })
  }
})

afterEach(() => {
  vi.restoreAllMocks()
  expect(takePrinted(), 'console output that the test did not expect').toEqual([])
})
