import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { userEnvironment } from '../support/installed.js'
import { createProject, writeFiles } from '../support/project.js'
import { buildApp, serveApp } from '../support/vite.js'

const NAME = 'storeguard.ignore.json'
const APP = {
  [NAME]: {
    version: 1,
    rules: [{ subject: 'known', values: ['rule-only', 1], reason: 'Internal' }],
  },
  'Id.json': { type: 'string' },
  'main.js': `import { _t } from 'storeguard'
    _t.configure({ log: false })
    _t('Id', 'known')(1)
    _t('Id', 'fresh')(1)
    console.log(JSON.stringify(_t.violations().map(({ subject }) => subject)))`,
}
const schemas = ['Id.json']

test.for(['keep', 'precompile'])(
  'a build with %s has the rules, without their reasons',
  async (production) => {
    const { run, code } = await buildApp(createProject(APP), { schemas, production })
    expect(run()).toEqual(['fresh'])
    expect(code).toContain('rule-only')
    expect(code).not.toContain('Internal')
  },
)

test.for(['keep', 'precompile'])(
  'a rule for a field holds in a build with %s',
  async (production) => {
    const rules = [
      { field: 'src/types.ts#Book.shelf', got: 'missing' },
      { field: 'src/types.ts#Book.tags[]', got: 'null' },
      { field: 'Loan.json#days', got: 'null' },
      { subject: 'replies.count', file: 'src/api/books.ts', exact: true },
    ]
    const api = `const get = async <T>(text: string): Promise<T> => JSON.parse(text)
    export const count = (text: string) => get<number>(text)`
    const root = createProject({
      [NAME]: { version: 2, rules },
      'tsconfig.json': {
        compilerOptions: { strict: true, moduleResolution: 'bundler', module: 'esnext', types: [] },
      },
      'Loan.json': { properties: { days: { type: 'number' }, fee: { type: 'number' } } },
      'src/types.ts': 'export interface Book { shelf: string; title: string; tags: string[] }',
      'src/api/loans.ts': api,
      'src/api/books.ts': `import type { Book } from '../types'
      ${api}
      export const getBook = (text: string) => get<Book>(text)`,
      'main.js': `import { _t } from 'storeguard'
      import * as books from './src/api/books.ts'
      import * as loans from './src/api/loans.ts'
      _t.configure({ log: false })
      _t('Loan')({ days: null, fee: null })
      Promise.all([books.getBook('{"tags":[null]}'), books.count('true'), loans.count('null')]).then(() =>
        console.log(JSON.stringify(_t.violations().flatMap(({ issues }) => issues))))`,
    })
    const { run, code } = await buildApp(root, {
      schemas: ['Loan.json'],
      replies: true,
      production,
    })
    expect(run()).toEqual([
      { path: ['fee'], rule: 'type', message: 'expected a number, got null' },
      { path: ['title'], rule: 'required', message: 'missing' },
      { path: [], rule: 'type', message: 'expected a number, got null' },
    ])
    expect(code.match(/\.ts#Book\.tags|Loan\.json#days/g)).toBeNull()
  },
)

test("in a build, a rule for a schema file's field also holds for the type generated from it", async () => {
  const Loan = { properties: { days: { type: 'number' }, fee: { type: 'number' } } }
  const root = createProject({
    [NAME]: { version: 2, rules: [{ field: 'api.json#Loan.days', got: 'null' }] },
    'tsconfig.json': {
      compilerOptions: { strict: true, moduleResolution: 'bundler', module: 'esnext', types: [] },
    },
    'api.json': { openapi: '3.1.0', components: { schemas: { Loan } } },
    'src/api/loans.ts': `import type { Schemas } from '../storeguard'
      export const getLoan = async (text: string): Promise<Schemas.Loan> => JSON.parse(text)`,
    'main.js': `import { _t } from 'storeguard'
      import { getLoan } from './src/api/loans.ts'
      _t.configure({ log: false })
      getLoan('{"days":null,"fee":null}').then(() =>
        console.log(JSON.stringify(_t.violations().flatMap(({ issues }) => issues))))`,
  })
  const { run } = await buildApp(root, { schemas: ['api.json'], replies: true, production: 'keep' })
  expect(run()).toMatchObject([{ path: ['fee'] }])
})

test('a stripped build has nothing of the file, and still stops if it is broken', async () => {
  const root = createProject(APP)
  expect((await buildApp(root, { schemas })).code).not.toMatch(/rule-only|ignored/)
  writeFiles(root, { [NAME]: '{\n"version": 1,\n"rules": [{}]\n}' })
  await expect(buildApp(root, { schemas })).rejects.toThrow(`${NAME}:3:11: Rule 1 is not valid`)
})

test('a Vitest run has the rules, and fails for a broken file', () => {
  const root = createProject({
    [NAME]: APP[NAME],
    'vite.config.js': `import { storeguard } from 'storeguard/vite'
      export default { plugins: [storeguard()] }`,
    'a.test.js': `import { _t } from 'storeguard'
      import { expect, test } from 'vitest'
      test('ignores', () => {
        for (const name of ['known', 'fresh']) _t('string', name)(1)
        expect(_t.violations().map(({ subject }) => subject)).toEqual(['fresh'])
      })`,
  })
  const options = { cwd: root, env: userEnvironment, encoding: 'utf8' }
  const run = () => spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], options)
  expect(run()).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed') })
  writeFiles(root, { [NAME]: '{' })
  expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining(`${NAME}:1:2`) })
})

test("the dev server writes only valid rules, and only for the app's own page", async () => {
  const root = createProject()
  const { url } = await serveApp(root, {}, { base: '/shop/' })
  const own = { origin: new URL(url).origin }
  async function post(headers, add) {
    const body = typeof add === 'string' ? add : JSON.stringify({ add, remove: [] })
    const response = await fetch(`${url}__storeguard/ignore`, { method: 'POST', headers, body })
    return `${response.status} ${await response.text()}`
  }

  const rules = [{ subject: 'cart' }]
  for (const headers of [
    {},
    { origin: 'http://localhost:1' },
    { ...own, 'sec-fetch-site': 'same-site' },
  ])
    expect(await post(headers, rules)).toMatch(/^403 /)
  expect(await post(own, [...rules, { target: 'other.json' }])).toMatch(
    /^400 .*Unknown key "target"/,
  )
  for (const body of ['{', 'null']) expect(await post(own, body)).toMatch(/^400 /)
  expect(existsSync(join(root, NAME))).toBe(false)

  expect(await post(own, rules)).toBe(`200 ${JSON.stringify(rules)}`)
  expect(JSON.parse(readFileSync(join(root, NAME), 'utf8'))).toEqual({ version: 1, rules })
})

test('an edit from the panel updates the page once, although the watcher reports it too', async () => {
  const root = createProject()
  const { server, url } = await serveApp(root, {}, { server: { watch: null } })
  await server.environments.client.transformRequest('virtual:storeguard/setup')
  const reload = vi.spyOn(server.environments.client, 'reloadModule')
  const body = JSON.stringify({ add: [{ subject: 'cart' }], remove: [] })
  const headers = { origin: new URL(url).origin }
  await fetch(`${url}__storeguard/ignore`, { method: 'POST', headers, body })

  function reportChange() {
    vi.useFakeTimers()
    server.watcher.emit('all', 'change', join(root, NAME))
    vi.runAllTimers()
    vi.useRealTimers()
  }
  reportChange()
  expect(reload).toHaveBeenCalledTimes(1)
  writeFiles(root, { [NAME]: APP[NAME] })
  reportChange()
  expect(reload).toHaveBeenCalledTimes(2)
})
