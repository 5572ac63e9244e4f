import { join } from 'node:path'
import fc from 'fast-check'
import { build } from 'vite'
import { afterAll, expect, test, vi } from 'vitest'
import { at, entries } from '../../build/entries.js'
import { CompilingCatalog } from '../../src/schema/compiling-catalog.js'
import { FEATURES, featuresOf } from '../../src/vite/precompile/features.js'
import { anySchema, anyValue } from '../support/arbitraries.js'
import { createFolder, removeProjects } from '../support/project.js'

afterAll(() => {
  vi.unstubAllGlobals()
  removeProjects()
})

const switchOn = (features) =>
  vi.stubGlobal('uses', Object.fromEntries(features.map((name) => [name, true])))

/** The core, with its flags read from a global while it runs. */
async function switchableCore() {
  const outDir = createFolder()
  await build({
    configFile: false,
    logLevel: 'silent',
    define: { __FULL__: true, __USES__: 'globalThis.uses' },
    resolve: { alias: { '#bridge': at(entries.bridge), '#catalog': at(entries.catalog) } },
    build: {
      outDir,
      lib: { entry: at(entries.index), formats: ['es'], fileName: () => 'core.mjs' },
    },
  })
  switchOn(FEATURES)
  return import(join(outDir, 'core.mjs'))
}

test('the parts that a schema calls for give the report that all parts give', async () => {
  const { createGuard } = await switchableCore()
  const rules = new Set()
  fc.assert(
    fc.property(anySchema, fc.array(anyValue, { minLength: 8 }), (schema, values) => {
      function reportWith(features) {
        switchOn(FEATURES)
        const guard = createGuard({ log: false, devtools: false })
        guard.define({ T: schema })
        switchOn(features)
        for (const [index, value] of values.entries()) guard('T', String(index)).value(value)
        return guard.violations().map(({ message, issues, value }) => ({ message, issues, value }))
      }
      const catalog = new CompilingCatalog()
      catalog.define({ T: schema })
      const whole = reportWith(FEATURES)
      expect(reportWith(featuresOf([catalog.link('T')]))).toEqual(whole)
      for (const { rule } of whole.flatMap(({ issues }) => issues)) rules.add(rule)
    }),
    { seed: 11, numRuns: 400 },
  )
  expect(rules.size).toBeGreaterThan(15)
})
