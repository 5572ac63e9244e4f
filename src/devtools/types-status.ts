// Whether a page has its inferred types. The launcher, the panel and Vue DevTools all say it alike.
import type { TypesStatus } from '../guard/coverage.js'

/** One status for several guards and frames: the worst of them, with each cause and file once. */
export function mergeStatuses(statuses: TypesStatus[]): TypesStatus {
  const filesByCause = new Map<string, string[]>()
  for (const { cause, files } of statuses.flatMap(({ problems }) => problems))
    filesByCause.set(cause, [...new Set([...(filesByCause.get(cause) ?? []), ...files])])
  const states = statuses.map(({ state }) => state)
  return {
    state: (['unavailable', 'reading'] as const).find((each) => states.includes(each)) ?? 'current',
    reading: [...new Set(statuses.flatMap(({ reading }) => reading))],
    problems: Array.from(filesByCause, ([cause, files]) => ({ cause, files })),
    skipped: statuses.reduce((sum, { skipped }) => sum + skipped, 0),
  }
}

/** A few words on what keeps values from being checked. Nothing if all is well. */
export function summaryOf({ state, skipped }: TypesStatus): string | undefined {
  if (state === 'unavailable') return 'types unavailable'
  if (state === 'reading') return 'reading types'
  return skipped ? `${skipped} ${skipped === 1 ? 'value' : 'values'} unchecked` : undefined
}
