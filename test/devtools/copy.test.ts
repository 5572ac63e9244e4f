import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import fc from 'fast-check'
import { check } from 'storeguard'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { toMarkdown } from '../../src/devtools/panel/copy/markdown.ts'
import { toVitest } from '../../src/devtools/panel/copy/vitest.ts'
import { rowsAfter } from '../support/live-log.ts'

const AWKWARD = '*/ `${ran()}` \'"\n```\n<b>\u2028\\'
const Item = { object: { sku: 'string!', qty: { type: 'integer', minimum: 1 } } }

/** Runs a copied test here, and returns the values that it checked. */
function run(code, checker = check) {
  const values = []
  const spy = (type, value) => (values.push(value), checker(type, value))
  new Function('check', 'expect', 'test', code.replace(/^import .*/gm, ''))(
    spy,
    expect,
    (_title, body) => body(),
  )
  return values
}

const copied = async (misuse) => toVitest((await rowsAfter(misuse))[0])

describe('a copied test', () => {
  test('runs as pasted in a project that has the package', async () => {
    const project = mkdtempSync(join(tmpdir(), 'storeguard-pasted-'))
    mkdirSync(join(project, 'node_modules'))
    symlinkSync(resolve('.'), join(project, 'node_modules/storeguard'))
    symlinkSync(resolve('node_modules/vitest'), join(project, 'node_modules/vitest'))
    const code = await copied((guard) => {
      guard.define({ Item })
      guard.fn({ args: ['Item[]'], name: AWKWARD })(() => {})([{ sku: AWKWARD, qty: '2' }])
    })
    writeFileSync(join(project, 'pasted.test.ts'), code)
    const vitest = [resolve('node_modules/vitest/vitest.mjs'), 'run', '--reporter=json']
    const report = JSON.parse(
      execFileSync(process.execPath, vitest, { cwd: project, encoding: 'utf8' }),
    )
    rmSync(project, { recursive: true })
    expect(report).toMatchObject({ numPassedTests: 1, numFailedTests: 0 })
  })

  test('fails once the value is no longer at fault', async () => {
    const code = await copied((guard) => guard(Item)({ sku: 1 }))
    expect(() => run(code, () => [])).toThrow('expected []')
  })

  test('holds any JSON value exactly', async () => {
    const key = fc.constantFrom('__proto__', '…', AWKWARD, 'a')
    const member = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom(AWKWARD, '‹masked›', '‹NaN›'),
    )
    const property = fc.asyncProperty(fc.array(fc.tuple(key, member)), async (entries) => {
      const text = JSON.stringify(Object.fromEntries(entries))
      const code = await copied((guard) => {
        guard.configure({ redact: false })
        guard('null')(JSON.parse(text))
      })
      expect(code).not.toContain('FILL IN')
      expect(JSON.stringify(run(code))).toBe(`[${text}]`)
    })
    await fc.assert(property, { seed: 1, numRuns: 60 })
  })

  const order = { properties: { thrust: { maximum: { $data: '/rating' } } } }
  test.for([
    ['a missing argument', { args: ['string'] }, [], [undefined]],
    ['two bad arguments', { args: ['string', 'null', 'number'] }, [1, null, NaN], [1, NaN]],
    ['a further argument', { rest: 'string' }, ['a', 2n], [2n]],
    ['a surplus argument', { args: ['string'], exact: true }, ['a', 'b'], [['a', 'b']]],
    [
      'a limit read by $data',
      { args: [order] },
      [{ thrust: 2, rating: 1 }],
      [{ thrust: 2, rating: 1 }],
    ],
    ['a date', { args: ['string'] }, [new Date(0)], [new Date(0)]],
  ])('reproduces %s', async ([, signature, args, values]) => {
    const code = await copied((guard) => guard.fn(signature)(() => {})(...args))
    expect(code).not.toContain('FILL IN')
    expect(run(code)).toEqual(values)
  })

  test('says what to fill in where a part was masked', async () => {
    const code = await copied((guard) => guard(Item)({ sku: 1, password: 'hunter2' }))
    expect(code).toContain('"password": /* FILL IN, masked */')
    expect(code).not.toContain('hunter2')
    expect(run(code)).toHaveLength(1)
  })

  test('says what was elided, and still reaches the fault in a shortened list', async () => {
    const items = Array.from({ length: 5000 }, (_, index) => ({
      sku: 'a',
      qty: index === 4000 ? 0 : 1,
    }))
    const code = await copied((guard) => guard({ array: Item })(items))
    expect(code).toMatch(/FILL IN, shortened.* 4,979 more members/)
    expect(run(code)[0].at(-1)).toEqual({ sku: 'a', qty: 0 })
  })

  test('is as the manual shows it', async () => {
    const example = /```ts\n(import \{ check[^]*?)```/.exec(
      readFileSync('docs/reference/panel.md', 'utf8'),
    )[1]
    const code = await copied((guard) =>
      guard.fn({ args: ['string'], name: 'cart.setCoupon' })(() => {})(5),
    )
    expect(run(example)).toEqual(run(code))
    expect(code).toContain(example.slice(example.indexOf('  const found')))
  })

  test('asks for a type that is code', async () => {
    expect(await copied((guard) => guard(z.string())(1))).toContain('FILL IN `type`')
  })
})

describe('copied Markdown', () => {
  test('has the message, the facts, the value, the stack and the schema', async () => {
    const [row] = await rowsAfter((guard) => guard(Item, 'load')({ sku: 1, token: 'hunter2' }))
    const parts = [
      'in `load`',
      'sku: expected a string',
      '- Kind: `value`',
      'parts are masked',
      '"sku": 1',
      'copy.test.ts:',
      '"minimum": 1',
    ]
    for (const part of parts) expect(toMarkdown(row)).toContain(part)
    expect(toMarkdown(row)).not.toContain('hunter2')
  })

  test("keeps the page's text inside code", async () => {
    const [row] = await rowsAfter((guard) =>
      guard({ title: AWKWARD, additionalProperties: false }, AWKWARD)({ [AWKWARD]: AWKWARD }),
    )
    const prose = toMarkdown(row)
      .replace(/^(`{3,})\w+\n[^]*?\n\1`*$/gm, '')
      .replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '')
    expect(toMarkdown(row)).toContain('<b>')
    expect(prose).not.toMatch(/`|<b>|ran/)
  })
})
