import { runInNewContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { check, is } from 'storeguard'
import { lines, quietGuard } from '../support/guards.js'

const bare = (fields) => Object.assign(Object.create(null), fields)

class Account {
  #balance
  constructor(balance) {
    this.#balance = balance
  }
  get balance() {
    return this.#balance
  }
  toString() {
    return 'account'
  }
}

test.each([
  ['number', Infinity, true],
  ['number', NaN, false],
  [{ type: 'number' }, Infinity, false],
  [{ type: 'number' }, NaN, false],
  [{ minimum: 0 }, NaN, false],
  ['integer', Infinity, false],
  ['number?', undefined, true],
  ['number?', null, false],
  ['(string | null)[]', ['a', null], true],
  ['string | null[]', ['a', null], false],
  ['string[]', Array(1), false],
  ['void', undefined, true],
  ['unknown', Symbol(), true],
  ['object', [], false],
  ['Date', runInNewContext('new Date()'), true],
  ['Map | Set', new Set(), true],
  ['function', class {}, true],

  [{ multipleOf: 0.01 }, 19.99, true],
  [{ multipleOf: 0.01 }, 1.00005, false],
  [{ multipleOf: 0.01 }, 123456789.12, true],
  [{ multipleOf: 0.1 }, -0.3, true],
  [{ multipleOf: 1e-8 }, 0.00000123, true],
  [{ multipleOf: 3 }, 1e21, false],

  [{ additionalProperties: false }, { extra: undefined }, true],
  [{ additionalProperties: 'string' }, { extra: undefined }, true],
  [{ unevaluatedProperties: false }, { extra: undefined }, true],
  [{ patternProperties: { '^e': false } }, { extra: undefined }, true],
  [{ propertyNames: { maxLength: 1 } }, { extra: undefined }, true],
  [{ maxProperties: 0 }, { extra: undefined }, true],
  [{ dependentRequired: { extra: ['b'] } }, { extra: undefined }, true],
  [{ const: {} }, { extra: undefined }, true],
  [{ required: ['extra'] }, { extra: undefined }, false],

  [{ required: ['toString'] }, {}, false],
  [{ required: ['constructor'] }, new Account(1), false],
  [{ required: ['toString'] }, new Account(1), true],
  [{ properties: { valueOf: 'number', constructor: 'string' } }, {}, true],
  [{ dependentRequired: { toString: ['b'] } }, {}, true],
  [{ format: 'constructor' }, 'x', true],

  [{ uniqueItems: true }, [bare({ a: 1 }), bare({ a: 2 })], true],
  [{ uniqueItems: true }, [bare({ a: 1 }), { a: 1 }], false],
  [{ uniqueItems: true }, [{ valueOf: 1 }, { valueOf: 2 }], true],
  [{ uniqueItems: true }, [new Date(1), new Date(2), new Set([1]), new Set([2])], true],
  [{ uniqueItems: true }, [new Account(1), new Account(2)], true],
  [{ enum: [{ a: 1 }] }, bare({ a: 1 }), true],

  [{ object: { balance: 'number!' } }, new Account(1), true],
  [{ object: { balance: 'number!' } }, new Account('x'), false],
  [{ minLength: 2 }, '😀', false],
  [{ maxLength: 2 }, '😀😀', true],
])('%j with %o is %s', (type, value, valid) => {
  expect(is(type, value)).toBe(valid)
})

test('a promise is no object, even where no key is required', () => {
  const type = { object: { user: { object: { name: 'string' } } } }
  expect(lines(type, { user: Promise.resolve() })).toEqual([
    'user: expected an object, got a Promise. Is an await missing?',
  ])
})

test('`__proto__` is a key and a name like any other', () => {
  const guard = quietGuard()
  guard.define(JSON.parse('{ "__proto__": { "object": { "__proto__": "string!" } } }'))
  guard.load(JSON.parse('{ "definitions": { "constructor": { "type": "null" } } }'))
  expect(is(guard('__proto__'), JSON.parse('{ "__proto__": "a" }'))).toBe(true)
  expect(is(guard('__proto__'), {})).toBe(false)
  expect(is(guard('constructor'), null)).toBe(true)
  expect(() => is('toString', 1)).toThrow('Unknown type')
  guard('__proto__')(JSON.parse('{ "__proto__": { "polluted": true } }'))
  expect(JSON.stringify(guard.violations()[0].value)).toBe('{"__proto__":{"polluted":true}}')
  expect({}.polluted).toBeUndefined()
})

describe('recursive types', () => {
  const guard = quietGuard()
  guard.define({
    Tree: { object: { name: 'string!', parent: 'Tree | null', children: 'Tree[]' } },
    Chain: { object: { next: 'Chain | null', n: 'number' } },
    Sum: {
      anyOf: [
        { object: { left: 'Sum!', a: 'null!' } },
        { object: { left: 'Sum!', b: 'null!' } },
        'number',
      ],
    },
  })

  function family(depth, parent = null) {
    const node = { name: 'n', parent, children: [] }
    if (depth) node.children = [family(depth - 1, node), family(depth - 1, node)]
    return node
  }

  const nest = (levels, leaf, wrap) => Array.from({ length: levels }).reduce(wrap, leaf)

  test('end on children that point back to their parent', () => {
    expect(is(guard('Tree'), family(10))).toBe(true)
  })

  test('name a bad node in a cycle once', () => {
    const root = family(3)
    root.children[1].children[0].name = 5
    expect(check(guard('Tree'), root).map((issue) => issue.path)).toEqual([
      ['children', 1, 'children', 0, 'name'],
    ])
    root.name = 5
    expect(check(guard('Tree'), root)).toHaveLength(2)
    expect(check(guard('Tree[]'), root.children)).toHaveLength(2)
  })

  test('do not keep a verdict that leaned on a node that then failed', () => {
    const root = family(1)
    root.name = 5
    expect(
      is({ items: [{ anyOf: [guard('Tree'), 'object'] }, guard('Tree')] }, [
        root,
        root.children[0],
      ]),
    ).toBe(false)
  })

  test('do not retry the same value in every branch of every level', () => {
    expect(
      is(
        guard('Sum'),
        nest(200, 1, (left) => ({ left, b: null })),
      ),
    ).toBe(true)
    expect(
      check(
        guard('Sum'),
        nest(200, 'x', (left) => ({ left, b: null })),
      ),
    ).toHaveLength(1)
  })

  test('go 1,000 levels deep, and past that name the limit', () => {
    const chain = (levels, n) => nest(levels - 1, { n }, (next) => ({ next, n: 1 }))
    expect(is(guard('Chain'), chain(1000, 1))).toBe(true)
    guard('Chain')(chain(1000, 'x'))
    guard('Chain')(chain(100_000, 1))
    const [deep, tooDeep] = guard.violations()
    expect(deep.issues[0].path.reduce((value, key) => value[key], deep.value)).toBe('x')
    expect(deep.message.length).toBeLessThan(300)
    expect(tooDeep.issues).toEqual([
      { path: [], rule: 'depth', message: 'nested deeper than the limit of 1,000 levels' },
    ])
  })
})
