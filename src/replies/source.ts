// Names the places that data comes from. A label never has a URL's query, fragment or credentials.
import type { Origin } from '../report/origin.js'
import { clip } from '../explain/words.js'

/** A request, a storage key, a cookie or a socket: an origin without the place of one value in it. */
export type Source = Pick<Origin, 'kind' | 'label' | 'status'>

const MAX_LABEL_LENGTH = 300
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/

/** Resolves a URL as `fetch` does. Throws if it is none. */
export function absoluteUrl(url: string): URL {
  return new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href)
}

export function isPageHost({ host }: URL): boolean {
  return host === globalThis.location?.host
}

/** The host is left out for the page's own, and for this machine, where ports come and go. */
function showUrl(url: URL): string {
  const isHere = isPageHost(url) || LOOPBACK.test(url.hostname)
  // A path can have a query of its own kind, and Java servers keep the session in it: `;jsessionid=`.
  const path = url.pathname.replace(/;[^/]*/g, '')
  return clip(isHere ? path : `${url.protocol}//${url.host}${path}`, MAX_LABEL_LENGTH)
}

export function requestSource(method: string | undefined, url: URL, status: number): Source {
  return { kind: 'request', label: method ? `${method} ${showUrl(url)}` : showUrl(url), status }
}

export function storageSource(
  area: 'localStorage' | 'sessionStorage' | 'cookie',
  key: string,
): Source {
  return { kind: 'storage', label: `${area} ${JSON.stringify(clip(key, MAX_LABEL_LENGTH))}` }
}

export function socketSource(kind: 'WebSocket' | 'EventSource', url: string): Source {
  return { kind: 'message', label: `${kind} ${showUrl(absoluteUrl(url))}` }
}

export function nounOf({ kind, label }: Source): string {
  if (kind === 'storage') return label.startsWith('cookie') ? 'the cookie' : 'the stored value'
  return kind === 'message' ? 'the message' : 'the reply'
}

/** What stands for one record in a path. A word, such as a slug or `v2`, cannot be told from a route's. */
const IDS = [
  /^\d[\d,:TZ-]*$/,
  // A UUID, an object id or a hash.
  /^(?=.*\d)[\da-f-]{12,}$/i,
  // A ULID, a nanoid, `cus_9s6XKzkNRiz8i3`: too long and too mixed for words.
  /^(?=(.*\d){2})(?=.*[A-Z]|[a-z\d]+$)[\w-]{15,}$/,
  /^‹masked›$/,
]

/** `GET /ships/{id}/crew` for `GET /ships/7/crew`, and `/ships/{id}.json` for `/ships/7.json`. */
export function foldIds({ kind, label }: Source): string {
  if (kind === 'storage') return label
  return label.replace(/(?<=(?<!\/)\/)[^/.]+(?=(\.[a-z]+)?(\/|$))/g, (segment) =>
    IDS.some((id) => id.test(segment)) ? '{id}' : segment,
  )
}
