import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

/** Text that survives minifying, and is in only that part of the package. */
const MARKS = {
  ajv: 'strictNumbers',
  core: 'storeguard.core',
  pinia: '__hot:',
  ports: 'the adapter is missing',
  signatures: 'validation error.',
  spec: 'is no validation',
  testing: 'Expected no violations',
  devtools: 'attachShadow',
}

test.each([
  ['storeguard', '{ _t }', ['ajv', 'core']],
  ['storeguard/pinia', '{ guardPlugin }', ['ajv', 'core', 'pinia']],
  ['storeguard/testing', '{ expectNoViolations }', ['ajv', 'core', 'testing']],
  ['storeguard/ports', '{ definePort }', ['ajv', 'core', 'ports']],
  ['storeguard/signatures', '{ inSchema }', ['ajv', 'core', 'signatures']],
  ['storeguard/spec', '{ validate, fromType }', ['ajv', 'core', 'spec']],
  ['storeguard/spec', '{ validate, Validation, Success, Fail, and, or, toType }', ['spec']],
  ['storeguard/shorthand', '{ object, array, allOf }', []],
  ['storeguard/devtools', '{ mountOverlay }', ['devtools']],
])('%s with %s bundles only %j', async (entry, names, parts) => {
  const root = createProject({
    'main.js': `import ${names} from '${entry}'\nconsole.log(${names})`,
  })
  const { code } = await buildApp(root)
  expect(Object.keys(MARKS).filter((part) => code.includes(MARKS[part]))).toEqual(parts)
})
