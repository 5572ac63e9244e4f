import { Ajv } from 'ajv'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { reactive, ref } from 'vue'
import { is } from 'storeguard'
import shorthand from 'storeguard/shorthand'
import { CompilingResolver } from '../../src/validate/compiling-resolver.js'
import { toJsonSchema } from '../../src/schema/to-json-schema.js'
import { anySchema, anyValue, jsonValue } from '../support/arbitraries.js'

test("shorthand leaves plain JSON Schema's verdicts alone, and so does writing a type back", () => {
  const ajv = new Ajv({ strict: false, allErrors: true })
  const resolver = new CompilingResolver()
  fc.assert(
    fc.property(anySchema, fc.array(jsonValue, { minLength: 10 }), (schema, values) => {
      const plain = ajv.compile({ allOf: [schema] })
      const expanded = shorthand({ allOf: [schema] })
      const written = toJsonSchema(resolver.link(schema)).schema
      for (const value of values) {
        const expected = plain(value)
        expect([is(schema, value), is(expanded, value), is(written, value)]).toEqual([
          expected,
          expected,
          expected,
        ])
      }
    }),
    { seed: 4, numRuns: 700 },
  )
})

test("the fast path in front of Ajv changes no verdict, on JavaScript's values and Vue's proxies", () => {
  const resolver = new CompilingResolver()
  const dressed = fc.oneof(
    anyValue,
    jsonValue.map((value) => reactive({ a: ref(value), b: [value] })),
    jsonValue.map((value) => ({ a: ref(value), b: reactive([ref(value)]) })),
  )
  fc.assert(
    fc.property(anySchema, fc.array(dressed, { minLength: 10 }), (schema, values) => {
      const { node, validate } = resolver.resolve(schema)
      const withoutFastPath = resolver.engine.compileTarget({ node }, { outermost: true })
      for (const value of values) expect(validate(value)).toBe(withoutFastPath(value))
    }),
    { seed: 7, numRuns: 700 },
  )
})
