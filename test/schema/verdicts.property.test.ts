import { Ajv } from 'ajv'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { is } from 'storeguard'
import shorthand from 'storeguard/shorthand'
import { CompilingCatalog } from '../../src/schema/compiling-catalog.js'
import { toJsonSchema } from '../../src/schema/to-json-schema.js'
import { anySchema, jsonValue } from '../support/arbitraries.js'

test("shorthand leaves plain JSON Schema's verdicts alone, and so does writing a type back", () => {
  const ajv = new Ajv({ strict: false, allErrors: true })
  const catalog = new CompilingCatalog()
  fc.assert(
    fc.property(anySchema, fc.array(jsonValue, { minLength: 10 }), (schema, values) => {
      const plain = ajv.compile({ allOf: [schema] })
      const expanded = shorthand({ allOf: [schema] })
      const written = toJsonSchema(catalog.link(schema)).schema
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
