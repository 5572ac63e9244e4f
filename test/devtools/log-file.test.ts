import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { toMarkdown } from '../../src/devtools/panel/copy/markdown.ts'
import { toVitest } from '../../src/devtools/panel/copy/vitest.ts'
import { readLogFile, toLogFile } from '../../src/devtools/panel/model/log-file.ts'
import { locationOf } from '../../src/devtools/panel/model/row.ts'
import { rowsAfter } from '../support/live-log.ts'

const EXAMPLE = /```json\n([^]*?)```/.exec(readFileSync('docs/reference/log-format.md', 'utf8'))[1]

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

test('a log that version 0.1 exported opens whole, and is exported again with all that it had', async () => {
  const text = readFileSync('test/devtools/fixtures/log-0.1.0.json', 'utf8')
  const log = await readLogFile(new Blob([text]))
  const { exportedAt: _exportedAt, ...released } = JSON.parse(text)
  expect(log.rows).toHaveLength(4)
  expect(toLogFile(log)).toMatchObject(released)
})

test.for([
  [true, '- From: `GET /api/ships (200)`, at `data[1]["x y"]`'],
  [false, '- Probably from: `GET /api/ships (200)`, at `data[1]["x y"]`'],
])(
  'the origin and the declaration last through a file, into the report (%#)',
  async ([certain, line]) => {
    const origin = {
      kind: 'request',
      label: 'GET /api/ships',
      status: 200,
      path: ['data', 1, 'x y'],
      certain,
    }
    const declaredAt = { fn: 'Ship.heading', file: 'src/types.ts', line: 4, column: 3 }
    const rows = await rowsAfter((guard) => {
      guard('null')(1)
      Object.assign(guard.violations()[0], { origin, declaredAt })
    })
    const file = new Blob([JSON.stringify(toLogFile({ rows, dropped: 0 }))])
    const [row] = (await readLogFile(file)).rows
    expect(row.violation).toMatchObject({ origin, declaredAt })
    expect(toMarkdown(row)).toContain(line + '\n- `Ship.heading` is declared at `src/types.ts:4`')
  },
)
