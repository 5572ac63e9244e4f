import { describe, expect, it } from 'vitest'
import { SAMPLE_VALUES } from '../support/sample-values.js'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const ref = (name) => ({ $ref: `#/$defs/${name}` })
const ODD_KEYS = JSON.parse(
  '{ "__proto__": { "const": { "__proto__": 1 } }, "toString": { "type": "string" }, "a\\"\\n</script>${b}`": false }',
)

const $defs = {
  Pet: {
    type: 'object',
    required: ['name'],
    additionalProperties: false,
    properties: {
      name: { type: 'string', minLength: 2, pattern: '^[a-z\\_]+$' },
      age: { type: 'integer', format: 'int32', minimum: 0 },
      born: { type: 'string', format: 'date-time' },
      mail: { format: 'email' },
      kind: { enum: ['cat', 'dog', { a: 1 }] },
      pin: { type: 'string', writeOnly: true },
      tags: { type: 'array', uniqueItems: true, contains: { const: 'a' } },
    },
  },
  Tree: {
    type: 'object',
    properties: { age: { multipleOf: 0.5 }, tags: { type: 'array', items: ref('Tree') } },
  },
  Wood: { properties: { a: ref('Tree') } },
  Tagged: {
    oneOf: ['cat', 'dog'].map((kind) => ({
      required: ['kind', 'age'],
      properties: { kind: { const: kind } },
    })),
  },
  Closed: {
    anyOf: [{ properties: { a: true } }, ref('Tagged')],
    properties: { age: true },
    unevaluatedProperties: false,
  },
  Pair: {
    prefixItems: [{ type: 'string' }],
    unevaluatedItems: { type: 'null' },
    if: { minItems: 2 },
    then: { maxItems: 2 },
  },
  Limited: {
    properties: {
      age: { maximum: { $data: '1/a' } },
      a: { const: { $data: '/age' } },
      name: { format: { $data: '1/kind' } },
    },
  },
  Odd: { properties: ODD_KEYS, required: ['toString'], dependentRequired: { a: ['age'] } },
  Wide: {
    properties: Object.fromEntries(
      [...'abcdefghijklmnopqrstuvwxyz'].map((key) => [key, { not: { type: 'string' } }]),
    ),
  },
  Holder: { items: ref('Wide'), additionalProperties: ref('Wide') },
  Later: {
    anyOf: [
      { 'x-js-type': 'Promise', 'x-js-resolves': { minimum: 1 } },
      { type: 'string', minLength: 2 },
    ],
  },
  'Two words': { type: 'boolean' },
  Shared: { type: 'null' },
  Broken: { $ref: '#/$defs/Missing' },
}
const FILES = {
  'schemas/all.json': { $id: 'https://example.com/all', $defs },
  'schemas/Other.yaml':
    'type: number\nmaximum: .inf\n$defs:\n  Shared: { type: string }\n  Mark: { $anchor: mark, type: array }',
}
const TYPES = [
  ...Object.keys($defs),
  ...[
    'Pet[] | null',
    '(Pet | Tree)[]',
    'Pet?',
    'Tagged | string | number[]',
    'Wood[][]',
    'Limited[]',
  ],
  ...[
    'string | null',
    'unknown[]',
    'Date | Map | function',
    'Promise<Pet>',
    'Other',
    'mark',
    '#mark',
  ],
  ...[
    'schemas/all.json#/$defs/Two%20words',
    'schemas/all.json#/$defs/Pet/properties/name[]',
    'schemas/Other.yaml',
  ],
  ...[
    'https://example.com/all#/$defs/Pet',
    'Other#/$defs/Shared',
    'schemas/all.json#/$defs/Nope',
    'Pett',
    'Pet |',
    true,
    false,
  ],
]

const EVERY_ANSWER = `
import { z } from 'zod'
import { _t, check, createGuard, is, standard } from 'storeguard'
${SAMPLE_VALUES}
const attempt = (run) => { try { return run() } catch (error) { return error.name + ': ' + error.message } }
const types = [...${JSON.stringify(TYPES)}, z.object({ age: z.number() }), _t('Pet[]'), createGuard()('Pet'), createGuard()('string?')]
const answers = types.map((type) => values.map((value) => attempt(() => [is(type, value), check(type, value)])))
_t.configure({ log: false })
for (const type of ['Promise<Pet | null>', 'Later', 'Later | Tree', 'https://example.com/all#/$defs/Later']) {
  for (const [index, value] of [0, 'a', 5, { pin: 1234, age: 0.2 }].entries()) await _t(type, type + index)(Promise.resolve(value))
}
const violations = _t.violations().map(({ message, issues, value }) => ({ message, issues, value }))
console.log(JSON.stringify({ answers, violations, standard: standard('Pet')['~standard'].validate({}) }))
`
const options = { schemas: ['schemas'], dts: false, production: 'precompile' }

describe('a precompiled build', () => {
  it('gives the verdicts, issues and errors of the full runtime, without eval', async () => {
    const root = createProject({ ...FILES, 'main.js': EVERY_ANSWER })
    const full = (await buildApp(root, { ...options, production: 'keep' })).run()
    const { run, code } = await buildApp(root, options)
    const precompiled = run()
    for (const [index, answers] of full.answers.entries()) {
      expect(precompiled.answers[index], String(TYPES[index] ?? index)).toEqual(answers)
    }
    expect(precompiled).toEqual(full)
    expect(code).not.toMatch(/CodeGen|__STOREGUARD__/)

    const rules = new Set(JSON.stringify(full.answers).match(/"rule":"\w+"/g))
    expect(rules.size).toBeGreaterThan(15)
    expect(full.violations.length).toBeGreaterThan(5)
    expect(full.answers[TYPES.indexOf('Shared')][0]).toContain('2 documents have a type named')
  })

  it('reports a type that cannot be precompiled, when it builds and when it is used', async () => {
    const schema = '$defs:\n  Broken:\n    type: strng\n  Upward:\n    maximum: { $data: 2/limit }'
    const main = `
      import { _t } from 'storeguard'
      _t.configure({ log: false })
      for (const type of ['Broken', 'Upward', { type: 'string' }, ['a.yaml', '/$defs/Broken/x'].join(process.argv[9] ?? '#'), 'null |']) {
        const checker = _t(type)
        checker(1), checker(2)
      }
      console.log(JSON.stringify(_t.violations().map(({ kind, message }) => kind + ' ' + message)))`
    const { run, printed } = await buildApp(createProject({ 'a.yaml': schema, 'main.js': main }), {
      ...options,
      schemas: 'a.yaml',
    })
    expect(printed.join('\n')).toMatch(/Broken cannot be precompiled\. a\.yaml:3:5: .*"strng"/)
    expect(printed.join('\n')).toContain('Upward cannot be precompiled.')
    expect(run()).toEqual([
      expect.stringMatching(/^schema .*"strng"/),
      expect.stringMatching(/^schema .*Cannot compile Upward/),
      expect.stringMatching(/^schema .*An inline schema was not precompiled\. Put it in a file/),
      expect.stringMatching(/^schema .*The type "a\.yaml#.* was not precompiled/),
      expect.stringMatching(
        /^schema .*Cannot read the type "null \|": expected a type name at position 7/,
      ),
    ])
  })

  it('ships only the formats that are used', async () => {
    const files = {
      'Day.json': { format: 'date' },
      'main.js': `import { is } from 'storeguard'; console.log(is('Day', '2023-02-29'))`,
    }
    const { run, code } = await buildApp(createProject(files), { ...options, schemas: 'Day.json' })
    expect(run()).toBe(false)
    expect(code).not.toMatch(/urn:uuid|0-9a-f/)
  })

  it('has the bridge to the panel only if the app asks for it', async () => {
    const main = (devtools) =>
      `import { _t } from 'storeguard'; _t.configure({ devtools: ${devtools} }); console.log('__STORE' + 'GUARD__' in globalThis)`
    const asked = await buildApp(createProject({ 'main.js': main(true) }), {
      production: 'precompile',
    })
    const unasked = await buildApp(createProject({ 'main.js': main('import.meta.env.DEV') }), {
      production: 'precompile',
    })
    expect([asked.run(), unasked.run()]).toEqual([true, false])
    expect(unasked.gzipped).toBeLessThan(asked.gzipped - 1000)
  })

  it.each([
    ['a page', false],
    ['a server', true],
  ])('guards the stores of %s by files and inferred types', async (_name, ssr) => {
    const files = {
      ...FILES,
      'tsconfig.json': {
        compilerOptions: {
          strict: true,
          module: 'esnext',
          moduleResolution: 'bundler',
          target: 'es2022',
        },
      },
      'store.ts': `
        import { defineStore } from 'pinia'
        interface Item { qty: number }
        export const useCart = defineStore('cart', {
          state: () => ({ items: [] as Item[], pet: null }),
          actions: { logIn(email: string, ssn: string, ...tokens: Item[]) { globalThis.sent = [email, ssn, tokens] },
            add(item: Item) { this.items.push(item) }, async load(): Promise<Item> { return JSON.parse('{}') } },
        })`,
      'main.js': `
        import { _t } from 'storeguard'
        import { createGuardedPinia } from 'storeguard/testing'
        import { useCart } from './store.ts'
        _t.configure({ log: false, redact: ['ssn'] })
        createGuardedPinia({ stores: { cart: { state: { pet: 'Pet | null' } } } })
        const cart = useCart()
        cart.add({ qty: '2' })
        cart.pet = {}
        await cart.load()
        cart.logIn(5, 'hunter2', { qty: 1 }, { qty: 'hunter2' })
        console.log(JSON.stringify(_t.violations().map(({ message, value }) => message + JSON.stringify(value))))`,
    }
    const root = createProject(files)
    const settings = { ...options, infer: true }
    const messages = (await buildApp(root, settings, { build: { ssr } })).run()
    expect(messages.join('\n')).toMatch(
      /cart\.add: argument 1.*\n {2}qty: expected a number[^]*pet\.name: missing[^]*cart\.load: /,
    )
    expect(messages.at(-1)).toMatch(
      /got a string \(masked\)\[5,"‹masked›","‹masked›","‹masked›"\]$/,
    )
    expect(messages).toEqual(
      (await buildApp(root, { ...settings, production: 'keep' }, { build: { ssr } })).run(),
    )
    if (!ssr)
      expect((await buildApp(root, { ...settings, production: 'strip' })).code).not.toMatch(
        /\$defs|storeguard/,
      )
  })
})
