import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { compileErrors, SAME } from '../support/compile-types.js'
import { createProject, writeFiles } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const text = { type: 'string' }
const schemas = {
  Pet: {
    type: 'object',
    required: ['name'],
    properties: {
      name: text,
      'nick-name': { ...text, nullable: true },
      friends: { type: 'array', items: ref('Pet') },
    },
  },
  Issue: { enum: ['a"\n\u2028*/', 1, null] },
  Date: { type: 'string', format: 'date' },
  Promise: { 'x-js-type': 'Promise', 'x-js-resolves': { 'x-js-type': 'Date' } },
  class: { type: 'array', items: { type: ['string', 'integer'] } },
  '2 words': { type: 'boolean' },
  'a.b': { type: 'object', additionalProperties: ref('Pet') },
  Pair: { type: 'array', prefixItems: [text, { type: 'number' }], minItems: 1, items: false },
  Named: { allOf: [{ properties: { id: text } }, { required: ['id'] }] },
  Animal: { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } },
  Cat: {
    allOf: [ref('Animal'), { properties: { lives: { type: 'integer' } }, required: ['lives'] }],
  },
  Dog: { type: 'object', properties: { kind: text } },
  Json: {
    anyOf: [
      text,
      { type: 'array', items: ref('Json') },
      { type: 'object', additionalProperties: ref('Json') },
    ],
  },
  Twice: text,
}

const USE = `import { _t, is, type Infer } from 'storeguard'
${SAME}
type Pet = { name: string; 'nick-name'?: string | null; friends?: Pet[] }
const pet = _t('Pet')(await new Response().json())
same<typeof pet, Pet>(true)
// @ts-expect-error
pet.nmae
same<Infer<'Pet[] | null'>, Pet[] | null>(true)
same<Infer<'Issue'>, 'a"\\n\\u2028*/' | 1 | null>(true)
same<Infer<'Date'>, Date>(true)
same<Infer<'Promise'>, Promise<Date>>(true)
same<Infer<'class'>, (string | number)[]>(true)
same<Infer<'api.json#/components/schemas/2%20words'>, boolean>(true)
same<Infer<'a.b'>, Record<string, Pet>>(true)
same<Infer<'Pair'>, [string, number?]>(true)
same<Infer<'Named'>['id'], string>(true)
same<Infer<'Twice'>, unknown>(true)
same<Infer<'Twice.yaml#'>, number>(true)
export const json: Infer<'Json'> = { a: ['b', { c: 'd' }] }
declare const value: unknown
if (is('Animal', value) && value.kind === 'Cat') same<typeof value.lives, number>(true)
`
const options = { schemas: ['api.json', '*.yaml'] }
const FILES = {
  'api.json': { openapi: '3.1.0', components: { schemas } },
  'Twice.yaml': 'type: number',
  'main.js': 'console.log(1)',
}

describe('the written types', () => {
  it('give each name its TypeScript type', async () => {
    const root = createProject({ ...FILES, 'src/use.ts': USE })
    await buildApp(root, options)
    expect(compileErrors(root, ['src/use.ts', 'src/storeguard.d.ts'])).toBe('')
  })

  it('are written only when they change', async () => {
    const root = createProject(FILES)
    const path = join(root, 'types/schemas.d.ts')
    const build = () => buildApp(root, { ...options, dts: 'types/schemas.d.ts' })
    await build()
    const { mtimeMs } = statSync(path)
    writeFiles(root, { 'Twice.yaml': 'type: number\nminimum: 0' })
    await build()
    expect(statSync(path).mtimeMs).toBe(mtimeMs)
    writeFiles(root, { 'Added.yaml': 'type: boolean' })
    await build()
    expect(readFileSync(path, 'utf8')).toContain('type Added = boolean')
  })

  it("leave the user's own file alone, and can be switched off", async () => {
    const root = createProject({ ...FILES, 'own.d.ts': 'type Mine = 1' })
    const { printed } = await buildApp(root, { ...options, dts: 'own.d.ts' })
    expect(printed).toEqual([expect.stringContaining('It is not a generated file')])
    expect(readFileSync(join(root, 'own.d.ts'), 'utf8')).toBe('type Mine = 1')
    await buildApp(root, { ...options, dts: false })
    expect(existsSync(join(root, 'storeguard.d.ts'))).toBe(false)
  })
})
