import { describe, expect, test } from 'vitest'
import { buildApp } from '../support/vite.js'
import { startApp } from './app.js'
import { generateCases } from './generated-types.js'

const lines = (list, line) => list.map(line).join('\n')

/** An app that gives each value to a store, as an argument and as state, and lists what is reported. */
function appFor({ declarations, cases }) {
  const makers = (values) => `[${values.map((value) => `() => (${value})`)}]`
  return {
    'src/store.ts': `import { defineStore } from 'pinia'
      ${declarations}
      export const useCases = defineStore('cases', {
        state: () => ({ ${lines(cases, ({ type, good }, i) => `held${i}: ${good[0]} as unknown as (${type}),`)} }),
        actions: { ${lines(cases, ({ type }, i) => `take${i}(value: ${type}) {},`)} },
      })`,
    'attempts.js': `import { _t } from 'storeguard'
      import { createGuardedPinia } from 'storeguard/testing'
      import { nextTick } from 'vue'
      import { useCases } from './src/store'
      const cases = [${cases.map(({ good, others }) => `[${makers(good)}, ${makers(others)}]`)}]
      export async function attemptAll() {
        _t.configure({ log: false })
        const store = useCases(createGuardedPinia())
        async function reported() {
          await nextTick()
          await new Promise((resolve) => setImmediate(resolve))
          const violations = _t.violations().map(({ kind, issues }) => ({
            kind,
            issues: issues.map(({ path, rule, message }) => ({ path, rule, message })),
          }))
          _t.clear()
          return violations
        }
        const results = []
        for (const [i, [good, others]] of cases.entries()) {
          for (const make of [...good, ...others]) {
            store['take' + i](make())
            const argument = await reported()
            store['held' + i] = make()
            results.push({ argument, state: await reported() })
            store['held' + i] = good[0]()
            await reported()
          }
        }
        return JSON.stringify(results)
      }`,
    'main.js': `import { attemptAll } from './attempts.js'\nconsole.log(await attemptAll())`,
  }
}

/** What is reported for each value while serving, once both builds are seen to report the same. */
async function agreedResults(types) {
  const attempts = types.cases.flatMap(({ type, good, others }) =>
    [...good, ...others].map((value, index) => ({ type, value, isGood: index < good.length })),
  )
  const labelled = (results) => attempts.map((attempt, i) => ({ ...attempt, ...results[i] }))
  const app = await startApp(appFor(types))
  const { attemptAll } = await app.load('attempts.js')
  // Mapping the stack of a server's violation takes milliseconds, and here there are hundreds.
  delete globalThis[Symbol.for('storeguard.mapFrames')]
  const served = labelled(JSON.parse(await attemptAll()))
  expect(app.warnings).toEqual([])
  for (const production of ['keep', 'precompile']) {
    const { run, printed } = await buildApp(app.root, { infer: true, production })
    expect(printed.filter((text) => text.includes('storeguard]'))).toEqual([])
    expect(labelled(run()), production).toEqual(served)
  }
  return served
}

const isReported = ({ argument, state }) => argument.length + state.length > 0
const pathsIn = (violations) =>
  violations.flatMap(({ issues }) => issues.map(({ path }) => path.join('.')))

describe('served, kept and precompiled, an app reports the same', { timeout: 180_000 }, () => {
  test('for unions that differ only in the type that they name', async () => {
    const results = await agreedResults({
      declarations: `interface User { id: number }\ntype Status = 'on' | 'off'`,
      cases: [
        { type: 'User | null', good: ['null', '{ id: 1 }'], others: ["'on'"] },
        { type: 'Status | null', good: ['null', "'on'"], others: ['{ id: 1 }'] },
      ],
    })
    expect(results.map(isReported)).toEqual([false, false, true, false, false, true])
  })

  test.each([1, 2])('for generated types, with seed %i', async (seed) => {
    const results = await agreedResults(generateCases(seed, 44))
    expect(results.filter((result) => result.isGood && isReported(result))).toEqual([])
    for (const place of ['argument', 'state'])
      expect(results.filter((result) => result[place].length).length).toBeGreaterThan(40)
  })

  test('for 500 types that refer to each other', async () => {
    const model = (_, i) =>
      `interface M${i} { id: number; next?: M${(i + 1) % 500} | null; rows?: M${(i * 7 + 3) % 500}[] }`
    const results = await agreedResults({
      declarations: lines(Array.from({ length: 500 }), model),
      cases: [
        {
          type: 'M0',
          good: ['{ id: 1, next: { id: 2, next: null }, rows: [{ id: 3 }] }'],
          others: ["{ id: 1, next: { id: 2, rows: [{ id: 'x' }] } }"],
        },
      ],
    })
    expect(results.map(({ argument }) => pathsIn(argument))).toEqual([
      [],
      [expect.stringMatching(/next\.rows\.0\.id$/)],
    ])
  })
})
