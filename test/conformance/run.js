// Runs the official JSON Schema Test Suite through the built package's public API.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { check, createGuard, is } from 'storeguard'

const DRAFTS = {
  draft4: 'http://json-schema.org/draft-04/schema#',
  draft6: 'http://json-schema.org/draft-06/schema#',
  draft7: 'http://json-schema.org/draft-07/schema#',
  'draft2019-09': 'https://json-schema.org/draft/2019-09/schema',
  'draft2020-12': 'https://json-schema.org/draft/2020-12/schema',
}

const folder = process.argv[2]
if (!folder || !existsSync(join(folder, 'tests'))) {
  console.error(
    'Usage: npm run conformance -- <a copy of JSON-Schema-Test-Suite, with tests/ and remotes/>',
  )
  process.exit(2)
}

const readJson = (...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'))
const remotes = readdirSync(join(folder, 'remotes'), { recursive: true })
  .filter((file) => file.endsWith('.json'))
  .map((file) => [file.replaceAll(sep, '/'), readJson('remotes', file)])

function verdictOf(type, data) {
  try {
    const valid = is(type, data)
    return valid === (check(type, data).length === 0) ? valid : 'is and check disagree'
  } catch (error) {
    return error.message
  }
}

function runDraft(draft, $schema) {
  const declare = (schema) => (typeof schema === 'object' ? { $schema, ...schema } : schema)
  const files = readdirSync(join(folder, 'tests', draft))
  const failures = []
  let total = 0
  // format.json expects formats to go unchecked, and Storeguard checks them.
  for (const file of files.filter((name) => name.endsWith('.json') && name !== 'format.json')) {
    for (const group of readJson('tests', draft, file)) {
      const guard = createGuard({ devtools: false })
      for (const [path, remote] of remotes)
        guard.load(declare(remote), { uri: `http://localhost:1234/${path}` })
      const type = guard(declare(group.schema))
      for (const { description, data, valid } of group.tests) {
        total++
        const verdict = verdictOf(type, data)
        if (verdict !== valid)
          failures.push(`${file}: ${group.description}: ${description} (${verdict})`)
      }
    }
  }
  return { total, failures }
}

let ran = 0
for (const [draft, $schema] of Object.entries(DRAFTS)) {
  if (!existsSync(join(folder, 'tests', draft))) {
    console.log(`${draft}: not in this folder`)
    continue
  }
  const { total, failures } = runDraft(draft, $schema)
  const share = 1 - failures.length / total
  ran += total
  console.log(`${draft}: ${total - failures.length} of ${total} (${(share * 100).toFixed(1)}%)`)
  for (const failure of failures) console.log(`  ${failure}`)
  if (failures.length) process.exitCode = 1
}
if (!ran) process.exitCode = 1
