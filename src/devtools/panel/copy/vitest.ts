import type { Issue } from '../../../explain/issues.js'
import { locationOf, headlineOf, type Row } from '../model/row.js'
import { isContainer, memberOf, type Path } from '../model/snapshot.js'
import { Annotated, quote, writeLiteral } from './literal.js'
import { Rebuilder, rebuiltPath } from './rebuild.js'

/** A part of the violation's value that was checked against a type of its own. */
interface Case {
  title: string
  at: Path
  schema?: object
  issues: Issue[]
}

/** An argument is checked by itself, as the guard did: it may be missing, or use `$data`. */
function casesOf(row: Row): Case[] {
  const { subject, kind, issues } = row.violation
  const title = `${subject}: ${headlineOf(row)}`
  const schema = row.late.schema?.schema
  if (kind !== 'argument' || !schema) return [{ title, at: [], schema, issues }]
  const { prefixItems, items, ...common } = schema
  const indexes = [...new Set(issues.map(({ path }) => Number(path[0])))]
  return indexes.map((index) => {
    const own = memberOf(prefixItems, index) ?? items
    const here = issues.filter(({ path }) => path[0] === index)
    const name = indexes.length > 1 ? `${title} (argument ${index + 1})` : title
    // A surplus argument has no type, so the list as a whole is at fault.
    return isContainer(own)
      ? { title: name, at: [index], schema: { ...common, ...own }, issues: here }
      : {
          title: name,
          at: [],
          schema: { type: 'array', maxItems: index },
          issues: [{ path: [], rule: 'maxItems', message: '' }],
        }
  })
}

function writeCase(row: Row, { title, at, schema, issues }: Case, rebuilder: Rebuilder): string {
  const snapshot = at.reduce(memberOf, row.violation.value)
  const faults = issues.map(({ path, rule }) => ({
    path: rebuiltPath(snapshot, path.slice(at.length)),
    rule,
  }))
  const type =
    schema ??
    new Annotated({ value: row.violation.type, comment: 'FILL IN, the schema is not known' })
  const write = (value: unknown): string => writeLiteral(value, 'code', '  ')
  return [
    `test(${quote(title)}, () => {`,
    `  const type = ${write(type)}`,
    `  const value = ${write(rebuilder.rebuild(snapshot, at))}`,
    `  const faults = ${write(faults)}`,
    '',
    '  const found = check(type, value).map(({ path, rule }) => ({ path, rule }))',
    '  expect(found).toEqual(expect.arrayContaining(faults))',
    '})',
  ].join('\n')
}

/** A test that passes while the value breaks its type in the same way. */
export function toVitest(row: Row): string {
  const rebuilder = new Rebuilder(row.gaps)
  const tests = casesOf(row).map((each) => writeCase(row, each, rebuilder))
  const frame = locationOf(row)
  const { schema } = row.late
  const notes = [
    frame && `Reproduces a violation at ${quote(`${frame.path}:${frame.original.line}`)}.`,
    'To guard the fix, take `value` from your own code and expect `found` to be empty.',
    (rebuilder.incomplete || !schema) &&
      'First replace each part marked FILL IN: the log does not have it.',
    schema?.complete === false &&
      'FILL IN `type`: part of it is code, such as a zod schema or a custom keyword. Import your own.',
  ]
  return [
    "import { check } from 'storeguard'\nimport { expect, test } from 'vitest'\n",
    ...notes.flatMap((note) => (note ? `// ${note}` : [])),
    `${tests.join('\n\n')}\n`,
  ].join('\n')
}
