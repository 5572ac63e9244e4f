// These functions run in the browser. Playwright sends each as text, so it can use nothing from
// outside its own body. They speak the panel's protocol, which docs/reference/log-format.md describes.
import type { Hook } from '../../devtools/page/hook.js'
import type { Cursor, PageUpdate, Request } from '../../devtools/protocol.js'
import type { Violation } from '../../report/violation.js'

/** What has changed in the guards of one document since its last message. */
export interface PageMessage extends PageUpdate {
  /** Differs between page loads, even where a test has replaced `Math.random`. */
  documentId: string
  /** The type of each new violation, under `<guard id>/<violation id>`. */
  schemas: Record<string, unknown>
}

interface Reporter {
  /** Resolves to the files whose types are being read. What they have met is not checked yet. */
  send(): Promise<string[]>
  clear(): void
}

export const BINDING = '__storeguard_send__'

interface PageGlobals {
  [BINDING]?(message: string): Promise<unknown>
  __storeguard_test__?: Reporter
}

/**
 * Runs before the app, and sends each new violation the moment that it happens: by the end of the
 * test its document may be gone.
 */
export function startReporting(protocolVersion: number): void {
  const globals = globalThis as PageGlobals
  if (globals.__storeguard_test__) return
  const documentId = crypto.getRandomValues(new Uint32Array(2)).join('-')
  let cursors: Cursor[] = []
  let hook: Hook | undefined

  function ask(request: Request): unknown {
    return JSON.parse(hook?.request(JSON.stringify(request)) ?? '{}').result
  }

  async function send(latest?: Violation): Promise<string[]> {
    const update = ask({ type: 'poll', cursors }) as PageUpdate | undefined
    if (!update) return []
    cursors = update.guards.map(({ id, generation, revision }) => ({
      guard: id,
      generation,
      revision,
    }))
    // A guard with `limit: 0` has dropped the violation already.
    const withoutLog = update.guards.find(({ dropped, oldest }) => dropped > 0 && oldest === null)
    if (latest && !update.guards.some(({ entries }) => entries.length))
      withoutLog?.entries.push({ violation: latest, comparisons: [], gaps: [] })
    const schemas: PageMessage['schemas'] = {}
    for (const { id: guard, entries } of update.guards) {
      for (const { violation } of entries)
        schemas[`${guard}/${violation.id}`] = ask({ type: 'schema', guard, id: violation.id })
    }
    const message = JSON.stringify({ ...update, documentId, schemas } satisfies PageMessage)
    // It fails once the test has ended, which the app must not see as an error of its own.
    await globals.__storeguard_send__?.(message).catch(() => {})
    return update.guards.flatMap(({ typesStatus }) => typesStatus?.reading ?? [])
  }

  function clear(): void {
    for (const { guard } of cursors) ask({ type: 'clear', guard })
  }

  function connect(): void {
    const found = Object.getOwnPropertyDescriptor(globalThis, '__STOREGUARD__')?.value as
      Hook | undefined
    if (hook || found?.version !== protocolVersion) return
    hook = found
    hook.onViolation(send)
    // Listeners hear nothing of repeats, so their counts are sent last. `pagehide` is too late.
    addEventListener('beforeunload', () => send())
    void send()
  }

  Object.defineProperty(globalThis, '__storeguard_test__', { value: { send, clear } })
  // The first guard looks for the hook, finds none, and puts one in the place of this getter.
  Object.defineProperty(globalThis, '__STOREGUARD__', {
    configurable: true,
    get: () => void Promise.resolve().then(connect),
  })
}

export function sendNow(): Promise<string[]> | undefined {
  return (globalThis as PageGlobals).__storeguard_test__?.send()
}

export function clearGuards(): void {
  ;(globalThis as PageGlobals).__storeguard_test__?.clear()
}
