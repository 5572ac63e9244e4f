// Drift is what the data that came says about the types that the app declares: which fields lie, how
// often out of how many, and what types allow but a person wants to know.
//
// A check hands each reply to `countChecked`, and `census.ts` keeps a bounded copy (`sample.ts`). That
// is all that a check pays. When the panel asks, `tally.ts` counts the copies against the types as they
// are by then, which is how Drift follows edits, and `summary.ts` adds the tallies up.
//
// A production build has this file and none of the others, so it holds no logic.
import type { GuardContext } from '../guard/context.js'
import type { LazyValidator } from '../guard/lazy-validator.js'
import type { ViolationDraft } from '../report/draft.js'
import type { Origin } from '../report/origin.js'
import type { Census } from './census.js'

/** A request, a storage key or a socket. */
export type Source = Pick<Origin, 'kind' | 'label'>

/** What a check knows about the value that it has seen. Ignore rules may ask for its kind and file. */
export interface Check extends Partial<Pick<ViolationDraft, 'kind' | 'file'>> {
  /** Follows edits to the type. It is the same object each time that one place in the code checks. */
  validator: LazyValidator
  subject: string
  /** What brought the value, as `deliveryOf` tells it. Without it, the value is a reply of its own. */
  delivery?: { source: Source; payload: object; match: string; root?: object }
  /** The value is the whole body, though perhaps not the one that the app was handed. */
  isBody?: boolean
}

/** The guards whose checks are counted: those of a page that a dev server serves. */
export const censuses = /* @__PURE__ */ new WeakMap<GuardContext, Census>()

/** Counts a checked value, whatever the verdict. Call it before the app can change the value. */
export function countChecked(context: GuardContext, value: unknown, check: Check): void {
  censuses.get(context)?.add(value, check)
}
