import { afterAll, beforeAll, expect, test } from 'vitest'
import { startApp, tsconfig } from './app.js'

const FILES = {
  'tsconfig.json': tsconfig({ strict: false }),
  'src/types.ts': `type Maybe<T> = T | undefined
export interface Envelope<T> { code: number; data: T }
export interface User {
  phone: string
  nickname?: string
  email: string | undefined
  avatar: Maybe<string>
  extra: any
}`,
  'src/api/users.ts': `import type { Envelope, User } from '../types'
const request = async <T>(text: string): Promise<T> => JSON.parse(text)
export const getUser = (text: string) => request<Envelope<User>>(text)
export const save = (text: string) => request<Envelope<void>>(text)`,
  'src/store.ts': `import { defineStore } from 'pinia'
import type { User } from './types'
export const useSession = defineStore('session', { state: () => ({ user: null as User }) })`,
}

const cleanUps = []
let app, api
beforeAll(async () => {
  app = await startApp(FILES, { options: { replies: true }, onEnd: (end) => cleanUps.push(end) })
  api = await app.load('src/api/users.ts')
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))

test('without strictNullChecks, a reply must still have its declared keys', async () => {
  await api.getUser('{ "code": 0, "data": { "mobile": "555" } }')
  expect(app._t.violations()).toMatchObject([
    { issues: [{ path: ['data', 'phone'] }], declaredAt: { file: 'src/types.ts', line: 4 } },
  ])
  app.take()
  await api.getUser('{ "code": 0, "result": { "phone": "555" } }')
  expect(app.take()).toEqual([expect.stringContaining('data: missing')])
})

test('null passes there, as does the lack of a key that may be undefined', async () => {
  await api.getUser('{ "code": 0, "data": { "phone": null } }')
  await api.save('{ "code": 0 }')
  expect(app.take()).toEqual([])
  const { checked } = app._t[Symbol.for('storeguard.core')].replies
  for (const { loose } of checked.values()) expect(loose[0]).toContain('strictNullChecks')
  expect(checked.size).toBe(2)
})

test('a store of the same type may hold undefined there', async () => {
  const session = (await app.load('src/store.ts')).useSession()
  session.user = { phone: undefined }
  await app.vue.nextTick()
  expect(app.take()).toEqual([])
  session.user = { phone: 5 }
  await app.vue.nextTick()
  expect(app.take()).toHaveLength(1)
})

test('an edited type applies to the reply', async () => {
  app.write('src/types.ts', FILES['src/types.ts'].replace('phone:', 'mobile:'))
  await expect
    .poll(
      async () => {
        const { getUser } = await app.load('src/api/users.ts')
        await getUser('{ "code": 0, "data": { "phone": "555" } }')
        return app.take().join()
      },
      { timeout: 20_000 },
    )
    .toContain('data.mobile: missing')
})
