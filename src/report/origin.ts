import { oneLine, showPath } from '../explain/words.js'
import type { Location } from './locate.js'

/** Where a bad value came from. */
export interface Origin {
  kind: 'request' | 'storage' | 'message' | 'initial' | 'hydration'
  /** `GET /api/ships`, `localStorage "cart"`, `cookie "prefs"`, `WebSocket /live`. No query or credentials. */
  label: string
  /** The HTTP status of a reply. */
  status?: number
  /** Where the bad value is in what was received. */
  path?: (string | number)[]
  /** False where the app copied the value, and it was matched by its contents. */
  certain: boolean
  /** What a reply's body was, if it was no JSON. */
  body?: 'html' | 'text' | 'empty'
}

/**
 * The Vite plugin's `origins` option sets `find`. It is shared by all guards, because the requests
 * and the storage that it listens to belong to the page.
 */
export const originTracking: {
  /** @param isInitial The value was in a store's first state. */
  find?: (location: Location, isInitial?: boolean) => Origin | undefined
  /** How many texts have entered the app. */
  received?: number
  /** During a late check, how many had when its value was met. It cannot be a copy from a later one. */
  receivedThen?: number
} = {}

/**
 * @param known What the check itself knows. That a value was there from the start gives way to the
 * request or storage key that put it there.
 */
export function originOf(location: Location | undefined, known?: Origin): Origin | undefined {
  const isVague = !known || known.kind === 'initial' || known.kind === 'hydration'
  if (!isVague || !location) return known
  try {
    return originTracking.find?.(location, known?.kind === 'initial') ?? known
  } catch {
    // The search reads the app's objects, and a getter that throws must not reach the app.
    return known
  }
}

/** `cart` for `localStorage "cart"` and for `cookie "cart"`. */
export function storageKeyOf({ kind, label }: Pick<Origin, 'kind' | 'label'>): string | undefined {
  return kind === 'storage' ? label.slice(label.indexOf('"') + 1, -1) : undefined
}

const BODIES = { html: 'an HTML page', text: 'text that is no JSON', empty: 'no body' }

/** "from GET /api/ships (200), at data[1]". */
export function showOrigin({ label, status, path, certain, body }: Origin): string {
  const source = oneLine(label) + (status === undefined ? '' : ` (${status})`)
  const sent = body && Object.hasOwn(BODIES, body) ? `, which sent ${BODIES[body]}` : ''
  const place = path?.length ? `, at ${showPath(path)}` : ''
  return `${certain ? 'from' : 'probably from'} ${source}${sent}${place}`
}
