import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { startApp } from '../infer/app.js'

const FILES = {
  'src/types.ts': `export enum Status { Open, Doing, Done }
export interface Tab {
  id: string
  title: string
  opened?: { at: number }
}`,
  'src/store.ts': `import { defineStore } from 'pinia'
import { computed, ref } from 'vue'
import type { Status, Tab } from './types'
export const useBoard = defineStore('board', () => {
  const tabs = ref<Tab[]>([])
  const statuses = ref<Status[]>([])
  const counts = computed(() => {
    const counted = {} as Record<Status, number>
    for (const status of statuses.value) counted[status] = (counted[status] ?? 0) + 1
    return counted
  })
  function resize(_size: { width: number }) {}
  return { tabs, statuses, counts, resize }
})`,
}

const cleanUps = []
let app, useBoard

beforeAll(async () => {
  app = await startApp(FILES, { onEnd: (cleanUp) => cleanUps.push(cleanUp) })
  useBoard = (await app.load('src/store.ts')).useBoard
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))
beforeEach(() => {
  app.createGuardedPinia()
  app._t.clear()
})

test('a renamed field is told in the words of the TypeScript source', () => {
  useBoard().tabs = [{ id: 'a7', label: 'Home' }]
  const [{ message, declaredAt }] = app._t.violations()
  expect(message.split('\n')).toEqual([
    'board: the state\'s "tabs" does not match Tab[]',
    '  tabs[0].title (id "a7"): missing. It has "label", which Tab does not.',
  ])
  expect(declaredAt).toMatchObject({ fn: 'Tab.title', file: 'src/types.ts', line: 4 })
})

test('a type without a name is not given one in the report', () => {
  useBoard().resize({ span: 3 })
  const [{ message, declaredAt }] = app._t.violations()
  expect(message.split('\n')).toEqual([
    'board.resize: argument 1 does not match { width: number }',
    '  width: missing. It has "span", which the type does not.',
  ])
  expect(declaredAt).toMatchObject({ fn: 'width', file: 'src/store.ts', line: 12 })
})

test("a count that lacks other members of an enum each time is one violation, with the member's name", () => {
  const board = useBoard()
  for (const statuses of [[0, 1], [0], [2]]) {
    board.statuses = statuses
    void board.counts
  }
  expect(app._t.violations()).toMatchObject([
    { count: 3, message: expect.stringContaining('["2"] (Status.Done): missing') },
  ])
})
