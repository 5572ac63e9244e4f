import type { Trace } from '../../report/stack.js'
import { currentTick } from '../ticks.js'

/**
 * One call of an action, `$patch` or `$reset`. A write is blamed on a call and not on a name, so that
 * of two overlapping calls of one action only the guilty one throws.
 */
export class StoreCall {
  readonly startTick = currentTick()
  /** Absent until it has returned, or its promise has settled. */
  ended?: 'synchronously' | 'later'
  /** Whether Pinia has told `$onAction` subscribers of it. A stubbed action is never announced. */
  isAnnounced = false
  /** The store's own code made this call, so more of that code may follow before the tick ends. */
  isFromOwnCode = false
  /** The caller's stack, where it will be gone by the time the call settles. */
  trace?: Trace
  /** The name of the frame that awaits its promise. See `awaiters.ts`. */
  marker?: string
  /** For an async function, its name in a stack. See `last-step.ts`. */
  functionName?: string

  constructor(
    readonly kind: 'action' | 'patch',
    readonly name: string,
  ) {}
}

/** Who made a write. Some evidence comes in only after the write, so ask as late as possible. */
export interface Writer {
  /** Absent if no call made the write, or if it is not known which did. */
  readonly call: StoreCall | undefined
  /** While true, `call` may still change within a microtask or two. */
  readonly isUndecided?: boolean
}

export const UNKNOWN_WRITER: Writer = { call: undefined }
