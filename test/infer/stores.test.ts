import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { startApp } from './app.js'
import { autoImport, CREATE_VUE } from './create-vue.js'

const ADA = { id: 1, name: 'Ada', role: 'admin' }
const cleanUps = []
let app, cart, user, stores

beforeAll(async () => {
  const onEnd = (cleanUp) => cleanUps.unshift(cleanUp)
  app = await startApp(CREATE_VUE, { plugins: [autoImport], onEnd })
  stores = {}
  for (const name of ['cart', 'user', 'auto', 'lists'])
    Object.assign(stores, await app.load(`src/stores/${name}.ts`))
})
afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp()
})
beforeEach(() => {
  app.createGuardedPinia()
  cart = stores.useCart()
  user = stores.useUser()
  return () => expect([...app.take(), ...app.warnings]).toEqual([])
})

const headlines = () => app.take().map((message) => message.split('\n')[0])
const typesOf = (id) =>
  Object.fromEntries(Object.entries(app.coverage(id)).map(([name, { type }]) => [name, type]))

test('ordinary use of the stores reports nothing', async () => {
  cart.add({ sku: 'a', qty: 1, note: 'extra' })
  cart.add({ sku: 'b', qty: 2 }, undefined)
  cart.redeem({ code: 'x' })
  cart.seen.set('a', new Date())
  await cart.pay({ kind: 'cash' })
  await user.load({ ...ADA, friends: [ADA] })
  await user.search('a')
  user.name = 'Grace'
  user.errors.email = 'Not an address'
  user.view = { render() {} }
  user.logOut()
  user.pick([ADA], 1)
  user.find(1)
  user.find('a', true)
  expect([cart.count, cart.buyer.name, cart.bySku('a').qty]).toEqual([3, 'Grace', 1])
  expect([user.friends.length, user.name, user.token]).toEqual([1, 'Grace', null])
})

test('an options store has its types under the names in its code', () => {
  expect(typesOf('cart')).toEqual({
    items: 'Item[]',
    payment: 'Payment | null',
    coupon: 'Coupon | undefined',
    seen: 'Map<string, Date>',
    count: 'number',
    buyer: 'User | null',
    bySku: expect.stringMatching(/^\(sku: string\) => /),
    add: '(Item, number | undefined) => void',
    redeem: '(Coupon) => void',
    tag: '(string, ...number) => void',
    pay: '(any) => Promise<Payment>',
  })
  expect(Object.values(app.coverage('cart')).every(({ inferred }) => inferred)).toBe(true)
})

test("a setup store keeps its types' names through Vue's unwrapping", () => {
  expect(typesOf('user')).toMatchObject({
    user: 'User | null',
    page: 'Page<User>',
    state: 'State',
    query: 'string',
    tags: 'string[]',
    payments: 'Payment[]',
    role: 'Role',
    columns: 'Column[]',
    settings: 'Settings',
    frozen: 'User | null',
    friends: 'User[]',
    name: 'string',
    load: '(any) => Promise<User>',
    invite: '(Email) => void',
    search: expect.stringContaining('(string, number | undefined) => '),
  })
})

test('bad arguments are reported', () => {
  cart.redeem({ code: 1 })
  expect(app.take()[0]).toBe(
    'cart.redeem: argument 1 is not a Coupon\n  code: expected a string, got 1 (number)',
  )
  cart.tag('a', 1, 'b')
  user.pick([{}])
  user.find(true)
  expect(headlines()).toEqual([
    'cart.tag: argument 3 is not a number',
    'user.pick: argument 1 does not match T[]',
    'user.find: argument 1 does not match number | string',
  ])
})

test('a reply that breaks its promise is reported as state and as a result', async () => {
  await user.load({ ...ADA, role: 'admn' })
  const messages = app.take()
  expect(messages).toContainEqual(
    expect.stringMatching(/^user: the state's "user" does not match User \| null after load/),
  )
  expect(messages).toContainEqual(
    expect.stringMatching(/^user.load: the result does not match Promise<User>\n.*role.*"admin"/),
  )
  await cart.pay({ kind: 'card' })
  expect(app.take()).toEqual([expect.stringContaining('last4: missing')])
})

test.each([
  ['page', { items: [{}], total: 1 }],
  ['state', { busy: 'yes' }],
  ['tags', [1]],
  ['payments', [{ kind: 'gold' }]],
  ['role', 'root'],
  ['columns', [{ title: 1 }]],
  ['settings', { theme: 'blue' }],
  ['socket', 'open'],
  ['token', 1],
])('a bad write to %s is reported', (key, value) => {
  user.$state[key] = value
  expect(headlines()).toEqual([expect.stringContaining(`the state's "${key}"`)])
})

test('a getter is checked when it is computed', () => {
  cart.items.push({ sku: 'a', qty: '2' })
  app.take()
  expect(cart.count).toBe('02')
  expect(headlines()).toEqual(['cart.count: the getter is not a number'])
})

test('JSDoc tags add constraints, also through an alias', () => {
  cart.items = [{ sku: 'a', qty: 0 }]
  expect(app.take()).toEqual([expect.stringMatching(/qty: .*at least 1/)])
  cart.items = [{ sku: 'a', qty: 1.5 }]
  expect(app.take()).toEqual([expect.stringMatching(/qty: expected an integer/)])
  user.invite('nobody')
  expect(headlines()).toEqual(['user.invite: argument 1 is not an Email'])
  user.visits = -1
  expect(headlines()).toEqual([expect.stringContaining('"visits"')])
  expect(app.is('User', { ...ADA, email: 'nobody' })).toBe(false)
})

test('the panel is told what is checked loosely, and why', () => {
  const { socket, view, extra, pick, user: exact } = app.coverage('user')
  expect(socket.loose).toEqual([
    'socket: Socket, a class instance, is only checked to be an object',
  ])
  expect(view.loose).toContainEqual(expect.stringMatching(/^view: .* only checked to be an object/))
  expect(extra.loose).toEqual(['extra: any is not checked'])
  expect(pick.loose).toContain('argument 2: a type parameter is not checked')
  expect(exact.loose).toBeUndefined()
})

test('types are in the registry by name and by module', () => {
  expect([app.is('User', ADA), app.is('User', {})]).toEqual([true, false])
  expect([app.is('Email', 'a@b.co'), app.is('Email', 'a')]).toEqual([true, false])
  expect([app.is('Coupon', { code: 'a' }), app.is('Role', 'admin')]).toEqual([true, true])
  expect(app.is('src/stores/user.ts#/$defs/State', { busy: true })).toBe(true)
  expect(app.is('src/stores/cart.ts#/$defs/State', { busy: true })).toBe(false)
  expect(() => app.is('State', {})).toThrow('2 documents have a type named "State"')
  app._t('src/types.ts#/$defs/User[]')([1])
  expect(headlines()).toEqual(['User[]: the value does not match User[]'])
})

test('an auto-imported defineStore, a dynamic id and a generic factory are guarded', () => {
  stores.useAuto().n = 'one'
  stores.useRoom('7').topic = 1
  const list = stores.makeList('people')()
  list.put(ADA)
  list.draft = { name: 'A' }
  expect(headlines().map((text) => text.split(':')[0])).toEqual(['auto', 'room-7'])
  list.put({})
  expect(headlines()[0]).toMatch(/^people.put: argument 1/)
})

test('state that is typed only by an initial null or [] takes anything', () => {
  stores.useBare().$patch({ user: ADA, list: [1], form: { file: 'a.txt' } })
  expect(app.take()).toEqual([])
  expect(Object.values(app.coverage('bare')).map(({ loose }) => loose.length)).toEqual([1, 1, 1])
})

test('a store in a component is guarded', async () => {
  const { useTable } = await app.load('src/components/Table.vue')
  useTable().sort = 'up'
  expect(headlines()).toEqual(['table: the state\'s "sort" is not a number'])
})

test('a store in a test file is guarded when it is loaded', async () => {
  const { useFixture } = await app.load('src/stores/__tests__/fixture.ts')
  useFixture().users.push({})
  cart.tag(1)
  expect(headlines().sort()).toEqual([
    'cart.tag: argument 1 is not a string',
    'fixture: the state\'s "users" does not match User[]',
  ])
})

test('another guard gets the types and the violations', () => {
  const other = app.createGuard({ log: false })
  app.createGuardedPinia({ guard: other })
  stores.useCart().add({ sku: 1, qty: 1 }, 0)
  expect(other.violations().map(({ type }) => type)).toEqual(['Item'])
  expect(app.is(other('User'), ADA)).toBe(true)
})
