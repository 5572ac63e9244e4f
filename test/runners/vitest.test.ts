import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { run } from '../support/installed.js'
import { removeProjects } from '../support/project.js'
import { CART, createApp, documentedFile, lineOf } from './app.js'
import { BLAME, CLEAN, STRAYS, WITH_PLUGIN } from './vitest-cases.js'

const INLINE = `server: { deps: { inline: ['storeguard'] } }`
const PLUGIN = `storeguard({ auto: true, schemas: ['Item.json'] })`

const SETUPS = {
  external: { options: `` },
  'inlined, in jsdom': { options: `${INLINE}, environment: 'jsdom'` },
  'external, with the plugin, not isolated': { options: `isolate: false`, plugin: PLUGIN },
  'inlined, with the plugin, not isolated, in threads': {
    options: `${INLINE}, isolate: false, pool: 'threads'`,
    plugin: PLUGIN,
  },
}

// A reporter of our own, since the JSON one keeps only the stack of an error.
const REPORTER = `import { writeFileSync } from 'node:fs'
export default {
  onTestRunEnd(modules) {
    const files = modules.map((module) => ({
      path: module.moduleId,
      errors: module.errors(),
      tests: [...module.children.allTests()].map((test) => ({ name: test.name, ...test.result() })),
    }))
    writeFileSync('results.json', JSON.stringify(files))
  },
}`

function startVitest(root) {
  return run(root, process.execPath, 'node_modules/vitest/vitest.mjs', 'run').catch(
    (failure) => failure,
  )
}

async function runVitest({ options = '', plugin = '', setupFiles = [], files }) {
  const root = createApp({
    'cart.ts': CART,
    'reporter.js': REPORTER,
    'vite.config.js': `import { storeguard } from 'storeguard/vite'
      import reporter from './reporter.js'
      export default {
        plugins: [${plugin}],
        test: {
          setupFiles: ${JSON.stringify([...setupFiles, 'storeguard/vitest'])},
          reporters: ['default', reporter],
          silent: true,
          maxWorkers: 1,
          ${options}
        },
      }`,
    ...files,
  })
  const { code, stdout, stderr } = await startVitest(root)
  const results = JSON.parse(readFileSync(join(root, 'results.json'), 'utf8'))
  return {
    code,
    output: stdout + stderr,
    tests: results.flatMap((file) => file.tests),
    fileErrors: Object.fromEntries(
      results.map(({ path, errors }) => [basename(path), errors.map(({ message }) => message)]),
    ),
  }
}

afterAll(removeProjects)

describe.each(Object.entries(SETUPS))('%s', (_name, setup) => {
  let result
  const errorsOf = (name) =>
    result.tests.find((each) => each.name === `fails: ${name}`).errors.map(({ message }) => message)

  beforeAll(async () => {
    const files = { 'blame.test.ts': BLAME, 'strays.test.ts': STRAYS, 'clean.test.ts': CLEAN }
    const pluginFiles = setup.plugin && {
      'plugin.test.ts': WITH_PLUGIN,
      'Item.json': { type: 'object', properties: { qty: { type: 'integer' } } },
      'storeguard.ignore.json': { version: 1, rules: [{ subject: 'in the file' }] },
      'tsconfig.json': { compilerOptions: { strict: true, moduleResolution: 'bundler' } },
    }
    result = await runVitest({ ...setup, files: { ...files, ...pluginFiles } })
  })

  test('fails the tests that cause a violation, and no others', () => {
    const names = (state) =>
      result.tests.filter((each) => each.state === state).map(({ name }) => name)
    expect(names('failed').filter((name) => !name.startsWith('fails'))).toEqual([])
    expect(names('passed').filter((name) => !name.startsWith('passes'))).toEqual([])
    expect([names('failed').length, names('passed').length]).toEqual(
      setup.plugin ? [23, 12] : [21, 11],
    )
    for (const { name, state, errors } of result.tests) {
      if (state === 'failed') expect(errors.at(-1).message, name).toMatch(/expected an? \w+, got/)
    }
    expect(result.code).toBe(1)
  })

  test('reports at original lines, with the echo under its cause', () => {
    const call = `blame.test.ts:${lineOf(BLAME, "set('2'")}:`
    const write = `cart.ts:${lineOf(CART, 'this.count')}:`
    expect(errorsOf('a bad argument')).toEqual([
      expect.stringMatching(
        new RegExp(`found 1\\.\n\n.* cart.set: argument 1[^]*${call}[^]*echo: cart: .*${write}`),
      ),
    ])
    expect(result.output).toContain(`❯ ${call}`)
  })

  test("counts repeats within a test, and none of another's", () => {
    expect(errorsOf('a loop')[0]).toContain('(3 times)')
    expect(errorsOf('the same fault from the same line, 2')[0]).not.toContain('times')
    expect(errorsOf('although another test clears the same fault')[0]).not.toContain('times')
    expect(errorsOf('one more after clear')[0]).toMatch(/found 1\.\n\n.* unexpected:/)
  })

  test('adds to the errors of a test, but repeats none', () => {
    expect(errorsOf('an assertion as well')).toHaveLength(2)
    expect(errorsOf('an uncaught error')).toHaveLength(1)
    expect(errorsOf('a swallowed error')[0]).toContain('ViolationError that was caught')
  })

  test('names the tests that ran at the same time', () => {
    expect(errorsOf('a bad write beside a good one')[0]).toMatch(/alongside .*a good write/)
    expect(errorsOf('a loop')[0]).not.toContain('alongside')
  })

  test('fails the file for what no running test has caused, and says what is known', () => {
    const { 'strays.test.ts': errors, ...others } = result.fileErrors
    expect(Object.values(others).flat()).toEqual([])
    expect(errors).toHaveLength(1)
    expect(errors[0]).toContain('found 5.')
    expect(errors[0]).toMatch(
      /Outside any test.*\n\n.* on import:[^]* in beforeAll:[^]* in afterAll:/,
    )
    expect(errors[0]).toMatch(/leaves work running" left running.*during .*bystander":\n\n.* late:/)
    expect(errors[0]).toMatch(/cannot be traced to one test, during .*bystander":\n\n.* shared:/)
  })
})

test('a violation in an earlier setup file fails the run', async () => {
  const { code, tests, fileErrors } = await runVitest({
    setupFiles: ['./earlier.ts'],
    files: {
      'earlier.ts': `import { _t } from 'storeguard'\n_t('integer', 'earlier')('bad')`,
      'clean.test.ts': CLEAN,
    },
  })
  expect([code, tests[0].state]).toEqual([1, 'passed'])
  expect(fileErrors['clean.test.ts']).toEqual([expect.stringMatching(/found 1[^]*earlier\.ts:2:/)])
})

test('the config and the test in the docs work as printed', async () => {
  const root = createApp({
    'vite.config.js': documentedFile('vite.config.js'),
    'expected.test.js': documentedFile('expected.test.js'),
    'uncleared.test.js': documentedFile('expected.test.js').replace('_t.clear()', ''),
  })
  const { stdout, stderr } = await startVitest(root)
  expect(stdout).toMatch(/Tests +1 failed \| 1 passed/)
  expect(stderr).toContain('FAIL  uncleared.test.js')
  // The failure has the report, and neither test prints it as well.
  expect((stdout + stderr).match(/\[storeguard\] quantity/g)).toHaveLength(1)
})
