import { Ajv } from 'ajv'
import { beforeEach, expect, test, vi } from 'vitest'
import { _t, SchemaError } from 'storeguard'
import { number, object, string } from 'storeguard/shorthand'
import FunctionSignatures, {
  contextSchema,
  funcSchema,
  inSchema,
  outSchema,
} from 'storeguard/signatures'
import { thrownBy } from '../support/guards.js'

function area(width, height) {
  return { size: width * height, unit: this }
}

const input = [number({ minimum: 1 }), 'number']
const output = object({ size: number({ maximum: 100 }) })

beforeEach(() => {
  _t.mode = 'warn'
  _t.clear()
})

test.each([
  ['funcSchema', funcSchema(input, output, string())(area)],
  ['the three stacked', inSchema(input)(outSchema(output)(contextSchema(string())(area)))],
])('%s checks input, output and context, in every mode', (_name, guarded) => {
  _t.mode = 'bypass'
  expect(guarded.call('cm', 2, 3)).toEqual({ size: 6, unit: 'cm' })
  const failures = [
    ['cm', 0, 3],
    ['cm', 20, 30],
    [5, 2, 3],
  ].map((call) => thrownBy(() => guarded.call(...call)))
  expect(failures).toMatchObject([
    {
      signatureType: 'input',
      value: [0, 3],
      errors: [
        {
          keyword: 'minimum',
          instancePath: '/0',
          schemaPath: '#/items/0/minimum',
          message: 'must be >= 1',
        },
      ],
    },
    { signatureType: 'output', value: { size: 600 }, errors: [{ params: { limit: 100 } }] },
    {
      signatureType: 'context',
      value: 5,
      message: expect.stringMatching(/^context validation error\./),
    },
  ])
  expect(_t.violations()).toMatchObject([
    {
      kind: 'argument',
      subject: 'area',
      message: expect.stringContaining('argument 1: expected at least 1, got 0'),
    },
    { kind: 'return' },
    { kind: 'this' },
  ])
})

test('a tuple lets missing arguments pass, and a schema may count them', () => {
  expect(inSchema(input)(() => 'ran')()).toBe('ran')
  expect(inSchema({ minItems: 1 })(() => 'ran')).toThrow('at least 1 item')
  expect(funcSchema(undefined, 'string')(() => 'ran')('anything')).toBe('ran')
})

test('with `onError` the call goes on, and `disabled` is live', () => {
  const onError = vi.fn()
  const signatures = new FunctionSignatures({ onError, disabled: true })
  const guarded = signatures.funcSchema(input, output)(area)
  guarded(-20, -30)
  expect(onError).not.toHaveBeenCalled()
  signatures.disabled = false
  expect(guarded(-20, -30).size).toBe(600)
  expect(onError.mock.calls).toMatchObject([
    [{ signatureType: 'input' }],
    [{ signatureType: 'output' }],
  ])
})

test("a caller's own Ajv gives the verdict and the errors", () => {
  const ajv = new Ajv({
    strictTuples: false,
    schemas: [{ $id: 'even', type: 'number', multipleOf: 2 }],
  })
  const half = new FunctionSignatures({ ajv }).inSchema([{ $ref: 'even' }])((n) => n / 2)
  expect(half(4)).toBe(2)
  expect(thrownBy(() => half(3)).errors).toMatchObject([
    { keyword: 'multipleOf', schemaPath: 'even/multipleOf' },
  ])
  expect(_t.violations()).toMatchObject([{ issues: [{ path: [0], rule: 'multipleOf' }] }])
})

test("the registry's names work, and an unknown one is an error", () => {
  _t.define({ Point: { object: { x: 'number!' } } })
  expect(thrownBy(() => inSchema(['Point'])(area)({})).errors).toMatchObject([
    { keyword: 'required', instancePath: '/0', params: { missingProperty: 'x' } },
  ])
  expect(outSchema('Pont')(area)).toThrow(SchemaError)
})

test('an async function throws for its input at once, and has its result awaited', async () => {
  const guarded = funcSchema(['number'], 'string')(async (n) => n)
  expect(() => guarded('x')).toThrow('input validation error')
  await expect(guarded(1)).rejects.toMatchObject({ signatureType: 'output', value: 1 })
})
