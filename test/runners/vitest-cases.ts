// Test files for a real Vitest to run. A test's name says whether it must pass or fail.

const IMPORTS = `import { nextTick, watch } from 'vue'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { _t, createGuard, ViolationError } from 'storeguard'
import { createGuardedPinia } from 'storeguard/testing'
import { useCart } from './cart'

const check = (name: string, value: unknown = 'bad') => _t('integer', name)(value)
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))
`

export const BLAME = `${IMPORTS}
beforeEach(() => void createGuardedPinia())

test('fails: a bad argument', () => {
  useCart().set('2' as never)
})
test('passes: the next test starts with an empty log', () => expect(_t.violations()).toEqual([]))
test.each([1, 2])('fails: the same fault from the same line, %i', () => void check('same'))
test('fails: a loop', () => {
  for (let turn = 0; turn < 3; turn++) check('loop')
})
test('fails: a write in the last line', () => {
  useCart().note = 5 as never
})
test('fails: a watcher', () => {
  const cart = useCart()
  watch(() => cart.count, () => check('watcher'))
  cart.count++
})
test('fails: promises that are not awaited', () => {
  void (async () => {
    for (let turn = 0; turn < 500; turn++) await nextTick()
    check('unawaited')
  })()
})
test('fails: onTestFinished', ({ onTestFinished }) => onTestFinished(() => void check('finished')))
describe('hooks', () => {
  afterEach(() => void check('afterEach'))
  test('fails: its own afterEach', () => {})
})
test('fails: an assertion as well', () => {
  check('as well')
  expect(1).toBe(2)
})
test('fails: a guard of its own, hidden from the panel', () => {
  createGuard({ devtools: false, log: false, limit: 0 })('integer', 'own')('bad')
})
test('fails: clearing another guard', () => {
  check('other')
  createGuard().clear()
})
test('fails: after resetModules', async () => {
  vi.resetModules()
  const fresh = await import('storeguard')
  fresh._t('integer', 'fresh')('bad')
})

test('passes: it expects the violation', () => {
  useCart().note = 5 as never
  expect(_t.violations()).toMatchObject([{ subject: 'cart', count: 1 }])
  _t.clear()
})
test('fails: one more after clear', () => {
  check('expected')
  _t.clear()
  check('unexpected')
})
test('passes: an ignored fault', ({ onTestFinished }) => {
  _t.configure({ ignore: [{ subject: 'known' }] })
  onTestFinished(() => _t.configure({ ignore: [] }))
  check('known')
})

describe('throw mode', () => {
  beforeEach(() => {
    _t.mode = 'throw'
    return () => void (_t.mode = 'warn')
  })
  test('passes: it expects the error, and clears', () => {
    expect(() => check('thrown')).toThrow(ViolationError)
    _t.clear()
  })
  test('fails: a swallowed error', () => {
    try { check('swallowed') } catch {}
  })
  test('fails: an uncaught error', () => void check('uncaught'))
})

describe('fake timers', () => {
  beforeAll(() => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'Date', 'queueMicrotask'] })
    return () => void vi.useRealTimers()
  })
  test('fails: a fake timer', () => {
    const cart = useCart()
    setTimeout(() => (cart.note = 5 as never), 1000)
    vi.runAllTimers()
  })
  test('passes: nothing wrong under fake timers', () => useCart().set(1))
})

let tries = 0
test('passes: only its first try is bad', { retry: 1 }, () => void check('flaky', tries++ || 'bad'))
test('fails: every try is bad', { retry: 2 }, () => void check('retried'))

/** The tests that await it all go on in one tick. */
function meeting(tests: number) {
  let go
  const together = new Promise((resolve) => (go = resolve))
  return () => {
    if (--tests === 0) go()
    return together
  }
}

describe('concurrent writes', () => {
  const [good, bad] = [1, 2].map(() => useCart(createGuardedPinia()))
  const meet = meeting(2)
  watch(() => good.count, () => {})

  test.concurrent('fails: a bad write beside a good one', async () => {
    await meet()
    bad.note = 5 as never
  })
  test.concurrent("passes: a good write that starts Vue's flush", async () => {
    await meet()
    good.count++
  })
})

describe('concurrent clearing', () => {
  const cart = useCart(createGuardedPinia())
  const meet = meeting(3)

  test.concurrent('fails: although another test settles its write', async () => {
    await meet()
    cart.note = 5 as never
  })
  test.concurrent('fails: although another test clears the same fault', async () => {
    await meet()
    check('shared')
  })
  test.concurrent('passes: it clears its own share', async () => {
    await meet()
    check('shared')
    _t.clear()
  })
})`

export const STRAYS = `${IMPORTS}
check('on import')
beforeAll(() => void check('in beforeAll'))
beforeEach(() => _t.clear())
afterAll(() => void check('in afterAll'))

let release
const released = new Promise((resolve) => (release = resolve))
const shared = released.then(() => check('shared'))
let late

test('passes: it leaves work running', () => {
  late = released.then(() => sleep(1)).then(() => check('late'))
})
test('passes: a bystander', async () => {
  release()
  await Promise.all([late, shared])
})`

export const CLEAN = `${IMPORTS}
beforeAll(() => {
  check('expected in beforeAll')
  _t.clear()
})
test('passes: a file with nothing wrong', () => void check('fine', 1))`

/** For the Vite plugin with `auto`, and an ignore file. */
export const WITH_PLUGIN = `import { createPinia, defineStore, setActivePinia } from 'pinia'
import { beforeEach, test } from 'vitest'
import { _t } from 'storeguard'
import { useCart } from './cart'

beforeEach(() => void setActivePinia(createPinia()))

test("fails: a store under the test's own Pinia", () => useCart().set('2' as never))
test('fails: a type from a schema file', () => void _t('Item')({ qty: '2' }))
test('passes: a rule of the ignore file', () => void _t('integer', 'in the file')('bad'))`
