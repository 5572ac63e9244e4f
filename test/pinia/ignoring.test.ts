// A fault stays in the state until it is repaired, so rules and other lies must apply to it as it is.
import { createPinia, defineStore } from 'pinia'
import { guardPlugin } from 'storeguard/pinia'
import { expect, test, vi } from 'vitest'
import { createApp, ref, toRefs } from 'vue'
import { quietGuard } from '../support/guards.js'

const WHILE_EMPTY = { subject: 'settings', path: 'port', exact: true, values: [''] }

function start(setUp = () => ({ port: ref(80) }), state = { port: 'number' }) {
  const guard = quietGuard()
  const pinia = createPinia().use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  const store = defineStore('settings', setUp, { guard: { state } })(pinia)
  const ports = () => guard.violations().map(({ value }) => value.port)
  function type(port) {
    store.port = port
    return ports()
  }
  return { guard, store, ports, type }
}

test('a number that is emptied and then typed as text has two faults', () => {
  const { type } = start()
  expect(type('')).toEqual([''])
  expect(type('8')).toEqual(['', '8'])
  expect(type('8081')).toEqual(['', '8'])
})

test('a rule for an empty field does not hide what is typed next', () => {
  const { guard, ports, type } = start()
  type('')
  guard.configure({ ignore: [WHILE_EMPTY] })
  expect(ports()).toEqual([])
  expect(type('abc')).toEqual(['abc'])
  expect(type('')).toEqual(['abc'])
})

test.each([
  ['at once', () => {}],
  ['after a check', (guard) => guard.violations()],
  ['after Clear', (guard) => guard.clear()],
])('a fault is reported again when its rule is removed %s', async (_when, between) => {
  const { guard, type } = start()
  type('')
  guard.configure({ ignore: [WHILE_EMPTY] })
  between(guard)
  const listener = vi.fn()
  guard.onViolation(listener)
  guard.configure({ ignore: [] })
  await vi.waitFor(() => expect(listener).toHaveBeenCalledOnce())
})

test('a rule for something else does not bring back what was cleared', () => {
  const { guard, ports, type } = start()
  type('')
  guard.clear()
  guard.configure({ ignore: [{ subject: 'cart' }] })
  expect(ports()).toEqual([])
})

test('a value that toRefs shows under a second name is one fault', () => {
  const setUp = () => {
    const server = ref({ port: 80 })
    return { server, ...toRefs(server.value) }
  }
  const { guard, store } = start(setUp, { server: { object: { port: 'number' } }, port: 'number' })
  store.port = 'abc'
  expect(guard.violations().map(({ cause }) => cause)).toEqual([undefined, '1'])
})
