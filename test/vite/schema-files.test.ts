import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, describe, expect, it } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { LinkedTypes } from '../../src/vite/schemas/linked-types.js'
import { readSchemaSet } from '../../src/vite/schemas/schema-set.js'
import { createFolder, removeProjects } from '../support/project.js'

afterEach(removeProjects)

const read = (files, patterns = ['**/*.{json,jsonc,yaml,yml}']) =>
  readSchemaSet(patterns, { root: createFolder(files) })
const documentOf = (files) => JSON.parse(read(files).documents[0].json)
const problemOf = (files) =>
  read(files)
    .problems.map(({ message }) => message)
    .join('\n')
const namesOf = (set) => new LinkedTypes(set.documents).resolver.list().map(({ name }) => name)
const fits = (set, type, value) =>
  new LinkedTypes(set.documents).resolver.resolve(type).validate(value)

const CLEAN = { type: 'string', enum: ['café', 'no', '2024-01-01'] }
const TEXTS = {
  json: JSON.stringify(CLEAN, null, 2),
  yaml: 'type: string\nenum:\n  - café\n  - no\n  - 2024-01-01\n',
}

describe.each(['json', 'yaml'])('a %s file', (extension) => {
  const text = TEXTS[extension]
  it.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16 LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16 and no mark', Buffer.from(text, 'utf16le')],
  ])('reads the same with %s', (_name, bytes) => {
    expect(documentOf({ [`A.${extension}`]: bytes })).toEqual(CLEAN)
  })

  it('is refused in a legacy code page, at the character', () => {
    expect(problemOf({ [`A.${extension}`]: Buffer.from(text, 'latin1') })).toMatch(
      /^A\.\w+:[34]:\d+: .*Save the file as UTF-8/,
    )
  })
})

describe('schema files', () => {
  it('may have comments, trailing commas and any key', () => {
    const document = documentOf({
      'A.json': '// note\n{ "properties": { "__proto__": { "maximum": 1e999, }, }, /* end */ }',
    })
    expect(Object.entries(document.properties)).toEqual([['__proto__', { maximum: Infinity }]])
  })

  it('may merge and reuse YAML anchors often', () => {
    const uses = Array.from({ length: 500 }, (_, index) => `  p${index}: { <<: *id, minLength: 1 }`)
    const { properties } = documentOf({
      'A.yml': ['x-id: &id { type: string }', 'properties:', ...uses, '---'].join('\n'),
    })
    expect(properties.p499).toEqual({ type: 'string', minLength: 1 })
  })

  it('name their root, whatever the case of the extension', () => {
    const set = read({
      'Item.schema.json': {},
      'Pet.JSON': {},
      'my dir/Cafe\u0301.YAML': 'type: string',
      'api.yaml': 'openapi: 3.0.0',
    })
    expect(namesOf(set).sort()).toEqual(['Café', 'Item', 'Pet'])
  })

  it('refer to each other, through spaces and accents, also where no pattern matches', () => {
    const set = read(
      {
        'api (v2)/Order.json': {
          properties: {
            a: { $ref: '../types é/100%25 #1.yaml'.replace('#', '%23') },
            b: { $ref: '../types%20%C3%A9/b.json#/Id' },
          },
        },
        'types é/100% #1.yaml': '$ref: ./b.json#/Id',
        'types é/b.json': { Id: { type: 'integer' } },
      },
      ['api (v2)/Order.json'],
    )
    expect(
      [{ a: 1, b: 2 }, { a: 'x' }, { b: 'x' }].map((value) => fits(set, 'Order', value)),
    ).toEqual([true, false, false])
    expect(namesOf(set)).toEqual(['Order'])
  })

  it('do not pull in a file from outside the project', () => {
    const folder = createFolder({
      'app/package.json': {},
      'app/A.json': { $ref: '../outside.json' },
      'outside.json': { type: 'string' },
    })
    expect(readSchemaSet(['A.json'], { root: join(folder, 'app') }).documents).toHaveLength(1)
    expect(
      readSchemaSet(['A.json', '../*.json'], { root: join(folder, 'app') }).documents,
    ).toHaveLength(2)
  })

  it('of a split OpenAPI document give each name once', () => {
    const set = read({
      'api.yaml': 'openapi: 3.1.0\ncomponents: { schemas: { Pet: { $ref: Pet.yaml } } }',
      'Pet.yaml': 'type: string',
    })
    expect(fits(set, 'Pet', 1)).toBe(false)
  })

  it('are matched with exclusions, and in node_modules only on request', () => {
    const files = { 'A.json': {}, 'B.json': {}, 'node_modules/api/C.json': {} }
    expect(namesOf(read(files, ['**/*.json', '!B.json']))).toEqual(['A'])
    expect(namesOf(read(files, ['node_modules/api/*.json']))).toEqual(['C'])
  })
})

describe('a broken file', () => {
  it.each([
    ['A.json', '{\n  "type": "string"\n  "title": "x"\n}', 'A.json:3:3: Comma expected'],
    ['A.json', '{\n  "type": ', 'A.json:2:11: Value expected, at the end of the file'],
    ['A.json', ' \n', 'A.json:1:1: The file is empty'],
    ['A.json', '```json\n{}\n```', 'A.json:1:1: Remove this Markdown code fence'],
    ['A.yaml', 'type:\u00a0object\ntitle: A', 'A.yaml:1:6: This is a no-break space'],
    ['A.json', '[1]', 'but found a list'],
    ['A.yaml', 'type: object\nproperties:\n\ta: 1', 'A.yaml:3:1: Tabs'],
    ['A.yaml', 'type: object\ntype: string', 'A.yaml:2:1: Map keys must be unique'],
    ['A.yaml', 'type: object\n---\ntype: string', 'A.yaml:2:1: A second YAML document'],
    ['A.yaml', 'items: &a\n  items: *a', 'A.yaml:2:10: The alias *a is inside its own anchor'],
    ['A.yaml', 'items: *a\u001b', 'A.yaml:1:8: The alias *a\\u001b has no anchor'],
  ])('%s with %j gives its name, line and cause', (name, text, message) => {
    expect(problemOf({ [name]: text })).toContain(message)
  })

  it.each([
    ['lists', (alias) => `[${Array(9).fill(alias)}]`],
    ['merges', (alias) => `{ <<: [${Array(9).fill(alias)}] }`],
  ])('is an alias bomb of %s', (_name, nest) => {
    const levels = Array.from(
      { length: 30 },
      (_, level) => `a${level + 1}: &a${level + 1} ${nest(`*a${level}`)}`,
    )
    expect(problemOf({ 'A.yaml': ['a0: &a0 { type: string }', ...levels].join('\n') })).toMatch(
      /^A\.yaml:\d+:\d+: The alias \*a\d expands the file past/,
    )
  })

  it('is one over 64 MB', () => {
    const root = createFolder({ 'A.json': '' })
    truncateSync(join(root, 'A.json'), 64 * 2 ** 20 + 1)
    expect(readSchemaSet(['A.json'], { root }).problems[0].message).toContain(
      'A.json: The file is over the limit of 64 MB',
    )
  })
})

describe('the options', () => {
  it.each([
    [{ schema: [] }, 'Did you mean "schemas"?'],
    [{ schemas: [1] }, '"schemas" in storeguard() must be a list'],
    [{ production: 'on' }, "must be 'strip', 'precompile' or 'keep'"],
    [{ dts: 'types' }, '"dts" in storeguard() must be a path'],
    ['schemas/*.json', 'takes an object'],
  ])('%j are refused', (options, message) => {
    expect(() => storeguard(options)).toThrow(message)
  })
})
