// Turns Vite's `server.proxy` into plain data, so that the page knows which route a request reaches.
import type { ProxyOptions, ResolvedConfig } from 'vite'
import type { DevProxy } from '../../replies/routes/match.js'

/** Stands for the rest of a path, to see what `rewrite` does with its start. */
const REST = '/storeguard-probe'
/** A key that is a regular expression, but only says how a path starts: `^/api/.*`. */
const PLAIN_PATTERN = /^\^((?:[\w/-]|\\\/)+)(?:\.\*)?$/

function describeProxy(key: string, rule: string | ProxyOptions): DevProxy | undefined {
  const { target, rewrite } = typeof rule === 'string' ? ({ target: rule } as ProxyOptions) : rule
  const start = key.startsWith('^') ? PLAIN_PATTERN.exec(key)?.[1]?.replaceAll('\\', '') : key
  if (start === undefined) return undefined
  const prefix = start.replace(/\/$/, '')
  try {
    const rewritten = rewrite ? rewrite(prefix + REST) : prefix + REST
    const newPrefix = `/${rewritten}`.replace(/^\/+/, '/')
    if (!newPrefix.endsWith(REST)) return undefined
    // `origin` leaves out a user and password, which must not reach the page.
    const { origin, pathname } = new URL(String(target))
    return {
      prefix,
      target: origin + pathname.replace(/\/$/, '') + newPrefix.slice(0, -REST.length),
    }
  } catch {
    // The target is no URL, or `rewrite` takes only paths that it knows.
    return undefined
  }
}

/** Leaves out the rules that do more than replace the start of a path. */
export function devProxies({ server }: ResolvedConfig): DevProxy[] {
  return Object.entries(server.proxy ?? {}).flatMap(([key, rule]) => describeProxy(key, rule) ?? [])
}
