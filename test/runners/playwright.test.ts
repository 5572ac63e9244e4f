import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { readLogFile } from '../../src/devtools/panel/model/log-file.ts'
import { locationOf } from '../../src/devtools/panel/model/row.ts'
import { removeProjects } from '../support/project.js'
import { CART, documentedFile, lineOf } from './app.js'
import { MAIN, PAGES, SPEC } from './playwright-cases.js'
import { EXPECT_FAILURES, RUN_MS, runPlaywright } from './run-playwright.js'

const SERVERS = {
  'a dev server': `await (await vite.createServer()).listen()`,
  'a built app': `await vite.build().then(() => vite.preview())`,
}

const runAgainst = (startServer) =>
  runPlaywright({
    ...PAGES,
    'src/main.ts': MAIN,
    'src/cart.ts': CART,
    'app.spec.js': `${SPEC}\n${EXPECT_FAILURES}`,
    'cart.spec.js': documentedFile('cart.spec.js'),
    'storeguard.ignore.json': { version: 1, rules: [{ subject: 'in the file' }] },
    'vite.config.js': `import { storeguard } from 'storeguard/vite'
      const address = { host: '127.0.0.1', port: 0 }
      export default {
        plugins: [storeguard({ production: 'precompile', overlay: false })],
        build: { sourcemap: true },
        server: address,
        preview: address,
        logLevel: 'error',
      }`,
    'serve.js': `import * as vite from 'vite'
      export default async () => {
        const server = ${startServer}
        process.env.APP_URL = server.resolvedUrls.local[0]
        return () => server.close()
      }`,
  })

afterAll(removeProjects)

describe.each(Object.entries(SERVERS))('against %s', (_name, startServer) => {
  let result
  const failed = (title) => result.tests.find((each) => each.title === `fails: ${title}`)
  const reportOf = (title) => failed(title).error.message
  const call = `src/main.ts:${lineOf(MAIN, 'badCall')}:`

  beforeAll(async () => void (result = await runAgainst(startServer)), RUN_MS)

  test('fails the tests that cause a violation, once, and no others', () => {
    expect(result.tests).toHaveLength(15)
    for (const { title, status, errors } of result.tests) {
      expect([status, errors.length], `${title}\n${errors[0]?.message}`).toEqual(
        title.startsWith('fails') ? ['failed', 1] : ['passed', 0],
      )
    }
  })

  test('reports at original lines, with the echo under its cause', () => {
    const write = `src/cart.ts:${lineOf(CART, 'this.count')}:`
    expect(reportOf('a bad call')).toMatch(
      new RegExp(
        `found 1\\.\n\nOn http.*\n\n.* cart.set: argument 1[^]*${call}[^]*echo: .*${write}`,
      ),
    )
    expect(reportOf('a bad call')).not.toContain('secret')
  })

  test('keeps what pages reported before they went', () => {
    expect(reportOf('before a reload and a navigation')).toMatch(
      new RegExp(
        `found 2[^]*before the reload:[^]*2 times[^]*note: [^]*main.ts:${lineOf(MAIN, 'badWrite')}:`,
      ),
    )
    expect(reportOf('in a frame, and in a popup that closes itself')).toMatch(
      /found 2[^]* frame:[^]*\(3 times\)[^]* popup:/,
    )
    expect(reportOf('in a context of its own, closed early')).toMatch(
      new RegExp(`found 2[^]*${call}[^]* own:`),
    )
    expect(reportOf('in a merged fixture')).toContain('in teardown:')
  })

  test('attaches a log that the panel reads', async () => {
    const { path } = failed('a bad call').attachments.find(({ name }) => name === 'storeguard-log')
    const { rows } = await readLogFile(new Blob([readFileSync(path)]))
    expect(rows.map(({ violation }) => violation.kind)).toEqual(['argument', 'state'])
    expect(rows[1].violation.cause).toBe(rows[0].violation.id)
    expect(locationOf(rows[0]).label).toBe(`main.ts:${lineOf(MAIN, 'badCall')}`)
    expect(rows[0].comparisons).toMatchObject([{ expected: 'an integer' }])
    expect(rows[0].late.schema.schema).toMatchObject({ prefixItems: [{ type: 'integer' }] })
  })

  test('does not pass by seeing nothing', () => {
    expect(reportOf('no guard')).toMatch(/No page had a guard[^]*devtools: true[^]*\/plain\.html/)
    expect(reportOf('only bypassed guards')).toContain('bypass mode')
  })

  test('fails the run for a violation outside any test', () => {
    expect(result.runErrors.map(({ message }) => message)).toEqual([
      expect.stringMatching(/found 1[^]*in beforeAll:[^]*outside any test/),
    ])
    expect(reportOf('the fault of beforeAll again')).not.toContain('times')
    expect(result.code).toBe(1)
  })
})
