// The other doors through which a text enters the app, and `JSON.parse`, which makes objects of it.
import { startsAsJson } from '../origins/history.js'
import { socketSource, storageSource } from '../source.js'
import { activeObserver, patchFunction, patchGetter, safely, textOf } from './patch.js'

export function patchJsonParse(): void {
  patchFunction(JSON, 'parse', {
    apply(parse, self, args) {
      const value: unknown = Reflect.apply(parse, self, args)
      const [text, reviver] = args as unknown[]
      if (typeof text !== 'string') return value
      const revived = typeof reviver === 'function'
      safely(() => activeObserver()?.parsed(text, value, { revived }))
      return value
    },
  })
}

function noteStored(storage: Storage | null, key: string | undefined, text: unknown): void {
  if (!storage || key === undefined || typeof text !== 'string') return
  activeObserver()?.received(text, () => {
    const area = storage === globalThis.sessionStorage ? 'sessionStorage' : 'localStorage'
    return storageSource(area, key)
  })
}

export function patchStorage(): void {
  patchFunction(globalThis.Storage?.prototype, 'getItem', {
    apply(getItem, storage: Storage, args) {
      const text: unknown = Reflect.apply(getItem, storage, args)
      safely(() => noteStored(storage, textOf(args[0]), text))
      return text
    },
  })
  // What another tab has written.
  patchGetter(globalThis.StorageEvent?.prototype, 'newValue', (event, text) => {
    // VueUse tells its own page of each write. A lone value in such an event is the app's own.
    if (event.isTrusted || startsAsJson(String(text)))
      noteStored(event.storageArea, String(event.key), text)
  })
}

export function patchCookies(): void {
  patchGetter(globalThis.Document?.prototype, 'cookie', (_document, all) => {
    const observer = activeObserver()
    if (!observer || typeof all !== 'string') return
    for (const [, name = '', raw = ''] of all.matchAll(/([^=; ][^=;]*)=([^;]*)/g)) {
      const unquoted = raw.replace(/^"(.*)"$/, '$1')
      const text = safely(() => decodeURIComponent(unquoted)) ?? unquoted
      observer.received(text, () => storageSource('cookie', name), { isUnasked: true })
    }
  })
}

export function patchSockets(): void {
  patchGetter(globalThis.MessageEvent?.prototype, 'data', (event, text) => {
    if (typeof text !== 'string') return
    const { target } = event
    for (const kind of ['WebSocket', 'EventSource'] as const) {
      const Socket = globalThis[kind] as typeof WebSocket | undefined
      if (!Socket || !(target instanceof Socket) || target.protocol === 'vite-hmr') continue
      activeObserver()?.received(text, () => socketSource(kind, target.url), { event })
    }
  })
}
