import { describe, expect, test, vi } from 'vitest'
import { markRaw, reactive } from 'vue'
import { z } from 'zod'
import { _t, ViolationError } from 'storeguard'
import { definePort, Trait } from 'storeguard/ports'
import { quietGuard, thisLine, thrownBy } from '../support/guards.js'

function customers(options) {
  const guard = quietGuard(options)
  guard.define({ Customer: { object: { id: 'string!' } } })
  const port = definePort(
    'Customers',
    {
      findById: { args: ['string'], returns: 'Promise<Customer | null>' },
      count: guard('integer'),
      remove: async (_id) => {
        throw new Error('Not implemented')
      },
    },
    { guard },
  )
  return { guard, port }
}

class Base {
  remove() {}
}

class InMemory extends Base {
  #rows = new Map([
    ['a', { id: 'a' }],
    ['broken', { id: 5 }],
  ])
  label = 'memory'
  async findById(id) {
    return this.#rows.get(id) ?? null
  }
  count() {
    return this.#rows.size
  }
  get size() {
    return this.#rows.size
  }
  set size(_size) {
    this.#rows.clear()
  }
  async *[Symbol.asyncIterator]() {
    yield* this.#rows.keys()
  }
}

describe('verify', () => {
  test.each([
    [new InMemory()],
    [InMemory.prototype],
    [InMemory],
    [new Proxy({}, { get: () => () => {} })],
  ])('takes adapter %#', (adapter) => {
    expect(customers().port.verify(adapter)).toBe(true)
  })

  test.each(['warn', 'throw', 'bypass'])(
    'names all that is missing, and the near miss, in %s mode',
    (mode) => {
      const { port, guard } = customers({ mode })
      const error = thrownBy(() => port.verify({ findByID() {}, count: 3 }))
      expect(error.message).toBe(
        '[storeguard] Customers: the adapter is missing findById (found "findByID"), count (not a function), remove',
      )
      expect(guard.violations()).toMatchObject([{ kind: 'port', subject: 'Customers' }])
      expect(port.methods).toEqual(['findById', 'count', 'remove'])
    },
  )

  test('looks up the prototype chain for a near miss, but not at what every object has', () => {
    expect(() => definePort('P', { removes: 'void' }).verify(InMemory)).toThrow(
      'removes (found "remove")',
    )
    expect(() => definePort('P', { toString: 'string' }).verify({})).toThrow('missing toString')
    expect(() => definePort('P', { call: 'void' }).verify(class {})).toThrow('missing call')
  })

  test.each([
    [undefined, 'got undefined'],
    [Promise.resolve(), 'await missing'],
    [InMemory, 'Pass an instance'],
  ])('implement(%o) says what is wrong', (adapter, cause) => {
    expect(() => customers().port.implement(adapter)).toThrow(cause)
  })
})

describe('implement', () => {
  test('guards arguments and results as Port.method', async () => {
    const { port, guard } = customers()
    const { findById, count } = port.implement(new InMemory())
    expect([await findById('a'), count()]).toEqual([{ id: 'a' }, 2])
    expect(guard.violations()).toEqual([])
    const [pending, line] = [findById('broken'), thisLine()]
    await Promise.all([pending, findById(5)])
    expect(guard.violations()).toMatchObject([
      { subject: 'Customers.findById', kind: 'argument' },
      {
        subject: 'Customers.findById',
        kind: 'return',
        issues: [{ path: ['id'] }],
        stack: [{ line }],
      },
    ])
  })

  test('obeys scoped modes', async () => {
    const { port, guard } = customers()
    const adapter = port.implement(new InMemory())
    guard.setMode('throw', 'Customers')
    await expect(adapter.findById(5)).rejects.toThrow(ViolationError)
    guard.setMode('bypass', 'Customers.findById')
    expect(await adapter.findById(5)).toBeNull()
  })

  test.each([[(x) => x], [Object.freeze]])(
    'keeps a class adapter whole, and leaves it as it was (%o)',
    async (prepare) => {
      const original = prepare(new InMemory())
      const before = Object.getOwnPropertyDescriptors(original)
      const adapter = reactive({ adapter: markRaw(customers().port.implement(original)) }).adapter
      const keys = []
      for await (const key of adapter) keys.push(key)
      expect([keys, adapter.size, { ...adapter }]).toEqual([
        ['a', 'broken'],
        2,
        { label: 'memory' },
      ])
      expect(adapter).toBeInstanceOf(InMemory)
      expect([adapter.constructor, adapter.count]).toEqual([InMemory, adapter.count])
      adapter.size = 0
      expect(Object.freeze(adapter).count()).toBe(0)
      expect(Object.getOwnPropertyDescriptors(original)).toEqual(before)
    },
  )

  test('guards a frozen plain object, also when it is spread, and follows a spy', () => {
    const guard = quietGuard()
    const port = definePort('Clock', { now: z.number() }, { guard })
    ;({ ...port.implement(Object.freeze({ now: () => 'noon' })) }).now()
    const original = { now: () => 1 }
    const clock = port.implement(original)
    vi.spyOn(original, 'now').mockReturnValue('late')
    expect(clock.now()).toBe('late')
    expect(guard.violations().map((violation) => violation.value)).toEqual(['noon', 'late'])
  })

  test('keeps a fluent chain guarded', () => {
    const guard = quietGuard()
    const query = definePort('Query', { where: { args: ['string'] } }, { guard }).implement({
      where() {
        return this
      },
    })
    expect(query.where('a').where(5)).toBe(query)
    expect(guard.violations()).toHaveLength(1)
  })

  test('an unknown key in a signature is an error', () => {
    expect(() => definePort('P', { find: { return: 'string' } })).toThrow(
      'in the signature of P.find',
    )
  })
})

describe('Trait', () => {
  const Database = Trait({ read: [], update: ['id', 'x'] })

  test('refuses an incomplete adapter', () => {
    expect(() => Database.impl({ reed() {} })).toThrow('missing read (found "reed"), update')
  })

  test('says how its methods are written', () => {
    expect(() => Trait({ read: 'id' })).toThrow('a list of argument names')
  })

  test.each(['warn', 'bypass'])(
    'throws on a wrong number of arguments in %s mode, and logs it',
    (mode) => {
      _t.mode = mode
      _t.clear()
      const database = Database.impl({ read: () => 'rows', update: (id, x) => [id, x] })
      expect([database.read(), database.update(1, undefined)]).toEqual(['rows', [1, undefined]])
      expect(() => database.update(1)).toThrow(
        'Trait.update: too few arguments: expected 2 (id, x), got 1',
      )
      expect(() => database.read(1)).toThrow('too many arguments')
      expect(_t.violations().map((violation) => violation.subject)).toEqual([
        'Trait.update',
        'Trait.read',
      ])
    },
  )
})
