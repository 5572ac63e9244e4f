import type { Gap } from '../../../report/snapshot.js'

export type Path = (string | number)[]

/** The key under which a snapshot's container says what it is, or how much of it is left out. */
export const NOTE = '…'

/** A violation lists this many gaps at most. Past that, they are known by their looks. */
const MAX_GAPS = 50
const MARKER = /^‹(.*)›$/s

export function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

export function pathKey(path: Path): string {
  return JSON.stringify(path.map(String))
}

export function memberOf(container: unknown, key: string | number): unknown {
  return isContainer(container) && Object.hasOwn(container, key) ? container[key] : undefined
}

/** What stands between a marker's brackets: `masked`, `NaN`, `Date 2030-01-31T09:00:00.000Z`. */
export function markerText(value: unknown): string | undefined {
  return typeof value === 'string' ? MARKER.exec(value)?.[1] : undefined
}

/** Tells where a snapshot is not the value itself. A user's string may look like a marker. */
export function gapFinder(gaps: Gap[]): (path: Path, value: unknown) => Gap['reason'] | undefined {
  const reasons = new Map(gaps.map(({ path, reason }) => [pathKey(path), reason]))
  return (path, value) => {
    const listed = reasons.get(pathKey(path))
    if (listed || gaps.length < MAX_GAPS) return listed
    const marker = markerText(value)
    if (marker === 'masked') return marker
    if (marker === 'array' || marker === 'object' || memberOf(value, NOTE)) return 'elided'
    return marker === undefined ? undefined : 'not JSON'
  }
}
