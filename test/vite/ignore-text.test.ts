import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterEach, describe, expect, test } from 'vitest'
import { editText } from '../../src/vite/ignore/edit-text.ts'
import { parseRules } from '../../src/vite/ignore/format.ts'
import { editIgnoreFile, readIgnoreFile } from '../../src/vite/ignore/ignore-file.ts'
import { quietGuard } from '../support/guards.ts'
import { createFolder, removeProjects } from '../support/project.ts'

afterEach(removeProjects)

const NAME = 'storeguard.ignore.json'
const RULE = { subject: 'größe', path: 'a' }
const FILE = `{\n  "version": 1,\n  "rules": [\n    { "subject": "größe", "path": "a" }\n  ]\n}\n`
const VERSION_1 = readFileSync(new URL('fixtures/ignore-1.jsonc', import.meta.url), 'utf8')
const folderWith = (content) => createFolder({ [NAME]: content })
const adding = (...add) => ({ add, remove: [] })

describe('reading', () => {
  test.for([
    ['a byte-order mark', `\uFEFF${FILE}`],
    ['Windows line ends', FILE.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${FILE}`, 'utf16le')],
    ['comments and trailing commas', `// Known\n${FILE.replace('"a" }', '"a", }, /* why */')}`],
    ['a key of its own', FILE.replace('{', '{ "$schema": "x",')],
  ])('takes a file with %s', ([, content]) => {
    expect(readIgnoreFile(folderWith(content)).rules).toEqual([RULE])
  })

  test('finds no rules in a file that is missing or empty', () => {
    for (const root of [createFolder(), folderWith(' \n')])
      expect(readIgnoreFile(root).rules).toEqual([])
  })

  test('takes the documented example', () => {
    const [, example] = /```jsonc\n([^]*?)```/.exec(
      readFileSync('docs/reference/ignoring.md', 'utf8'),
    )
    expect(parseRules(example)).toHaveLength(3)
  })

  test('takes a file of version 1, whose rules mean what they meant', () => {
    const { rules } = readIgnoreFile(folderWith(VERSION_1))
    const guard = quietGuard({ ignore: rules })
    const tabs = { object: { tabs: { array: { object: { route: { enum: ['home'] } } } } } }
    guard(tabs, 'tabs.open')({ tabs: [{ route: 'a' }, { route: null }] })
    const form = { object: { form: { additionalProperties: { object: { n: 'number' } } } } }
    guard(form, 'settings')({ form: { a: null, b: { n: '' }, c: { n: 'abc' } } })
    guard('number[]', 'replies.legacy')(['a'])
    expect(guard.violations()).toMatchObject([{ issues: [{ path: ['form', 'c', 'n'] }] }])
  })

  test.for([
    [FILE.replace('1,', '1'), '3:3: Comma expected'],
    [FILE.replace('"path"', '"paht"'), '4:5: Rule 1 is not valid. Unknown key "paht"'],
    [
      FILE.replace('1', '3'),
      '2:14: The file has version 3, and this Storeguard reads up to version 2',
    ],
    [FILE.replace('"version": 1,', ''), '1:1: "version" must be 1'],
    [
      FILE.replace('"path": "a"', '"got": "null"'),
      '4:5: Rule 1 has "got", which needs "version": 2',
    ],
    [FILE.replace('"rules"', '"rule"'), '1:1: "rules" must be a list'],
    [FILE.replace('1,', '1, "rules": [],'), '3:3: The key "rules" is there twice'],
    ['[]', '1:1: The file must hold an object'],
    [Buffer.from(FILE, 'latin1'), '4:21: This character is not UTF-8'],
  ])('names the line of a mistake, and will not write over it (%#)', ([content, message]) => {
    const root = folderWith(content)
    expect(readIgnoreFile(root).problem).toContain(`${NAME}:${message}`)
    expect(() => editIgnoreFile(root, adding({ path: 'b' }))).toThrow(message)
    expect(readFileSync(join(root, NAME))).toEqual(Buffer.from(content))
  })
})

describe('editing', () => {
  test('creates the file, and writes no rule twice', () => {
    const root = createFolder()
    editIgnoreFile(root, adding(RULE, RULE))
    editIgnoreFile(root, adding({ ...RULE, reason: 'Again' }))
    expect(readFileSync(join(root, NAME), 'utf8')).toBe(FILE)
  })

  test('makes the file version 2 only for a rule that needs it', () => {
    expect(editText(VERSION_1, adding(RULE))).toContain('"version": 1')
    const rule = { field: 'src/types.ts#Book.shelf', got: 'missing' }
    const edited = editText(VERSION_1, adding(rule))
    expect(parseRules(edited)).toEqual([...parseRules(VERSION_1), rule])
    expect(editText(edited, { add: [], remove: [rule] })).toBe(
      VERSION_1.replace('"version": 1', '"version": 2'),
    )
  })

  test('leaves each comment where it was', () => {
    const lines = (...rules) =>
      ['{', '\t"version": 1,', '\t"rules": [', ...rules, '\t]', '}'].join('\n')
    const before = lines(
      '\t\t// Forms',
      '\t\t{ "path": "a" },',
      '\t\t{ "path": "b" } // Until June',
    )
    expect(
      editText(before, { add: [{ path: 'c', values: ['', null] }], remove: [{ path: 'a' }] }),
    ).toBe(
      lines(
        '\t\t// Forms',
        '\t\t{ "path": "b" }, // Until June',
        '\t\t{ "path": "c", "values": ["", null] }',
      ),
    )
  })

  test('keeps the line ends and the byte-order mark', () => {
    const asWindows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`
    const root = folderWith(asWindows(FILE))
    editIgnoreFile(root, { add: [{ path: 'b' }], remove: [RULE] })
    expect(readFileSync(join(root, NAME), 'utf8')).toBe(
      asWindows(FILE.replace(/\{ "s.*/, '{ "path": "b" }')),
    )
  })

  test('creates no other file through a link that leads nowhere', () => {
    const root = createFolder()
    symlinkSync(join(root, 'other.json'), join(root, NAME))
    expect(() => editIgnoreFile(root, adding(RULE))).toThrow('EEXIST')
    expect(readdirSync(root)).toEqual([NAME])
  })

  test('gives the right rules in order, with all comments, however the file is laid out', () => {
    const gap = fc.constantFrom('', ' ', '\n  ', ' /* c, */ ', ' // c]\n', '\n// c\n')
    const item = fc.record({ before: gap, after: gap, removed: fc.boolean() })
    const reasons = fc.array(fc.string({ unit: 'binary', maxLength: 5 }), { maxLength: 2 })
    const comments = (text) => text.match(/\/\* c, \*\/|\/\/ c\]?/g)
    const property = fc.property(
      fc.array(item, { maxLength: 4 }),
      gap,
      fc.boolean(),
      reasons,
      (items, end, trailing, reasons) => {
        const rules = items.map((_, index) => ({ path: `p${index}` }))
        const list = items.map(
          ({ before, after }, index) => before + JSON.stringify(rules[index]) + after,
        )
        const text = `{"version":1,"rules":[${list}${trailing && list.length ? ',' : ''}${end}]}`
        const add = reasons.map((reason, index) => ({ path: `new${index}`, reason }))
        const remove = rules.filter((_, index) => items[index].removed)
        const edited = editText(text, { add, remove })
        expect(parseRules(edited)).toEqual([
          ...rules.filter((rule) => !remove.includes(rule)),
          ...add,
        ])
        expect(comments(edited)).toEqual(comments(text))
      },
    )
    fc.assert(property, { seed: 1, numRuns: 1000 })
  })
})
