import type { TypesStatus } from '../../guard/coverage.js'
import type { Listener } from '../../report/listeners.js'
import type { Mode } from '../../report/violation.js'
import { messageOf } from '../../schema/schema-error.js'
import {
  PROTOCOL_VERSION,
  type Cursor,
  type DevServer,
  type GuardRequest,
  type GuardUpdate,
  type PageUpdate,
  type Request,
} from '../protocol.js'

/** One guard, as the hook knows it. It may come from another copy of the package. */
export interface Endpoint {
  readonly id: string
  readonly listeners: Set<Listener>
  readonly typesStatus?: TypesStatus
  readonly mode?: Mode
  count(options?: { withoutEchoes?: boolean }): number
  update(cursor?: Cursor): GuardUpdate
  answer(request: GuardRequest): unknown
}

interface Globals {
  __STOREGUARD__?: Hook
  __STOREGUARD_DEV__?: DevServer
}

export function devServer(): DevServer | undefined {
  const client = globalThis.document?.querySelector('script[src$="/@vite/client"]')
  const base = client?.getAttribute('src')?.replace(/@vite\/client$/, '')
  return (globalThis as Globals).__STOREGUARD_DEV__ ?? (base ? { base } : undefined)
}

/**
 * `globalThis.__STOREGUARD__`: the one place where a panel or a test runner finds all guards of a
 * page, whichever copy of the package made them.
 */
export class Hook {
  readonly version = PROTOCOL_VERSION
  private readonly refs = new Set<WeakRef<Endpoint>>()
  private readonly finalizer = new FinalizationRegistry<WeakRef<Endpoint>>((ref) =>
    this.refs.delete(ref),
  )
  private readonly listeners = new Set<Listener>()
  private readonly counts = { shared: 0, created: 0 }

  /** Takes a request and gives the answer, both as JSON text. */
  request(text: string): string {
    const { version } = this
    try {
      return JSON.stringify({ version, result: this.answer(JSON.parse(text) as Request) })
    } catch (thrown) {
      return JSON.stringify({ version, error: messageOf(thrown) })
    }
  }

  /** Calls the listener with each new violation of any guard, present or future. */
  onViolation(listener: Listener): () => void {
    const subscription: Listener = (violation) => listener(violation)
    this.listeners.add(subscription)
    for (const { listeners } of this.endpoints()) listeners.add(subscription)
    return () => {
      this.listeners.delete(subscription)
      for (const { listeners } of this.endpoints()) listeners.delete(subscription)
    }
  }

  /** Guards are named in order of creation, so that a name means the same after a reload. */
  nameFor(shared: boolean): string {
    const kind = shared ? 'shared' : 'created'
    this.counts[kind]++
    const count = this.counts[kind]
    if (!shared) return `guard ${count}`
    return count === 1 ? '_t' : `_t ${count}`
  }

  attach(endpoint: Endpoint): void {
    const ref = new WeakRef(endpoint)
    this.refs.add(ref)
    this.finalizer.register(endpoint, ref)
    for (const listener of this.listeners) endpoint.listeners.add(listener)
  }

  detach(endpoint: Endpoint): void {
    for (const ref of this.refs) if (ref.deref() === endpoint) this.refs.delete(ref)
    for (const listener of this.listeners) endpoint.listeners.delete(listener)
  }

  private endpoints(): Endpoint[] {
    return [...this.refs].flatMap((ref) => ref.deref() ?? [])
  }

  private answer(request: Request): unknown {
    const endpoints = this.endpoints()
    if (request.type === 'count')
      return endpoints.reduce((sum, each) => sum + each.count(request), 0)
    if (request.type === 'types-status') return endpoints.flatMap((each) => each.typesStatus ?? [])
    if (request.type === 'modes') return endpoints.flatMap((each) => each.mode ?? [])
    // Every frame hears a request, and only the guard's own gives a result.
    if (request.type !== 'poll')
      return endpoints.find(({ id }) => id === request.guard)?.answer(request)
    const cursors = new Map(request.cursors.map((cursor) => [cursor.guard, cursor]))
    const { origin = '', pathname = '' } = globalThis.location ?? {}
    return {
      // The query is left out: it may hold a secret, and the address goes into exports.
      url: origin + pathname,
      server: devServer(),
      guards: endpoints.map((endpoint) => endpoint.update(cursors.get(endpoint.id))),
    } satisfies PageUpdate
  }
}

/** Nothing if another version of the protocol came first, or the global object is frozen. */
export function pageHook(): Hook | undefined {
  const globals = globalThis as Globals
  if (!globals.__STOREGUARD__) {
    Reflect.defineProperty(globals, '__STOREGUARD__', {
      value: new Hook(),
      configurable: true,
      writable: true,
    })
  }
  return globals.__STOREGUARD__?.version === PROTOCOL_VERSION ? globals.__STOREGUARD__ : undefined
}
