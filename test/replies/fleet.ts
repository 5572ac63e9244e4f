import { onTestFinished } from 'vitest'
import { contextOf } from '../../src/guard/context.js'
import { deliveryTracking } from '../../src/replies/delivery.js'
import { patchState } from '../../src/replies/patches/patch.js'
import { watchIncomingData } from '../../src/replies/watch.js'
import { originTracking } from '../../src/report/origin.js'
import { quietGuard } from '../support/guards.js'

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
export const json = (schema, type = 'application/json') => ({ content: { [type]: { schema } } })

export const fleetApi = {
  openapi: '3.1.0',
  info: { title: 'Fleet' },
  servers: [{ url: 'https://fleet.example/api' }],
  paths: {
    '/ships': { get: { responses: { 200: json(ref('ShipPage')) } } },
    '/ships/{id}': { get: { responses: { 200: json(ref('Ship')) } } },
  },
  components: {
    schemas: {
      Ship: {
        type: 'object',
        required: ['id', 'name', 'heading'],
        properties: {
          id: { type: 'integer' },
          name: { type: 'string' },
          heading: { type: 'number' },
          engine: { type: 'object', properties: { rating: { type: 'number' } } },
          flags: { type: 'array', items: { type: 'string' } },
        },
      },
      ShipPage: { type: 'object', properties: { data: { type: 'array', items: ref('Ship') } } },
    },
  },
}

/** Three good ships, with `change` applied to the second. */
export function ships(change = {}) {
  return [
    { id: 1, name: 'Petrel', heading: 10 },
    { id: 2, name: 'Fulmar', heading: 20, ...change },
    { id: 3, name: 'Skua', heading: 30 },
  ]
}

/** A guard that watches what enters this process until the test ends. */
export function watchingGuard({ document = fleetApi, log = false, ...options } = {}) {
  const guard = quietGuard({ log })
  guard.load(document)
  watchIncomingData(guard, { replies: true, origins: true, host: 'test', proxies: [], ...options })
  onTestFinished(() => {
    delete patchState().observer
    delete originTracking.find
    delete deliveryTracking.find
  })
  return { guard, coverage: contextOf(guard).replies }
}

export const nextTask = () => new Promise((resolve) => setTimeout(resolve, 5))
