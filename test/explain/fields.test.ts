import { afterAll, beforeAll, expect, test } from 'vitest'
import { startApp } from '../infer/app.js'

const BOOK = 'src/types.ts#Book'
/** A type, a value that it refuses, and the field that is to blame. */
const CASES = [
  [`Pick<Book, 'shelf'>`, {}, `${BOOK}.shelf`],
  [`Omit<Book, 'tags' | 'author' | 'id'>`, { shelf: null }, `${BOOK}.shelf`],
  ['Partial<Book>', { shelf: 1 }, `${BOOK}.shelf`],
  ['Partial<Book>', { id: 'a' }, 'src/types.ts#Entity.id'],
  ['Partial<Book>', { tags: null }, `${BOOK}.tags`],
  ['Partial<Book>', { tags: ['a', null] }, `${BOOK}.tags[]`],
  ['Partial<Book>', { author: 3 }, `${BOOK}.author`],
  ['Partial<Book>', { author: {} }, `${BOOK}.author.full name`],
  ['Page<Entity>', { items: [{}] }, 'src/types.ts#Entity.id'],
  ['Page<Entity>', { items: null }, 'src/types.ts#Page.items'],
  ['Twin', {}, 'src/types.ts#Twin.id'],
  ['Shape', { kind: 'dot', size: null }, 'src/types.ts#Shape.size'],
  ['Shape', { kind: 'box', size: null }, 'src/types.ts#Shape.size~2'],
  ['Loan', { days: '1' }, 'src/types.ts#Loan.days'],
  ['{ width: number }', {}, 'src/store.ts#useShop.take14._value.width'],
  ['Entity[]', [null], undefined],
]

const FILES = {
  'src/types.ts': `export interface Entity { id: number }
export interface Twin { id: number }
export interface Book extends Entity {
  shelf: string
  tags: string[]
  author: { 'full name': string } | null
}
export type Page<T> = { items: T[] }
export type Shape = { kind: 'dot'; size: number } | { kind: 'box'; size: number }
export class Loan { constructor(public days: number) {} }`,
  'src/store.ts': `import { defineStore } from 'pinia'
import type { Book, Entity, Loan, Page, Shape, Twin } from './types'
export const useShop = defineStore('shop', () => {
  ${CASES.map(([type], index) => `function take${index}(_value: ${type}) {}`).join('\n')}
  return { ${CASES.map((_, index) => `take${index}`)} }
})`,
}

const cleanUps = []
let app, shop

beforeAll(async () => {
  app = await startApp(FILES, { onEnd: (cleanUp) => cleanUps.push(cleanUp) })
  const { useShop } = await app.load('src/store.ts')
  app.createGuardedPinia()
  shop = useShop()
})
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))

test.each(CASES.map((row, index) => [...row, index]))(
  'as %s, %j contradicts %s',
  (_type, value, field, index) => {
    app._t.clear()
    shop[`take${index}`](value)
    expect(app._t.violations().flatMap(({ issues }) => issues.map((issue) => issue.field))).toEqual(
      [field],
    )
  },
)
