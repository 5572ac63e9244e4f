import { describe, expect, test } from 'vitest'
import { is } from 'storeguard'
import { lines, quietGuard } from '../support/guards.js'
import { openApiCases, ref } from './openapi-cases.js'

function openApi(schemas, openapi = '3.0.3') {
  const guard = quietGuard()
  guard.load({ openapi, components: { schemas } }, { uri: 'api.json' })
  return guard
}

describe.each(openApiCases)('$title', ({ schemas, openapi, cases }) => {
  test.each(cases)('as %s, %j gives %j', (type, value, expected) => {
    expect(lines(openApi(schemas, openapi)(type), value)).toEqual(expected)
  })
})

describe('a required readOnly property', () => {
  const schemas = {
    Id: { type: 'integer', readOnly: true },
    Entity: { properties: { id: ref('Id') } },
    Post: { allOf: [ref('Entity'), { required: ['id', 'title'] }] },
  }
  const issuesOf = (guard) =>
    guard
      .violations()
      .map(({ kind, issues }) => `${kind} ${issues.map(({ path }) => path.join('.'))}`)

  test('may be absent from an argument, but not from a result', () => {
    const guard = openApi(schemas)
    guard.fn({ args: ['Post[] | null'], returns: 'Post' })((posts) => posts[0])([{ title: 'A' }])
    expect(issuesOf(guard)).toEqual(['return id'])
    expect(is(guard('Post'), { title: 'A' })).toBe(false)
  })

  test('is still checked in an argument that has it', () => {
    const guard = openApi(schemas)
    guard.fn({ args: ['Post'] })(() => {})({ id: 'x' })
    expect(issuesOf(guard)).toEqual(['argument 0.id,0.title'])
  })

  test('stays required in plain JSON Schema, as a writeOnly one does', () => {
    const guard = quietGuard()
    const properties = { id: { readOnly: true }, pin: { writeOnly: true } }
    guard.fn({ args: [{ properties, required: ['id', 'pin'] }] })(() => {})({})
    expect(issuesOf(guard)).toEqual(['argument 0.id,0.pin'])
  })
})

describe('a document in several files', () => {
  const user = { type: 'object', required: ['pin'], properties: { pin: { writeOnly: true } } }
  const files = [
    ['user.yaml', { definitions: { User: user } }],
    ['models/pet.yaml', { discriminator: { propertyName: 'kind' } }],
    ['models/cat.yaml', { allOf: [{ $ref: 'pet.yaml' }], required: ['lives'] }],
    [
      'api.yaml',
      {
        openapi: '3.0.3',
        components: {
          schemas: {
            User: { $ref: 'user.yaml#/definitions/User' },
            Pet: { $ref: 'models/pet.yaml' },
            Cat: { $ref: 'models/cat.yaml' },
          },
        },
      },
    ],
  ]

  test.each([[files], [files.toReversed()]])('works in any order of loading', (order) => {
    const guard = quietGuard()
    for (const [uri, document] of order) {
      guard.load(document, { uri })
      is(guard('string'), '')
    }
    expect(lines(guard('User'), {})).toEqual([])
    expect(lines(guard('Pet'), { kind: 'Cat' })).toEqual(['lives: missing'])
  })

  test('finds a file by the relative $id that it has, from another folder', () => {
    const guard = quietGuard()
    guard.load({ $id: 'shared/person.json', required: ['name'] }, { uri: 'schemas/a/person.json' })
    guard.load(
      { items: { $ref: 'shared/person.json' } },
      { uri: 'schemas/b/team.json', name: 'Team' },
    )
    expect(lines(guard('Team'), [{}])).toEqual(['0.name: missing'])
  })
})

describe('a pattern from another language', () => {
  test.each([
    ['^[a-z]+\\Z', 'abc', 'abc1'],
    ['\\A\\d+\\z', '12', 'A12z'],
    ['(?i)^yes$', 'YES', 'no'],
    ['^(?i)a\\_b$', 'A_B', 'ab'],
    ['^[\\p{L}\\s-.]+$', 'Zoë B.-C', 'p{L}'],
    ['^(?P<first>.)(?P=first)$', 'aa', 'ab'],
    ['^a\\\\Z\\_$', 'a\\Z_', 'a_'],
  ])('%s passes %j and refuses %j', (pattern, good, bad) => {
    expect([is({ pattern }, good), is({ pattern }, bad)]).toEqual([true, false])
  })

  test.each(['^[[:alpha:]]+$', '^\\p{Alnum}+$', '^a++$', '^\\Qa.b\\E$', '^[a-z&&[^b]]$'])(
    '%s is blamed once and by name, and the rest of the type is checked',
    (pattern) => {
      const guard = openApi({ Tag: { properties: { code: { type: 'string', pattern } } } })
      const tag = guard('Tag')
      for (const code of ['a', 'c']) tag.value({ code })
      const [violation, ...others] = guard.violations()
      expect([violation.kind, violation.count, others]).toEqual(['schema', 1, []])
      expect(violation.message).toContain('/schemas/Tag/properties/code')
      expect(is(tag, { code: 1 })).toBe(false)
      expect(() => is({ pattern }, 'a')).toThrow('"pattern" must be a regular expression')
    },
  )
})

describe('formats and patterns', () => {
  const base64 = 'QUJD'.repeat(2_000_000)

  test('take megabytes of text', () => {
    expect(lines({ format: 'byte' }, base64)).toEqual([])
    expect(is({ format: 'byte' }, `${base64}!!!!`)).toBe(false)
    expect(lines({ format: 'uri' }, `data:image/png;base64,${base64}`)).toEqual([])
    expect(lines({ pattern: '^(?:[A-Z]|(x))*$' }, base64)).toEqual([])
  })

  test.each([
    ['url', 'http://localhost:3000/a', 'localhost:3000'],
    ['url', 'https://192.168.0.1/?a=b', 'http://a b'],
    ['email', 'admin@localhost', 'admin@'],
    ['byte', 'QUJD\r\nQQ==', 'QUJDQ==='],
  ])('%s passes %j and refuses %j', (format, good, bad) => {
    expect([is({ format }, good), is({ format }, bad)]).toEqual([true, false])
  })

  test('take a File for binary data, except in a draft of JSON Schema', () => {
    const file = new File([], 'a.png')
    const Upload = { type: 'string', format: 'binary' }
    const Raw = { type: 'string', contentMediaType: 'application/octet-stream' }
    const guard = openApi({ Upload, Raw }, '3.1.0')
    expect([file, new Blob([]), '', {}].map((value) => is(guard('Upload'), value))).toEqual([
      true,
      true,
      true,
      false,
    ])
    expect(is(guard('Raw'), file)).toBe(true)
    expect(is({ $schema: 'http://json-schema.org/draft-07/schema#', ...Upload }, file)).toBe(false)
  })
})
