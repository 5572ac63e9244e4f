import type { Got } from '../explain/fields.js'
import type {
  ComponentCoverage,
  MemberCoverage,
  ReplyCoverage,
  StoreCoverage,
  TypesStatus,
} from '../guard/coverage.js'
import type { RuleSource } from '../report/ignore/ignore-list.js'
import type { IgnoreRule } from '../report/ignore/rule.js'
import type { Gap } from '../report/snapshot.js'
import type { Mode, Violation } from '../report/violation.js'
import type { FixRequest, FixTarget } from './fix-protocol.js'

/** Rises only with a change that an older panel would misread. See docs/reference/log-format.md. */
export const PROTOCOL_VERSION = 1

/** How much of a guard's log the panel has. */
export interface Cursor {
  guard: string
  generation: number
  revision: number
}

/** A change to `storeguard.ignore.json`. Removals come first. */
export interface RulesEdit {
  add: IgnoreRule[]
  remove: IgnoreRule[]
}

export type GuardRequest = { guard: string } & (
  | { type: 'clear' }
  | { type: 'pin'; scope: string; mode: Mode | null }
  | { type: 'stores' }
  | { type: 'replies' }
  | { type: 'components' }
  | { type: 'endpoints' }
  | { type: 'endpoint' | 'suggest-type'; label: string }
  /** Answered with a `DriftReport`, or with null where nothing is counted, as in a build. */
  | { type: 'drift' }
  | { type: 'rules' }
  | { type: 'edit-rules'; edit: RulesEdit }
  /** `ticket` is new for each request, and the same while the panel asks for its outcome. */
  | { type: 'fix'; request: FixRequest; ticket: string }
  | { type: 'types' }
  | { type: 'type'; address: string }
  | { type: 'schema'; id: string }
  | { type: 'fetch'; url: string }
)

export type Request =
  | { type: 'count'; withoutEchoes?: boolean }
  | { type: 'types-status' }
  /** Answered with the global mode of each guard. */
  | { type: 'modes' }
  | { type: 'poll'; cursors: Cursor[] }
  | GuardRequest

/** Expected against actual, for the issue with the same index. */
export interface Comparison {
  place: string
  expected: string
  actual: string
  advice?: string
}

/** A violation as the panel gets it. Older pages and logs lack the optional fields. */
export interface LogEntry {
  violation: Violation
  comparisons: Comparison[]
  gaps: Gap[]
  /**
   * For each issue, the indexes into its path at which another key would make the same fault: a key
   * of a map, or the one that is missing.
   */
  variantLevels?: number[][]
  /** For each issue, the kind of thing that came instead, where that is known. */
  lies?: { got?: Got }[]
  /** Its lies that have a field, for Fix. They hold nothing that is masked, and are not exported. */
  fixTargets?: FixTarget[]
  /** The file that declares the subject, where that is known. */
  file?: string
  /** The narrowest ignore rules that would silence it, one for each lie. They hold nothing that is masked. */
  rules?: IgnoreRule[]
}

/** What can change in an entry that was sent before. Without `mended`, it is not mended. */
export type Repeat = Pick<Violation, 'id' | 'count' | 'lastSeen' | 'mode' | 'mended'>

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
  /** Present if a dev server gives this guard the rules of `storeguard.ignore.json`. */
  ignoreFile?: { writable: boolean; problem?: string; hasRules?: boolean }
  /** Present if a dev server infers types for this guard. */
  typesStatus?: TypesStatus
}

export interface GuardUpdate extends GuardState {
  generation: number
  revision: number
  /** Entries with a lower id have left the log. Null if it is empty. */
  oldest: number | null
  /** The ids of all entries, if an ignore rule has taken some out since the cursor. */
  kept?: string[]
  entries: LogEntry[]
  repeats: Repeat[]
}

/** The Vite server behind a page. Only Storeguard's plugin knows the root. */
export interface DevServer {
  /** A path, or a whole URL where Vite is at another origin than the page. */
  base: string
  root?: string
  /** Where the paths of declarations start, if that is not `root`, as in Nuxt. */
  projectRoot?: string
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

export interface ReplyReport extends ReplyCoverage {
  mode: Mode
}

/** The components whose props the Vite plugin's `props` option looks at. */
export interface ComponentsReport {
  /** The mode of the scope `props`. */
  mode: Mode
  components: (ComponentCoverage & { mode: Mode })[]
}

/** An endpoint that is a gap, and how many of its replies were not checked. */
export interface UncheckedRequest {
  label: string
  count: number
}

/** What the Vite plugin's `replies` option has and has not checked. */
export interface RepliesReport {
  /** The mode of the scope `replies`. */
  mode: Mode
  checked: ReplyReport[]
  unchecked: UncheckedRequest[]
}

export interface RuleReport {
  rule: IgnoreRule
  source: RuleSource
  /** How many issues it has silenced since the page loaded. */
  hits: number
}

/** A named type. `origin` says how it was added: `defined`, `loaded` or `inferred`. */
export interface TypeReport {
  name: string
  address: string
  origin: string
}

/** A request is answered at once, so what takes a `fetch` is asked for until it is done. */
export type Download = { pending: true } | { text: string } | { failed: string }
