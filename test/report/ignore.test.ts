import { _t, check, is, ViolationError } from 'storeguard'
import { definePort } from 'storeguard/ports'
import { expect, onTestFinished, test, vi } from 'vitest'
import { reactive, ref } from 'vue'
import { contextOf } from '../../src/guard/context.js'
import { quietGuard } from '../support/guards.js'

const Form = {
  object: {
    age: 'integer',
    tabs: { array: { object: { route: { enum: ['home'] } } } },
    byId: { additionalProperties: { object: { size: 'number' } } },
    'a.b': 'null',
    '*': 'null',
  },
}
const form = {
  age: '',
  tabs: [{ route: 'a' }, { route: 'b' }],
  byId: { k: { size: null } },
  'a.b': 1,
  '*': 1,
}
const ALL = ['age', 'tabs/0/route', 'tabs/1/route', 'byId/k/size', 'a.b', '*']

const pathsIn = (guard) =>
  guard.violations().flatMap(({ issues }) => issues.map(({ path }) => path.join('/')))

test.each([
  [{ subject: 'settings' }, ALL],
  [{ subject: 'settings.save' }, ALL],
  [{ subject: 'sett' }, []],
  [{ path: 'tabs' }, ['tabs/0/route', 'tabs/1/route']],
  [{ path: 'tabs[].route' }, ['tabs/0/route', 'tabs/1/route']],
  [{ path: 'tabs[1]' }, ['tabs/1/route']],
  [{ path: 'tabs[].route.deeper' }, []],
  [{ path: 'byId[].size' }, []],
  [{ path: 'byId.*.size' }, ['byId/k/size']],
  [{ path: '["a.b"]' }, ['a.b']],
  [{ path: '["*"]' }, ['*']],
  [{ path: '*', rule: 'enum' }, ['tabs/0/route', 'tabs/1/route']],
  [{ subject: 'settings', values: ['', null] }, ['age', 'byId/k/size']],
  [{ subject: 'settings', got: 'null' }, ['byId/k/size']],
  [{ subject: 'settings', exact: true }, []],
  [{ path: '*', exact: true }, ['age', 'a.b', '*']],
  [{ path: 'age', kind: 'value' }, ['age']],
  [{ path: 'age', kind: 'state' }, []],
  [{ path: 'age', file: 'src/other.ts' }, []],
  [{ field: 'src/types.ts#Form.age' }, []],
  [{ subject: 'other', path: 'age' }, []],
])('the rule %j silences %j, and the other issues stay', (rule, silenced) => {
  const guard = quietGuard({ ignore: [rule] })
  guard(Form, 'settings.save')(form)
  expect(pathsIn(guard)).toEqual(ALL.filter((path) => !silenced.includes(path)))
})

test('`values` sees through proxies and refs, and a missing key is not null', () => {
  const guard = quietGuard({ ignore: [{ path: '*', values: ['', null] }] })
  guard({ object: { age: 'integer', name: 'string!' } })(reactive({ age: ref('') }))
  expect(pathsIn(guard)).toEqual(['name'])
})

test('an ignored issue is not printed, told or thrown, and the call runs', () => {
  const guard = quietGuard({ log: true, mode: 'throw', ignore: [{ subject: 'add', path: '[0]' }] })
  const listener = vi.fn()
  guard.onViolation(listener)
  const add = guard.fn({ name: 'add', args: ['number', 'number'] })((a, b) => a + b)
  expect(add('1', 2)).toBe('12')
  expect(listener).not.toHaveBeenCalled()
  expect(() => add('1', '2')).toThrow('add: argument 2 is not a number')
})

test('`is` and `check` ignore nothing, nor does a port take an incomplete adapter', () => {
  _t.configure({ ignore: [{ path: '*' }, { subject: 'Repo' }] })
  onTestFinished(() => _t.configure({ ignore: [] }))
  expect(is('number[]', ['1'])).toBe(false)
  expect(check('number[]', ['1'])).toHaveLength(1)
  expect(() => definePort('Repo', { find: 'string' }).implement({})).toThrow(ViolationError)
})

test('the option and the file replace only their own rules, and a rule that stays keeps its hits', () => {
  const guard = quietGuard({ ignore: [{ path: 'age' }] })
  const { ignored } = contextOf(guard).reporter
  ignored.set('file', [{ path: 'tabs' }, { path: 'byId' }])
  guard(Form)(form)
  ignored.set('file', [{ path: 'tabs', reason: 'Paths with ids' }, { path: 'gone' }])
  expect(ignored.rules.map(({ rule, hits }) => [rule.path, hits])).toEqual([
    ['age', 1],
    ['tabs', 2],
    ['gone', 0],
  ])
})

test.each([
  [{ path: 'a' }, 'must be a list of rules'],
  [['cart'], 'Rule 1 of "ignore" is not valid. A rule is an object'],
  [
    [{ path: 'a' }, { rule: 'enum' }],
    'Rule 2 of "ignore" is not valid. A rule needs a "subject" or a "path"',
  ],
  [[{ subjet: 'a' }], 'Did you mean "subject"?'],
  [[{ subject: '' }], '"subject" must be a string that is not empty'],
  [[{ path: 'a', values: [{}] }], '"values" must be a list of strings'],
  [[{ path: 'a', values: [] }], '"values" must be a list of strings'],
  [[{ field: 'Book.shelf' }], '"field" must name a file and a property'],
  [[{ path: 'a', got: 'nul' }], 'Did you mean "null"?'],
  [[{ path: 'a', got: null }], '"got" must be one of "missing", "null"'],
  [[{ path: 'a', kind: 'result' }], '"kind" must be one of "value"'],
  [[{ path: 'a', exact: 'true' }], '"exact" must be true or false'],
  [[{ path: 'a..b' }], 'Cannot read the path "a..b" at position 2'],
  [[{ path: 'a[x]' }], 'at position 2'],
  [[{ path: 'form.user*' }], 'at position 10'],
  [[{ path: '["\\q"]' }], 'at position 1'],
])('ignore: %j is refused', (ignore, message) => {
  expect(() => quietGuard({ ignore })).toThrow(message)
})
