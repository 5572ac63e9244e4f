import { afterAll, beforeAll, expect, test } from 'vitest'
import { startApp } from './app.js'

const FILES = {
  'src/types.ts': `export interface User { id: number }
export interface Session {
  roles: string[]
  permissions: string[]
  days: number
  user: User
  friends: User[]
}`,
  'src/menus.ts': `import type { Component } from 'vue'
export const menus: Array<Component> = []`,
  'src/menu-store.ts': `import { defineStore } from 'pinia'
import { menus } from './menus'
export const useMenu = defineStore('menu', { state: () => ({ menus }) })`,
  'src/stores.ts': `import { defineStore } from 'pinia'
import { ref } from 'vue'
import type { Session } from './types'
export const useSession = defineStore('session', {
  state: (): Session => ({ roles: [], permissions: [], days: 7, user: { id: 1 }, friends: [] }),
})
export const useTheme = defineStore('theme', {
  state: () => ({ color: 'blue' }),
})
export const usePaging = defineStore('paging', () => {
  const page = ref(1)
  const size = ref(10)
  return { page, resize: (to: any) => void (size.value = to) }
})`,
}

const cleanUps = []
let app, stores
beforeAll(async () => {
  app = await startApp(FILES, { onEnd: (end) => cleanUps.push(end) })
  stores = await app.load('src/stores.ts')
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))

async function declarationsAfter(write) {
  app.createGuardedPinia()
  app.take()
  write()
  await app.vue.nextTick()
  return app._t.violations().map(({ declaredAt: at }) => at && `${at.fn} ${at.file}:${at.line}`)
}

test.each([
  ['useSession', 'roles', 'admin', 'roles src/types.ts:3'],
  ['useSession', 'permissions', [5], 'permissions src/types.ts:4'],
  ['useSession', 'days', '7', 'days src/types.ts:5'],
  ['useSession', 'friends', {}, 'friends src/types.ts:7'],
  ['useTheme', 'color', 5, 'color src/stores.ts:8'],
  ['usePaging', 'page', '2', 'page src/stores.ts:11'],
])('%s says where its key %s is declared', async (use, key, value, expected) => {
  expect(await declarationsAfter(() => (stores[use]()[key] = value))).toEqual([expected])
})

test('so does private state', async () => {
  expect(await declarationsAfter(() => stores.usePaging().resize('20'))).toEqual([
    'size src/stores.ts:12',
  ])
})

test.each([
  ['user', 5, 'User src/types.ts:1'],
  ['friends', [{ id: '1' }], 'User.id src/types.ts:1'],
])('a declaration further inside %s comes first', async (key, value, expected) => {
  expect(await declarationsAfter(() => (stores.useSession()[key] = value))).toEqual([expected])
})

test('an imported variable has the place and the written type of its own declaration', async () => {
  const { useMenu } = await app.load('src/menu-store.ts')
  expect(await declarationsAfter(() => (useMenu().menus = 5))).toEqual(['menus src/menus.ts:2'])
  expect(app.coverage('menu').menus.type).toBe('Array<Component>')
})
