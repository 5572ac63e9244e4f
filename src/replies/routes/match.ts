// Finds the route of a request. A wrong route would report a good reply, so in doubt there is none.
import { isRecord } from '../../schema/kinds.js'
import { isPageHost } from '../source.js'
import { splitPath, type Route } from './table.js'

/** A rule of Vite's `server.proxy`: a path that starts with `prefix` goes on to `target` + the rest. */
export interface DevProxy {
  prefix: string
  target: string
}

/** This machine, a private network, and the names that are reserved for them. */
const DEVELOPMENT_HOST =
  /^([^.]+|(127|10)(\.\d+){3}|(192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+){2}|.+\.(localhost|local|test|internal))$/

/** Positive if `a` is the more exact at the first segment where the two differ. */
function compareExactness(a: Route, b: Route): number {
  const differences = a.segments.map(
    ({ exactness }, index) => exactness - (b.segments[index]?.exactness ?? 0),
  )
  return differences.find((difference) => difference !== 0) ?? 0
}

function titleOf({ root: { value, uri } }: Route): unknown {
  return (isRecord(value.info) && value.info.title) || uri
}

/** @param anyHost Whether the URL's host may stand in for the one that a document names. */
function matchUrl(
  routes: Route[],
  { method, url, anyHost }: { method: string; url: URL; anyHost: boolean },
): Route | undefined {
  const path = splitPath(url.pathname)
  const fitting = routes.filter(
    ({ segments }) =>
      segments.length === path.length && path.every((text, at) => segments[at]?.matches(text)),
  )
  const onNamedHost = fitting.filter(({ host }) => host?.test(url.hostname))
  const candidates = onNamedHost.length || !anyHost ? onNamedHost : fitting
  // The path is chosen before the method: `/ships/mine` is never an id, whatever it allows.
  const [mostExact] = candidates.sort((a, b) => compareExactness(b, a))
  const best = candidates.filter(
    (route) => route.method === method && mostExact && compareExactness(route, mostExact) === 0,
  )
  // Two APIs may both have `GET /health`. Of one API that is loaded twice, the later counts.
  return new Set(best.map(titleOf)).size === 1 ? best.at(-1) : undefined
}

/**
 * In development an API is seldom where its document says. So the page's host and local ones are
 * taken for any server. Other hosts are not: a third party may well have `/users/{id}` too.
 */
export function matchRoute(
  routes: Route[],
  { method, url, proxies }: { method: string; url: URL; proxies: DevProxy[] },
): Route | undefined {
  const isOwn = isPageHost(url)
  const proxy = isOwn ? proxies.find(({ prefix }) => url.pathname.startsWith(prefix)) : undefined
  if (proxy) {
    const upstream = new URL(proxy.target + url.pathname.slice(proxy.prefix.length))
    const route = matchUrl(routes, { method, url: upstream, anyHost: true })
    if (route) return route
  }
  return matchUrl(routes, { method, url, anyHost: isOwn || DEVELOPMENT_HOST.test(url.hostname) })
}
