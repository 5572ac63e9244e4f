// Runs in a Nuxt app while serving, on the server and in the page, as dist/nuxt-runtime.js.
//
// Hydration runs the server's code again on the same data, so the page meets the same mistakes. The
// terminal would show each twice, and so would the browser's console, where Nuxt replays the server's.
import type { Guard } from '../guard/types.js'
import type { AppTypes } from '../inferred/app-types.js'
import type { Violation } from '../report/violation.js'

interface NuxtApp {
  ssrContext?: object
  isHydrating?: boolean
  payload: { storeguard?: number[] }
  hook(name: 'app:rendered' | 'app:suspense:resolve', listener: () => void): void
  hook(name: 'dev:ssr-logs', listener: (logs: { args?: unknown[] }[]) => void): void
}

/** FNV-1a. */
function hash(text: string): number {
  let result = 0x811c9dc5
  for (let index = 0; index < text.length; index++) {
    result = Math.imul(result ^ text.charCodeAt(index), 0x01000193)
  }
  return result
}

/**
 * A number for each issue, the same on the server and in the page. The server's log is shared by all
 * requests, and even a path may hold a visitor's data, so nothing else of it goes into a page.
 */
function issueHashes({ kind, subject, issues }: Violation): number[] {
  return issues.map(({ path, rule }) => {
    const keys = path.map((key) => (typeof key === 'number' ? '[]' : String(key)))
    return hash([kind, subject, rule, ...keys].join('\0'))
  })
}

/** Tells the page which mistakes the terminal has shown. */
export function onServer(nuxtApp: NuxtApp, guard: Guard): void {
  nuxtApp.hook('app:rendered', () => {
    const hashes = new Set(guard.violations().flatMap(issueHashes))
    if (hashes.size) nuxtApp.payload.storeguard = [...hashes]
  })
}

/** Has the terminal and the browser's console each show a mistake once. */
export function inPage(nuxtApp: NuxtApp, types: AppTypes): void {
  // What hydration has met is checked when its types arrive, which may be well after its end.
  let isCheckingHydration = Boolean(nuxtApp.isHydrating)
  function endIfChecked(): void {
    if (nuxtApp.isHydrating || [...types.loaded.values()].some(({ isPending }) => isPending)) return
    // The state is checked at the end of the tick.
    setTimeout(() => (isCheckingHydration = false))
  }
  nuxtApp.hook('app:suspense:resolve', endIfChecked)
  types.listeners.stores.add(endIfChecked)

  function isKnownToServer(violation: Violation): boolean {
    // A store that is first used later still starts from the server's state.
    const repeatsServer = isCheckingHydration || violation.origin?.kind === 'hydration'
    const known = nuxtApp.payload.storeguard ?? []
    const hashes = issueHashes(violation)
    return Boolean(repeatsServer && hashes.length) && hashes.every((each) => known.includes(each))
  }
  // src/vite/serve/client.ts asks this before it sends a violation to the terminal.
  Reflect.set(globalThis, Symbol.for('storeguard.isKnownToServer'), isKnownToServer)

  nuxtApp.hook('dev:ssr-logs', (logs) => {
    const others = logs.filter(({ args }) => !String(args?.[0]).startsWith('[storeguard] '))
    // Nuxt's own listener prints this same array next.
    logs.splice(0, logs.length, ...others)
  })
}
