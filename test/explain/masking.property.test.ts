import { type } from 'arktype'
import fc from 'fast-check'
import * as v from 'valibot'
import { afterEach, expect, test, vi } from 'vitest'
import { reactive } from 'vue'
import { z } from 'zod'
import { originTracking } from '../../src/report/origin.js'
import { takePrinted } from '../support/console.js'
import { thrownBy } from '../support/guards.js'
import { loadPage } from '../support/live-log.ts'

afterEach(() => {
  vi.unstubAllGlobals()
  delete originTracking.find
})

const secrets = fc.stringMatching(/^[A-Za-z0-9]{10,20}$/).map((text) => `Zq7${text}`)
const secretNames = fc.constantFrom(
  'password',
  'accessToken',
  'X_API_KEY',
  'userpassword',
  'otp',
  'cvv',
  'pwd',
)

/** Strings that have the secret in them, and give that away by their shape. */
const texts = fc.constantFrom(
  (secret) => `eyJhbGciOiJIUzI1NiJ9.${secret}.${secret}`,
  (secret) => `Bearer ${secret}`,
  (secret, name) => `https://example.com/a?page=1&${name}=${secret}#top`,
  (secret) => `https://ann:${secret}@example.com/`,
  (secret, name) => `${name}: ${secret}`,
  (secret, name) => JSON.stringify({ a: [{ [name]: secret }] }),
)

/** Values that hold the secret, bare or as such a string. */
const holders = fc.constantFrom(
  ({ secret, name }) => ({ [name]: secret }),
  ({ secret, name }) => new Map([[name, { list: [secret] }]]),
  ({ secret, name }) => [name, secret],
  ({ secret, name }) => ({ value: secret, name }),
  ({ secret }) => ({ tokens: { [secret]: { user: secret } } }),
  ({ secret }) => ({ tokens: [{ id: secret, size: 1 }] }),
  ({ text }) => text,
  ({ text }) => ({ [text]: { size: 1 } }),
  ({ text }) => new Map([[text, 1]]),
  ({ text }) => [{ id: text, size: 1 }],
)

const wrappers = fc.array(
  fc.constantFrom(
    (inner) => [0, inner],
    (inner) => ({ data: inner, size: 1 }),
    (inner) => new Set([inner]),
    (inner) => reactive({ state: inner }),
  ),
  { maxLength: 3 },
)

/** Each refuses something at every level, so that messages are written about all parts of a value. */
const everywhere = (rules) => ({
  ...rules,
  items: { $ref: '#' },
  additionalProperties: { $ref: '#' },
  'x-js-values': { $ref: '#' },
})
const valibotTree = v.lazy((input) =>
  typeof input === 'object' ? v.record(v.string(), valibotTree) : v.null(),
)
const types = fc.constantFrom(
  'null',
  everywhere({ type: ['object', 'array'] }),
  everywhere({ enum: ['a'] }),
  everywhere({ pattern: '^$', properties: { absent: {} }, required: ['absent'] }),
  everywhere({ propertyNames: false }),
  z.strictObject({}),
  valibotTree,
  type.unit(null),
)

test('a planted secret is in no violation, console entry, error or message to the panel', () => {
  const guard = loadPage()
  guard.configure({ log: true })
  const ask = (request) => globalThis.__STOREGUARD__.request(JSON.stringify(request))
  const parts = {
    secret: secrets,
    name: secretNames,
    toText: texts,
    hold: holders,
    wrappers,
    types,
  }

  const property = fc.property(
    fc.record(parts),
    ({ secret, name, toText, hold, wrappers, types }) => {
      const text = toText(secret, name)
      const value = wrappers.reduce((inner, wrap) => wrap(inner), hold({ secret, name, text }))
      originTracking.find = ({ steps }) => {
        const path = steps.map(({ key }) => key)
        return { kind: 'message', label: `WebSocket ${text}`, path, certain: true }
      }
      // No value is a function, so there is a violation even where `types` passes it.
      const refusing = guard.fn({ args: [types, 'function'] })(() => {})
      guard.clear()
      guard.mode = 'warn'
      refusing(value, value)
      guard.mode = 'throw'
      const error = thrownBy(() => refusing(value, value))

      const outputs = [
        JSON.stringify(guard.violations()),
        takePrinted()[0].text,
        error.stack,
        ask({ type: 'poll', cursors: [] }),
      ]
      for (const output of outputs) {
        expect(output).toContain('argument')
        expect(output).not.toContain(secret.slice(0, 8))
      }
    },
  )
  fc.assert(property, { seed: 20_301, numRuns: 600 })
})
