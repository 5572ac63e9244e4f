import { setTimeout as nextTask } from 'node:timers/promises'
import { createGuard } from 'storeguard'
import { mountOverlay, setupVueDevtools } from 'storeguard/devtools'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { createApp } from 'vue'
import { loadPage } from '../support/live-log.ts'

const ask = (request) => JSON.parse(globalThis.__STOREGUARD__.request(JSON.stringify(request)))
const poll = (...cursors) => ask({ type: 'poll', cursors }).result.guards
const cursorOf = ({ id, generation, revision }) => ({ guard: id, generation, revision })

afterEach(() => vi.unstubAllGlobals())

describe('the hook', () => {
  test('tells a listener of new violations in present and future guards, until it leaves', () => {
    const present = loadPage()
    const heard = []
    const leave = globalThis.__STOREGUARD__.onViolation(({ subject }) => heard.push(subject))
    const future = createGuard({ log: false })
    const hidden = createGuard({ log: false, devtools: false })
    for (const guard of [present, present, future, hidden]) guard('null', 'before')(1)
    leave()
    for (const guard of [present, future]) guard('null', 'after')(1)
    expect(heard).toEqual(['before', 'before'])
  })

  test('lists named types with the fields that released panels read', () => {
    loadPage().define({ Id: 'string' })
    const [{ id }] = poll()
    expect(ask({ type: 'types', guard: id }).result).toEqual([
      { name: 'Id', address: 'Id', origin: 'defined' },
    ])
  })

  test('sends an entry once, then only its count, and again when a thrown repeat changes it', () => {
    const guard = loadPage()
    const updates = []
    for (const [mode, value] of [
      ['warn', 1],
      ['warn', 2],
      ['bypass', 3],
      ['throw', 4],
    ]) {
      guard.mode = mode
      try {
        guard('null')(value)
      } catch {
        // Logged all the same.
      }
      updates.push(...poll(...updates.slice(-1).map(cursorOf)))
    }
    const summary = updates.map(({ entries, repeats }) => [
      entries.map(({ violation }) => violation.value),
      repeats.map(({ count }) => count),
    ])
    expect(summary).toEqual([
      [[1], []],
      [[], [2]],
      [[], []],
      [[4], []],
    ])
    expect(poll()[0].entries).toHaveLength(1)
  })

  test('lets go of a guard that the app has dropped', async () => {
    const kept = loadPage()
    createGuard()
    expect(poll()).toHaveLength(2)
    await nextTask()
    globalThis.gc()
    expect([poll().length, kept.mode]).toEqual([1, 'warn'])
  })

  test('does not appear in production unless asked for', () => {
    delete globalThis.__STOREGUARD__
    vi.stubEnv('NODE_ENV', 'production')
    const guard = createGuard()
    vi.unstubAllEnvs()
    expect(globalThis.__STOREGUARD__).toBeUndefined()
    guard.configure({ devtools: true })
    expect(poll()).toHaveLength(1)
    guard.configure({ devtools: false })
    expect(poll()).toHaveLength(0)
  })

  test('leaves the hook of another version alone', () => {
    vi.stubGlobal('__STOREGUARD__', { version: 2 })
    createGuard()
    expect(globalThis.__STOREGUARD__).toEqual({ version: 2 })
  })

  test('answers a bad request with the cause', () => {
    const guard = loadPage()
    const [{ id }] = poll()
    expect(ask({ type: 'pin', guard: id, scope: '', mode: 'trow' }).error).toContain('Unknown mode')
    expect(ask({ type: 'dance', guard: id }).error).toContain('does not know the request')
    expect(ask({ type: 'clear', guard: 'elsewhere' })).toEqual({ version: 1 })
    expect(JSON.parse(globalThis.__STOREGUARD__.request('{')).error).toContain('JSON')
    expect(guard.mode).toBe('warn')
  })
})

describe('a pinned mode', () => {
  function openTab(stored = {}) {
    const items = new Map(Object.entries(stored))
    const sessionStorage = {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, text) => items.set(key, text),
      removeItem: (key) => items.delete(key),
    }
    const window = { sessionStorage }
    vi.stubGlobal('window', Object.assign(window, { top: window }))
    return items
  }
  const pin = (scope, mode) => ask({ type: 'pin', guard: poll()[0].id, scope, mode }).result

  test("is stored with a version, beats the app's mode after a reload, and can be reset", () => {
    const items = openTab()
    loadPage()
    expect(pin('', 'throw')).toBe(true)
    expect(JSON.parse(items.get('storeguard:modes:guard 1'))).toEqual({
      version: 1,
      pinned: [{ scope: '', mode: 'throw' }],
    })
    const guard = loadPage()
    guard.mode = 'bypass'
    expect([guard.mode, createGuard().mode]).toEqual(['throw', 'warn'])
    pin('', null)
    expect([guard.mode, items.size]).toEqual(['bypass', 0])
  })

  test('works without storage, and says that it will not last', () => {
    const guard = loadPage()
    expect([pin('', 'throw'), guard.mode]).toEqual([false, 'throw'])
  })

  test('ends when the guard is hidden from the panel', () => {
    const guard = loadPage()
    pin('', 'bypass')
    guard.configure({ devtools: false })
    expect(guard.mode).toBe('warn')
  })

  test.for([
    '{',
    'null',
    '{"version":2,"pinned":[{"scope":"","mode":"throw"}]}',
    '{"version":1,"pinned":[null,{"scope":"","mode":"loud"}]}',
  ])('is ignored when stored as %s', (text) => {
    openTab({ 'storeguard:modes:guard 1': text })
    expect(loadPage().mode).toBe('warn')
  })
})

test('the hosts are harmless without a DOM, and refuse what is no app', () => {
  expect(mountOverlay()()).toBeUndefined()
  expect(setupVueDevtools(createApp({}))).toBeUndefined()
  expect(() => setupVueDevtools({})).toThrow('takes the app that createApp() returned')
})
