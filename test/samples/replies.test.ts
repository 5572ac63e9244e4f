import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { startApi } from '../replies/api-server.js'
import { watchingGuard } from '../replies/fleet.js'

const api = await startApi()
afterAll(api.close)

const profile = { username: 'a', bio: '', image: '', following: false }
const pet = { name: 'Rex', photoUrls: [] }

/** Per file: its base path, and requests with a good reply, a drifted one and the place of the drift. */
const samples = {
  'petstore.openapi.yaml': [
    '/api/v3',
    ['/pet/7', pet, { ...pet, status: 'lost' }, ['status']],
    ['/pet/findByStatus', [pet], [pet, { name: 'Tom' }], [1]],
    ['/store/inventory', { sold: 1 }, { sold: '1' }, ['sold']],
  ],
  'realworld.openapi.yml': [
    '/api',
    [
      '/profiles/a',
      { profile },
      { profile: { ...profile, following: 0 } },
      ['profile', 'following'],
    ],
    ['/articles/feed', { articles: [], articlesCount: 0 }, { articles: [], total: 0 }, []],
    ['/tags', { tags: ['a'] }, { tags: [{ name: 'a' }] }, ['tags', 0]],
  ],
}

describe.each(Object.entries(samples))('%s', (file, [base, ...cases]) => {
  const document = parse(readFileSync(join(process.env.SAMPLES, file), 'utf8'))

  test.each(cases)(
    'GET %s passes as it should be, and not drifted',
    async (path, good, bad, place) => {
      const { guard } = watchingGuard({ document })
      await (await fetch(api.url(base + path, good))).json()
      expect(guard.violations()).toEqual([])
      await (await fetch(api.url(base + path, bad))).json()
      expect(guard.violations().map(({ origin }) => origin.path)).toEqual([place])
    },
  )

  test('every JSON response of every operation is checked under its own route', async () => {
    const { guard } = watchingGuard({ document })
    const [expected, found] = [[], []]
    for (const [template, item] of Object.entries(document.paths)) {
      for (const [method, { responses = {} }] of Object.entries(item)) {
        for (const [key, response] of Object.entries(responses)) {
          const { content } =
            document.components.responses?.[response.$ref?.split('/').at(-1)] ?? response
          const status = key === 'default' ? 599 : key
          // No schema in these files allows `true`.
          const url = api.url(base + template.replace(/\{.*?\}/g, '1'), true, { status })
          guard.clear()
          await (
            await fetch(url, { method: method.toUpperCase() })
          )
            .text()
            .then((text) => text && JSON.parse(text))
          found.push(...guard.violations().map(({ kind, subject }) => `${kind} ${subject} ${key}`))
          if (content?.['application/json'])
            expected.push(`value replies.${method.toUpperCase()} ${template} ${key}`)
        }
      }
    }
    expect(expected.length).toBeGreaterThan(10)
    expect(found).toEqual(expected)
  })
})
