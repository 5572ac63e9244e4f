// One type in each library: an order with a nested object. `tag` makes the keys of each copy differ.
import { Ajv } from 'ajv'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'

export const order = (tag, n) => ({
  id: n,
  [`name${tag}`]: `order ${n}`,
  paid: n % 2 === 0,
  address: { city: `city ${n}`, zip: 1000 + n },
})

export const jsonSchema = (tag) => ({
  type: 'object',
  required: ['id', `name${tag}`, 'paid', 'address'],
  properties: {
    id: { type: 'integer', minimum: 0 },
    [`name${tag}`]: { type: 'string', minLength: 1 },
    paid: { type: 'boolean' },
    address: {
      type: 'object',
      required: ['city', 'zip'],
      properties: { city: { type: 'string' }, zip: { type: 'number' } },
    },
  },
})

export const zodSchema = (tag) =>
  z.object({
    id: z.int().min(0),
    [`name${tag}`]: z.string().min(1),
    paid: z.boolean(),
    address: z.object({ city: z.string(), zip: z.number() }),
  })

export const arkSchema = (tag) =>
  type({
    id: 'number.integer >= 0',
    [`name${tag}`]: 'string >= 1',
    paid: 'boolean',
    address: { city: 'string', zip: 'number' },
  })

export const valibotSchema = (tag) =>
  v.object({
    id: v.pipe(v.number(), v.integer(), v.minValue(0)),
    [`name${tag}`]: v.pipe(v.string(), v.minLength(1)),
    paid: v.boolean(),
    address: v.object({ city: v.string(), zip: v.number() }),
  })

/** Made from source, so that each copy is a function of its own, as if it had been typed out. */
export const handWritten = (tag) =>
  new Function(
    'o',
    `return typeof o === 'object' && o !== null && !Array.isArray(o) &&
      Number.isInteger(o.id) && o.id >= 0 &&
      typeof o.name${tag} === 'string' && o.name${tag}.length >= 1 &&
      typeof o.paid === 'boolean' &&
      typeof o.address === 'object' && o.address !== null && !Array.isArray(o.address) &&
      typeof o.address.city === 'string' && Number.isFinite(o.address.zip)`,
  )

export const ajvCheck = (schema) => new Ajv().compile(schema)
