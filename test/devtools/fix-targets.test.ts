import { expect, test } from 'vitest'
import { fixTargetsOf } from '../../src/devtools/page/fixes.js'
import { createGuard } from '../../src/index.js'

const at = (field, line) => ({ 'x-declaredAt': { file: 'types.ts', line, column: 3, field } })
const ACCOUNT = {
  type: 'object',
  required: ['name'],
  properties: {
    name: { type: 'string', ...at('Account.name', 2) },
    plan: { enum: ['free', 'paid'], ...at('Account.plan', 3) },
    password: { enum: ['a', 'b'], ...at('Account.password', 4) },
    age: { type: 'number' },
  },
}

function targetsFor(accounts) {
  const guard = createGuard({ log: false })
  guard({ type: 'array', items: ACCOUNT })(accounts)
  const [logged] = guard[Symbol.for('storeguard.core')].reporter.log.entries.values()
  return fixTargetsOf(logged).map(({ declaredAt, got, literal }) => [declaredAt.line, got, literal])
}

test('a violation offers each lie of a field once', () => {
  expect(targetsFor([{ age: '1' }, {}, { name: null }, { name: '', plan: 'trial' }])).toEqual([
    [2, 'missing', undefined],
    [2, 'null', undefined],
    [3, 'string', 'trial'],
  ])
})

test('a value that is masked or cut is not offered as a literal', () => {
  expect(targetsFor([{ name: '', plan: 'long '.repeat(2000), password: 'hunter2' }])).toEqual([
    [3, 'string', undefined],
    [4, 'string', undefined],
  ])
})
