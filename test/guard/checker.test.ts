import { describe, expect, test, vi } from 'vitest'
import { _t, check, createGuard, is, SchemaError, ViolationError } from 'storeguard'
import { takePrinted } from '../support/console.js'
import { Item, quietGuard, thisLine, thrownBy } from '../support/guards.js'

function shop(options) {
  const guard = quietGuard(options)
  guard.define({ Item })
  return guard
}

describe('a value', () => {
  test('comes back as it is, good or bad', () => {
    const guard = shop()
    const good = { sku: 'a', qty: 1 }
    const bad = { sku: 'a', qty: '2' }
    expect(guard('Item')(good)).toBe(good)
    expect(guard.violations()).toEqual([])
    const [result, line] = [guard('Item')(bad), thisLine()]
    expect(result).toBe(bad)
    expect(guard.violations()).toMatchObject([
      {
        kind: 'value',
        subject: 'Item',
        type: 'Item',
        issues: [{ path: ['qty'], rule: 'type', message: 'expected an integer, got "2" (string)' }],
        value: bad,
        mode: 'warn',
        count: 1,
      },
    ])
    expect(guard.violations()[0].stack[0]).toMatchObject({ file: import.meta.filename, line })
  })

  test('prints one console entry with the subject, the issues and the line', () => {
    const guard = shop({ log: true })
    const add = guard.fn({ args: ['Item'], name: 'cart.add' })(() => {})
    function onSubmit() {
      add({ SKU: 'a', qty: '2' })
    }
    onSubmit()
    onSubmit()
    const printed = takePrinted()
    expect(printed).toHaveLength(1)
    expect(printed[0].text.split('\n').slice(0, 4)).toEqual([
      '[storeguard] cart.add: argument 1 is not an Item',
      '  sku: missing. It has "SKU" instead.',
      '  qty: expected an integer, got "2" (string)',
      expect.stringMatching(/^ {4}at onSubmit \(.*checker\.test\.ts:\d+:\d+\)$/),
    ])
  })

  test('can be mapped over, and named', () => {
    const guard = shop()
    expect([1, 'two'].map(guard('number', 'counts'))).toEqual([1, 'two'])
    expect(guard.violations()).toMatchObject([{ subject: 'counts', value: 'two' }])
  })

  test('is checked itself by `value`, even a function or a promise', () => {
    const guard = shop()
    const promise = Promise.resolve(1)
    expect(guard('function').value(shop)).toBe(shop)
    expect(guard('number').value(promise)).toBe(promise)
    expect(guard.violations().map((violation) => violation.issues[0].message)).toEqual([
      'expected a number, got a Promise. Is an await missing?',
    ])
  })

  test('throws the record in throw mode, with the current value each time', () => {
    const guard = shop({ mode: 'throw', log: true })
    const errors = ['a', 'b'].map((value) => thrownBy(() => guard('number')(value)))
    expect(errors[1]).toBeInstanceOf(ViolationError)
    expect(errors.map((error) => error.violation.value)).toEqual(['a', 'b'])
    expect(guard.violations()).toEqual([errors[1].violation])
    expect(errors[1].violation).toMatchObject({ count: 2, mode: 'throw' })
  })
})

describe('a promise', () => {
  test('has its result checked, with the stack of the call', async () => {
    const guard = shop()
    const [checked, line] = [guard('Item')(Promise.resolve(5)), thisLine()]
    expect(await checked).toBe(5)
    expect(guard.violations()[0].stack[0].line).toBe(line)
  })

  test('keeps its own properties and its rejection', async () => {
    const abort = () => {}
    const failure = new Error('offline')
    const checked = shop()('Item')(Object.assign(Promise.reject(failure), { abort }))
    expect(checked.abort).toBe(abort)
    await expect(checked).rejects.toBe(failure)
  })

  test('rejects in throw mode', async () => {
    await expect(shop({ mode: 'throw' })('Item')(Promise.resolve(5))).rejects.toThrow(
      ViolationError,
    )
  })

  test('of another kind passes unchecked and untouched', () => {
    const guard = shop()
    const query = { then: vi.fn() }
    const subclassed = new (class Request extends Promise {})(() => {})
    expect(guard('Item')(query)).toBe(query)
    expect(guard('Item')(subclassed)).toBe(subclassed)
    expect(query.then).not.toHaveBeenCalled()
    expect(guard.violations()).toEqual([])
  })

  test('is demanded by Promise<T>, alone, in a union or behind a name', async () => {
    const guard = shop()
    guard.define({ Later: 'Promise<number>' })
    await guard('Promise<number> | null')(async () => 1)()
    guard('Promise<number> | null')(() => null)()
    await guard('Later')(async () => 1)()
    expect(guard.violations()).toEqual([])
    guard('Promise<number>', 'sync')(() => 1)()
    await guard('Later', 'late')(async () => 'x')()
    expect(guard.violations().map(({ issues }) => issues[0].message)).toEqual([
      'expected a Promise, got 1 (number)',
      'expected a number, got "x" (string)',
    ])
  })
})

describe('names', () => {
  test('may be defined in any order, and a checker follows a replacement', () => {
    const guard = quietGuard()
    const order = guard('Order')
    guard.define({ Order: { object: { id: 'Id!' } } })
    guard.define({ Id: 'string' })
    order({ id: 'a' })
    expect(guard.violations()).toEqual([])
    guard.define({ Id: 'integer' })
    order({ id: 'a' })
    expect(guard.violations()).toHaveLength(1)
  })

  test('belong to one guard, and travel with its checkers', () => {
    const other = shop()
    expect(() => is('Item', {})).toThrow(SchemaError)
    expect(is(other('Item'), { sku: 'a', qty: 1 })).toBe(true)
    const nested = { array: other('Item') }
    expect(check(nested, [{ sku: 'a' }])).toMatchObject([{ path: [0, 'qty'] }])
    other.define({ Item: 'string' })
    expect(is(nested, ['a'])).toBe(true)
    expect([...other.violations(), ..._t.violations()]).toEqual([])
  })

  test('that are unknown give one schema violation with a spelling, and pass the value on', () => {
    const guard = shop()
    expect(guard('Iten[]', 'cart')(5)).toBe(5)
    guard('Iten[]', 'cart')(6)
    expect(guard.violations()).toMatchObject([
      { kind: 'schema', count: 2, message: 'cart: Unknown type "Iten". Did you mean "Item"?' },
    ])
    guard.mode = 'throw'
    expect(() => guard('Iten')(5)).toThrow(ViolationError)
  })
})

describe('bad use says what to do', () => {
  test.each([
    [() => (quietGuard().mode = 'thorw'), /Unknown mode "thorw".*Did you mean "throw"/],
    [() => quietGuard().setMode('off', 'cart'), /'warn', 'throw' or 'bypass'/],
    [() => createGuard({ mod: 'warn' }), /Did you mean "mode"/],
    [() => createGuard({ limit: -1 }), /"limit" must be a number/],
    [() => createGuard({ redact: 'iban' }), /list of further keys/],
    [
      () => createGuard({ keywords: [{ keyword: 'trim', modifying: true }] }),
      /leave the value as it is/,
    ],
    [() => quietGuard().fn({ return: 'number' }), /Did you mean "returns"/],
    [() => quietGuard().fn({ type: 'object' }), /goes under "returns"/],
    [() => quietGuard().fn({ args: 'Item' }), /must be a list/],
    [() => quietGuard().fn({})(5), /wraps a function/],
    [() => quietGuard().define('Item'), /object of names and types/],
    [() => quietGuard().load('{"type":"string"}'), /Parse the JSON or YAML first/],
    [() => quietGuard().load(undefined), /got undefined/],
    [() => quietGuard().load([]), /got an array/],
    [() => quietGuard().load(Promise.resolve({})), /await missing/],
    [() => quietGuard().load({ default: { type: 'string' } }), /default export/],
    [() => quietGuard().load({ Item: { type: 'string' } }), /use _t.define\(\)/],
    [() => quietGuard().load({}, 'Item'), /options as strings in an object/],
    [() => is('Item[', 1), /expected "\]" at position 6/],
    [() => is("'a' | 'b'", 1), /use \{ enum/],
    [() => is(undefined, 1), /got undefined/],
    [() => is(String, 1), /use its name, such as "string"/],
    [() => is(['string'], 1), /For a list, write/],
  ])('%s', (misuse, message) => {
    expect(misuse).toThrow(message)
  })
})
