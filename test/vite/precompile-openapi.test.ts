import { expect, it } from 'vitest'
import { openApiCases } from '../schema/openapi-cases.js'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const MAIN = `import { _t, check, is } from 'storeguard'
import cases from './cases.json'
_t.configure({ log: false })
_t.fn({ args: ['Post', 'Note'], returns: 'Post' })((post) => post)({}, {})
const upload = { file: new File([], 'a'), link: 'http://localhost/', data: 'QUJD'.repeat(2e6), word: 'YES' }
console.log(JSON.stringify({
  issues: cases.map(([type, value]) => check(type, value).length),
  violations: _t.violations().map(({ kind }) => kind),
  others: [is('Post', { id: 1, ...upload }), is('Post', { id: 1, word: 'no' }), is('User', {})],
  mapped: check('Animal', { kind: 'bird' }).map(({ path }) => path),
}))`

const SPLIT = {
  'api/root.yaml': `openapi: 3.0.3
components:
  schemas:
    User: { $ref: 'user.yaml#/definitions/User' }
    Animal: { discriminator: { propertyName: kind, mapping: { bird: ./bird.yaml } } }
    Note: { required: [id], properties: { id: { readOnly: true } } }
    Post:
      required: [id]
      properties:
        id: { readOnly: true }
        file: { type: string, format: binary }
        link: { format: url }
        data: { format: byte }
        word: { pattern: '(?i)^yes\\Z' }`,
  'api/user.yaml':
    'definitions: { User: { required: [pin], properties: { pin: { writeOnly: true } } } }',
  'api/bird.yaml': 'required: [wings]',
}

it('reads OpenAPI in a precompiled build as in development', async () => {
  // Two groups name a Pet, so they go in separate builds.
  for (const groups of [openApiCases.slice(0, 4), openApiCases.slice(4)]) {
    const documents = groups.map(({ openapi = '3.0.3', schemas }, index) => [
      `api-${index}.json`,
      { openapi, components: { schemas } },
    ])
    const cases = groups.flatMap((group) => group.cases)
    const root = createProject({
      ...Object.fromEntries(documents),
      ...SPLIT,
      'cases.json': cases,
      'main.js': MAIN,
    })
    const schemas = ['api-*.json', 'api/root.yaml']
    const app = await buildApp(root, { schemas, dts: false, production: 'precompile' })
    expect(app.printed.join()).not.toContain('[storeguard]')
    expect(app.run()).toEqual({
      issues: cases.map(([, , lines]) => lines.length),
      violations: ['return'],
      others: [true, false, true],
      mapped: [['wings']],
    })
  }
})
