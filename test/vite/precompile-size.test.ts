import { createLogger } from 'vite'
import { describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const TYPES = [
  { type: 'string' },
  { type: 'number' },
  { type: ['boolean', 'null'] },
  { type: 'array', items: { type: 'string' } },
  { enum: ['open', 'closed'] },
]

let seed = 1
const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit
const randomName = () => Array.from({ length: 9 }, () => 'abcdefghiklmnoprstu'[random(19)]).join('')
const fields = (count) =>
  Object.fromEntries(Array.from({ length: count }, () => [randomName(), TYPES[random(5)]]))

async function build($defs, main = "console.log(is('string', ''))", production = 'precompile') {
  const root = createProject({
    'types.json': { $defs },
    'main.js': `import { check, is } from 'storeguard'\n${main}`,
  })
  const said = []
  const customLogger = { ...createLogger('silent'), info: (text) => said.push(text) }
  const app = await buildApp(
    root,
    { schemas: 'types.json', dts: false, production },
    { customLogger },
  )
  return { ...app, report: said.filter((line) => line.startsWith('[storeguard]')) }
}

describe('precompiled validators', () => {
  it('take at most 5 kB for an interface of 200 fields and its Partial', async () => {
    const properties = fields(200)
    const empty = await build({ Name: { type: 'string' } })
    const large = await build({
      Settings: { type: 'object', properties, required: Object.keys(properties) },
      PartialSettings: { type: 'object', properties },
    })
    expect(large.gzipped - empty.gzipped).toBeLessThan(5000)

    expect(large.report).toHaveLength(1)
    const [, kilobytes] = /Adds about ([\d.]+) kB gzipped, of which/.exec(large.report[0])
    expect(Math.abs((kilobytes * 1000) / large.gzipped - 1)).toBeLessThan(0.1)
  })

  it('have the largest types named when they are much', async () => {
    const { report } = await build({
      Small: { properties: fields(3) },
      Huge: { properties: fields(4000) },
    })
    expect(report[1]).toMatch(/The largest of 2 types: Huge \(\d\d\.\d kB\), Small \(0\.\d kB\)/)
  })

  it('give the same issues from a table of properties as the compiler does', async () => {
    const ref = (name) => ({ $ref: `#/$defs/${name}` })
    const texts = Object.fromEntries([...'abcdefghijkl'].map((key) => [key, { type: 'string' }]))
    const $defs = {
      Id: { type: 'integer' },
      Code: { type: 'string' },
      Row: {
        required: ['a', 'toString'],
        properties: {
          ...texts,
          toString: { type: 'string' },
          ids: { items: ref('Id') },
          codes: { items: ref('Code') },
          next: ref('Row'),
          data: { const: { refTarget: 1 } },
          other: { const: { refTarget: 2 } },
        },
      },
    }
    const main = `import { reactive, ref } from 'vue'
      const numbers = Object.fromEntries([...'abcdefghijkl'].map((key) => [key, 1]))
      const good = { a: '', toString: '', ids: [1], codes: ['x'], other: { refTarget: 2 } }
      good.next = good
      const values = [good, reactive({ ...good, b: ref('') }), {}, numbers,
        { ...good, ids: ['x'], codes: [1], next: { ...good, b: ref('') } }]
      console.log(JSON.stringify(values.map((value) => check('Row', value))))`
    const issues = (await build($defs, main)).run()
    expect(issues.map((list) => list.length)).toEqual([0, 0, 2, 13, 3])
    expect(issues).toEqual((await build($defs, main, 'keep')).run())
  })
})
