import type { Origin } from '../report/origin.js'
import type { Gap } from '../report/snapshot.js'
import type { Frame } from '../report/violation.js'
import { BoundedMap } from '../schema/bounded-map.js'
import type { Key } from '../schema/node.js'

/** What guards one action, state key or getter, and what that has cost. Plain data, for the panel. */
export interface MemberCoverage {
  kind: 'action' | 'state' | 'getter'
  /** Empty for a type that covers the whole state. */
  name: string
  /** The type or signature in words. Absent if the member is not guarded. */
  type?: string
  inferred?: boolean
  /** State that a setup store does not return. */
  isPrivate?: boolean
  /** Of an inferred type, the parts that are checked loosely or not at all, and why. */
  loose?: string[]
  checks: number
  violations: number
  /** Time spent checking. For actions it is estimated from a sample of the calls. */
  ms: number
}

export interface StoreCoverage {
  id: string
  members: MemberCoverage[]
  /** How many objects and arrays are watched for direct writes. */
  tracked: number
  /** The `track` budget, which may be `Infinity`. */
  budget: number
  overBudget: boolean
}

export type PropCoverage = Pick<
  MemberCoverage,
  'name' | 'type' | 'loose' | 'checks' | 'violations' | 'ms'
>

/** A component is listed once it has had an instance. Its subject is `props.<name>`. */
export interface ComponentCoverage {
  name: string
  /** From the project's root. */
  file: string
  advisory: boolean
  props: PropCoverage[]
  /** Why none of its props can be checked. */
  gap?: string
}

/**
 * One check of data that enters the app, and what it has cost. A check by a TypeScript type is
 * listed once its code has run, and a route of an OpenAPI file once a reply has matched it.
 */
export interface ReplyCoverage {
  /** As in its violations, and a scope for modes: `replies.listShips`, `replies.GET /ships/{id}`. */
  subject: string
  /** Whether the app's TypeScript or an OpenAPI file says what is expected. */
  by: 'type' | 'route'
  /** The type in words. A subject is listed once for each, as for a route's 200 and its 404. */
  type: string
  /** Of an inferred type, the parts that are checked loosely or not at all, and why. */
  loose?: string[]
  checks: number
  violations: number
  ms: number
}

/** A check that has seen some of an endpoint's bodies. */
export interface CheckOfEndpoint extends Pick<ReplyCoverage, 'subject' | 'by' | 'type' | 'loose'> {
  declaredAt?: Frame
  count: number
}

/** A method and path, a storage key, a cookie or a socket that the page has read. */
export interface EndpointSummary {
  kind: Origin['kind']
  /** As in an origin, with ids folded: `GET /api/ships/{id}`. No two endpoints share it. */
  label: string
  count: number
  /** How many of its bodies succeeded with JSON and were not checked. */
  unchecked: number
  /** The latest of those that succeeded with JSON was not checked. */
  isGap: boolean
  /** These three are of the latest. `format` is `json`, `html`, `text`, `empty` or `other`. */
  status?: number
  format: string
  lastSeen?: number
  checks: CheckOfEndpoint[]
  /** The ids of its violations in the log. */
  violations: string[]
}

/** A masked snapshot of a body, and what is wrong in it. */
export interface ShownBody {
  value: unknown
  gaps: Gap[]
  faults: { path: Key[]; text: string }[]
}

/** An endpoint's latest exchange. */
export interface EndpointDetails {
  /** Absent without the `requests` option, and for a request with no parameters and no JSON. */
  sent?: {
    /** Its `path`, `query` and `body`, as far as it has them. */
    data: ShownBody
    /** The subject of its route's check. */
    checkedBy?: string
  }
  received: {
    /** With its ids. */
    label: string
    /** Of the text, in characters, if that was seen. */
    length?: number
    /** Absent unless the body is JSON, and is still kept. */
    body?: ShownBody
  }
}

export interface SuggestedType {
  /** A TypeScript declaration. */
  text: string
  /** False if some bodies were not kept, so that it may not fit those. */
  complete: boolean
}

/** What has entered the page. An unknown label gives `null`. */
export interface Requests {
  list(): EndpointSummary[]
  details(label: string): EndpointDetails | null
  suggestType(label: string): SuggestedType | null
}

const MAX_REPLY_CHECKS = 1000

/** What the `replies` option has and has not checked. */
export class RepliesCoverage {
  readonly checked = new BoundedMap<string, ReplyCoverage>(MAX_REPLY_CHECKS)
  /** Requests are seen while serving and under Vitest, so a build has none of that code. */
  requests?: Requests

  /** The record that a check adds its counts to. It can be the `tally` of a `GuardedSubject`. */
  recordOf(check: Pick<ReplyCoverage, 'subject' | 'by' | 'type' | 'loose'>): ReplyCoverage {
    const key = `${check.subject}\0${check.type}`
    const record = this.checked.get(key) ?? { ...check, checks: 0, violations: 0, ms: 0 }
    // An edited type may keep its name, and be loose in other places.
    if (check.loose) record.loose = check.loose
    else delete record.loose
    this.checked.set(key, record)
    return record
  }
}

/** Why some inferred types cannot be had, and the files that go unchecked for that reason. */
export interface TypesProblem {
  /** One or two sentences: what has happened, and what to do. */
  cause: string
  /** Paths from the project's root. */
  files: string[]
}

/** How far a dev server has got with the app's TypeScript types. Plain data, for the panel. */
export interface TypesStatus {
  /** `'unavailable'` whenever there is a problem, even if it concerns one file only. */
  state: 'reading' | 'current' | 'unavailable'
  /** The loaded files whose types are being read. What they meet is checked when those arrive. */
  reading: string[]
  problems: TypesProblem[]
  /** True while the problem is that the compiler has stalled or died. */
  compilerFailed?: boolean
  /** How many values went unchecked, because more came during a wait than are kept. */
  skipped: number
}
