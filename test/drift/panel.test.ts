import { expect, test } from 'vitest'
import { driftToMarkdown } from '../../src/devtools/panel/copy/drift-markdown.ts'
import { targetsOf, toGroup } from '../../src/devtools/panel/model/drift.ts'
import { fromLogFile, toLogFile } from '../../src/devtools/panel/model/log-file.ts'
import { loggedLies, withLoggedLies } from '../../src/drift/logged.ts'
import { splitField } from '../../src/drift/report.ts'
import { rowsAfter } from '../support/live-log.ts'
import { book, library } from './library.ts'

const declaredAt = { file: 'src/types.ts', line: 2, column: 3 }

function lie(name, facts) {
  const field = `src/types.ts#Book.${name}`
  const sources = [{ label: 'GET /books', count: 2 }]
  return { kind: 'lie', name, field, declaredAt, count: 2, of: 9, sources, ...facts }
}

function groupOf(...findings) {
  return toGroup({ id: 'src/types.ts#Book', seen: 9, sampled: true, sources: [], findings })
}

test.each([
  ['a.ts#Book.shelf', ['shelf'], 'a.ts#Book', 'shelf'],
  ['a.ts#Book.author.name', [0, 'author', 'name'], 'a.ts#Book.author', 'name'],
  ['a.ts#Book.tags[][1]', ['tags', 0, 1], 'a.ts#Book', 'tags[][1]'],
  ['a.ts#Shape.size~2', ['size'], 'a.ts#Shape', 'size'],
  ['a.ts#Page.@odata.count', ['@odata.count'], 'a.ts#Page', '@odata.count'],
  ['v1.0/Ship.yaml#name', ['name'], 'v1.0/Ship.yaml#', 'name'],
])('%s is split into its type and its name', (field, path, type, name) => {
  expect(splitField(field, path)).toEqual({ type, name })
})

test('an imported log gives its lies, with no totals and nothing to fix', async () => {
  const rows = await rowsAfter((guard) => {
    guard.load(library())
    const save = guard.fn({ args: ['Book'] })(function save() {})
    for (const pages of ['1', '2']) save(book({ pages }))
    save(book({ shelf: undefined }))
  })
  const file = JSON.parse(JSON.stringify(toLogFile({ rows, dropped: 0 })))
  const types = withLoggedLies([], loggedLies(fromLogFile(file, 'imported').rows))
  expect(types.map((type) => toGroup(type))).toMatchObject([
    {
      name: 'Book',
      seen: 0,
      lines: [
        { name: 'shelf', expected: 'a string', came: 'missing', frequency: '1 time' },
        { name: 'pages', expected: 'an integer', came: '"1" (string)', frequency: '2 times' },
      ],
    },
  ])
})

test('Fix all leaves out notes, ignored lies and likely renames', () => {
  const group = groupOf(
    lie('shelf', { got: 'missing' }),
    lie('tags', { got: 'null', ignored: true }),
    lie('hide', { got: 'missing', instead: { key: 'hidden', count: 9 } }),
    lie('id', { kind: 'unsafe-integer' }),
  )
  expect(targetsOf([group])).toEqual([
    { field: 'src/types.ts#Book.shelf', declaredAt, got: 'missing' },
  ])
})

test("in Markdown, a sample says so and the server's text stays text", () => {
  const example = '"a|b `c` <img>\n"'
  const group = groupOf(lie('state', { declared: 'state: "in" | "out"', got: 'string', example }), {
    kind: 'undeclared',
    name: '# x',
    count: 1,
    of: 9,
    sources: [],
  })
  expect(driftToMarkdown([group]).split('\n').slice(4)).toEqual([
    '## `Book`',
    '',
    'Declared at `src/types.ts:2`. Seen 9 times, in a sample of what came.',
    '',
    '| Declared | Came instead | How often | From |',
    '| --- | --- | --- | --- |',
    '| `state: "in" \\| "out"` | `` "a\\|b `c` <img> " `` | 2 of 9 | `GET /books` |',
    '',
    'Sent, and not declared: `# x` (1 of 9)',
    '',
  ])
})
