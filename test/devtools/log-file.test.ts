import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { toMarkdown } from '../../src/devtools/panel/copy/markdown.ts'
import { toVitest } from '../../src/devtools/panel/copy/vitest.ts'
import { readLogFile, toLogFile } from '../../src/devtools/panel/model/log-file.ts'
import { locationOf } from '../../src/devtools/panel/model/row.ts'
import { rowsAfter } from '../support/live-log.ts'

const EXAMPLE = /```json\n([^]*?)```/.exec(readFileSync('docs/log-format.md', 'utf8'))[1]

test('an exported log reads back the same, and holds a shared schema once', async () => {
  const rows = await rowsAfter((guard) => {
    for (const name of ['first', 'second']) guard('string[]', name)([1, { token: 'x' }])
    guard('Unknown')(1)
  })
  const file = toLogFile({ rows, dropped: 4 })
  const read = await readLogFile(new Blob([JSON.stringify(file)]))
  expect([file.schemas.length, read.rows.length, read.dropped]).toEqual([1, 3, 4])
  for (const write of [toMarkdown, toVitest]) expect(read.rows.map(write)).toEqual(rows.map(write))
})

test('the documented example of version 1 imports', async () => {
  const { rows } = await readLogFile(new Blob([EXAMPLE]))
  expect(
    rows.map((row) => [row.violation.subject, locationOf(row).label, row.late.schema.complete]),
  ).toEqual([['cart.setCoupon', 'CartView.vue:14', true]])
})

test.for([
  ['', 'it is not JSON'],
  [EXAMPLE.slice(0, 200), 'it is not JSON'],
  ['null', 'it is not a Storeguard log'],
  ['{"name":"my-app","version":1}', 'it is not a Storeguard log'],
  [
    EXAMPLE.replace('"version": 1', '"version": 2'),
    'it has format version 2, and this panel reads up to version 1',
  ],
  [EXAMPLE.replace('"count": 3', '"count": "3"'), 'it is damaged at entries.0.violation.count'],
])('a wrong file is refused with the cause (%#)', async ([text, cause]) => {
  await expect(readLogFile(new Blob([text]))).rejects.toThrow(cause)
})

test('an oversized file is refused, naming the limit', async () => {
  const file = new Blob([new Uint8Array(64 * 1024 * 1024 + 1)])
  await expect(readLogFile(file)).rejects.toThrow('it has 65 MB, and the limit is 64 MB')
})
