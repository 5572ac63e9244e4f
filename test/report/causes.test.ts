import { createPinia, defineStore } from 'pinia'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createApp, nextTick, reactive } from 'vue'
import { guardPlugin } from '../../src/pinia/index.js'
import { originTracking } from '../../src/report/origin.js'
import { takePrinted } from '../support/console.js'
import { Item, quietGuard, thrownBy } from '../support/guards.js'

function shop(options) {
  const guard = quietGuard(options)
  guard.define({ Item })
  const rows = () =>
    guard.violations().map(({ subject, cause }) => (cause ? `${subject} < ${cause}` : subject))
  return { guard, rows }
}

function trackOrigins(find) {
  originTracking.find = find
  onTestFinished(() => void delete originTracking.find)
}

test('a bad value that is checked again elsewhere is an echo: logged and told, but not printed', () => {
  const { guard, rows } = shop({ log: true })
  const listener = vi.fn()
  guard.onViolation(listener)
  const reply = guard('Item[]', 'reply')([{ sku: 'a', qty: 1 }, { sku: 'b', qty: '2' }, { qty: 1 }])
  guard.fn({ name: 'add', args: ['Item'] })(() => {})(reply[1])
  guard('Item[]', 'sorted')(reactive(reply.toReversed()))
  expect(rows()).toEqual(['reply', 'add < 1', 'sorted < 1'])
  expect(listener).toHaveBeenCalledTimes(3)
  expect(takePrinted()).toHaveLength(1)
})

test('an echo throws in throw mode', () => {
  const { guard } = shop()
  const item = guard('Item', 'reply')({ qty: 1 })
  guard.mode = 'throw'
  expect(thrownBy(() => guard('Item', 'later')(item)).violation.cause).toBe('1')
})

test('an object that is wrong as a whole is known wherever it goes', () => {
  const { guard, rows } = shop()
  const list = guard('Item', 'reply')([])
  guard({ object: { picked: 'Item' } }, 'form')({ picked: list })
  expect(rows()).toEqual(['reply', 'form < 1'])
})

test('a function that hands back its bad argument has one fault, and two if it spoils another', () => {
  const { guard, rows } = shop()
  guard.fn({ name: 'same', args: ['number'], returns: 'number' })((n) => n)('1')
  guard.fn({ name: 'other', args: ['number'], returns: 'number' })(() => null)('1')
  expect(rows()).toEqual(['same', 'same < 1', 'other', 'other'])
})

test('an equal value in another object, a new value in the same place and a further issue are causes', () => {
  const { guard, rows } = shop()
  const item = guard('Item', 'first')({ sku: 'a', qty: '2' })
  guard('Item', 'twin')({ sku: 'a', qty: '2' })
  guard('Item', 'rewritten')(Object.assign(item, { qty: '3' }))
  guard('Item', 'worse')(Object.assign(item, { sku: 1 }))
  expect(rows()).toEqual(['first', 'twin', 'rewritten', 'worse'])
})

test('one line that echoes two causes and then fails by itself gives three violations', () => {
  const { guard, rows } = shop()
  const items = [guard('Item', 'a')({ qty: 1 }), guard('Item', 'b')({ qty: 1 }), { qty: 1 }]
  for (const item of items) guard('Item', 'use')(item)
  expect(rows()).toEqual(['a', 'b', 'use < 1', 'use < 2', 'use'])
})

test('the same value from the same line is a repeat', () => {
  const { guard } = shop()
  const item = { qty: 1 }
  for (let i = 0; i < 3; i++) guard('Item')(item)
  expect(guard.violations().map(({ count, cause }) => [count, cause])).toEqual([[3, undefined]])
})

test('a cause that has left the log has no echoes', () => {
  const { guard, rows } = shop()
  const item = guard('Item', 'reply')({ qty: 1 })
  guard.clear()
  guard('string', 'unrelated')(1)
  guard('Item', 'later')(item)
  expect(rows()).toEqual(['unrelated', 'later'])
})

test('a copy is an echo if it came from the same place of the same request', () => {
  const { guard, rows } = shop()
  let label = 'GET /items'
  trackOrigins(() => ({ kind: 'request', label, path: ['qty'], certain: false }))
  const item = guard('Item', 'reply')({ sku: 'a', qty: '2' })
  guard('Item', 'copy')({ ...item })
  guard('Item', 'changed')({ ...item, qty: '3' })
  label = 'GET /other'
  guard('Item', 'elsewhere')({ ...item, qty: '3' })
  expect(rows()).toEqual(['reply', 'copy < 1', 'changed', 'elsewhere'])
})

test('the console and the error both say where the value came from, and a guess as a guess', () => {
  const { guard } = shop({ log: true })
  let certain = true
  trackOrigins(({ steps }) => ({
    kind: 'request',
    label: 'GET /items',
    status: 200,
    path: ['data', steps[0].key],
    certain,
  }))
  guard('Item[]')([null])
  expect(takePrinted()[0].text).toContain('got null\n  from GET /items (200), at data[0]\n    at ')
  certain = false
  guard.mode = 'throw'
  expect(() => guard('Item[]')([1])).toThrow('\n  probably from GET /items (200), at data[0]')
})

test('a bare value is an echo of the reply that the app is just handling, and of no earlier one', async () => {
  const { guard, rows } = shop()
  const setter = (name) => guard.fn({ name, args: ['integer'] })(() => {})
  const reply = guard('Item', 'replies.item')({ sku: null, qty: '2' })
  setter('setQty')(reply.qty)
  guard.fn({ name: 'getQty', returns: 'integer' })(() => reply.qty)()
  setter('other')('3')
  setter('empty')(null)
  guard('Item', 'twin')({ sku: 'a', qty: '2' })
  await new Promise((resolve) => setTimeout(resolve))
  setter('later')('2')
  expect(rows()).toEqual([
    'replies.item',
    'setQty < 1',
    'getQty < 1',
    'other',
    'empty',
    'twin',
    'later',
  ])
})

test('a bare value that two fresh replies have is an echo of neither', () => {
  const { guard, rows } = shop()
  for (const name of ['replies.a', 'replies.b']) guard('Item', name)({ sku: 'a', qty: '2' })
  guard.fn({ name: 'setQty', args: ['integer'] })(() => {})('2')
  expect(rows()).toEqual(['replies.a', 'replies.b', 'setQty'])
})

test("a member of the state that takes a fresh reply's null under the same key is an echo", async () => {
  const { guard, rows } = shop()
  const pinia = createPinia().use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  const store = defineStore('line', {
    state: () => ({ qty: 1, total: 1 }),
    guard: { state: { qty: 'integer', total: 'integer' } },
  })(pinia)
  store.qty = guard('Item', 'replies.item')({ sku: 'a', qty: null }).qty
  store.total = null
  await nextTick()
  expect(rows()).toEqual(['replies.item', 'line < 1', 'line'])
})
