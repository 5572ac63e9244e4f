import type { MemberCoverage, StoreCoverage } from '../guard/coverage.js'
import type { Gap } from '../report/snapshot.js'
import type { Mode, Violation } from '../report/violation.js'

/** Rises only with a change that an older panel would misread. See docs/log-format.md. */
export const PROTOCOL_VERSION = 1

/** How much of a guard's log the panel has. */
export interface Cursor {
  guard: string
  generation: number
  revision: number
}

export type GuardRequest = { guard: string } & (
  | { type: 'clear' }
  | { type: 'pin'; scope: string; mode: Mode | null }
  | { type: 'stores' }
  | { type: 'types' }
  | { type: 'type'; address: string }
  | { type: 'schema'; id: string }
  | { type: 'fetch'; url: string }
)

export type Request = { type: 'count' } | { type: 'poll'; cursors: Cursor[] } | GuardRequest

/** Expected against actual, for the issue with the same index. */
export interface Comparison {
  place: string
  expected: string
  actual: string
  advice?: string
}

export interface LogEntry {
  violation: Violation
  comparisons: Comparison[]
  gaps: Gap[]
}

export type Repeat = Pick<Violation, 'id' | 'count' | 'lastSeen' | 'mode'>

/** A mode for a scope. The scope of the global mode is empty. */
export interface Override {
  scope: string
  mode: Mode
}

export interface GuardState {
  /** Differs between page loads. */
  id: string
  /** The same after a reload: `_t`, `guard 1`. */
  name: string
  mode: Mode
  fromApp: Override[]
  pinned: Override[]
  dropped: number
}

export interface GuardUpdate extends GuardState {
  generation: number
  revision: number
  /** Entries with a lower id have left the log. Null if it is empty. */
  oldest: number | null
  entries: LogEntry[]
  repeats: Repeat[]
}

/** The Vite server behind a page. Only Storeguard's plugin knows the root. */
export interface DevServer {
  /** A path, or a whole URL where Vite is at another origin than the page. */
  base: string
  root?: string
}

export interface PageUpdate {
  url: string
  server?: DevServer
  guards: GuardUpdate[]
}

export interface MemberReport extends MemberCoverage {
  /** The mode in force. */
  mode: Mode
}

export interface StoreReport extends Omit<StoreCoverage, 'members' | 'budget'> {
  mode: Mode
  /** Null where there is no limit. */
  budget: number | null
  members: MemberReport[]
}

/** A named type. `origin` says how it was added: `defined`, `loaded` or `inferred`. */
export interface TypeReport {
  name: string
  address: string
  origin: string
}

/** A request is answered at once, so a download is asked for until it is done. */
export type Download = { pending: true } | { text: string } | { failed: string }
