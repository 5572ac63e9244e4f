// What a check by type can learn of the value that it sees: whether it came from outside the app, and
// with which request, storage key, cookie or message. The check tells in turn what it has done, which
// is all that the panel's Requests tab knows of it.
//
// A production build has this file too, so it holds no logic. `payloads/` has that, and is started by
// `watchIncomingData`. Until then no value has a delivery.
import type { ReplyCoverage } from '../guard/coverage.js'
import type { ViolationDraft } from '../report/draft.js'
import type { Origin } from '../report/origin.js'
import type { Frame, Violation } from '../report/violation.js'
import type { SchemaNode } from '../schema/node.js'
import type { Source } from './source.js'

/**
 * How a value was tied to what came in, from sure to unsure.
 *
 * - `identity`: it is an object that was parsed from the body, or an envelope around one.
 * - `contents`: it is a copy of such an object, or a string, number or `null` that equals the body,
 *   or a telling string or number in its envelope.
 * - `timing`: it is `undefined`, or too plain to be known again, such as `[]` or a `null` in the
 *   envelope. It could have come with the one thing that the app was handed in this task, and it
 *   could as well be the app's own.
 */
export type Match = 'identity' | 'contents' | 'timing'

/** `json` also for a body that is a lone JSON value. `other` is one that was not read as text. */
export type BodyFormat = 'json' | 'html' | 'text' | 'empty' | 'other'

/** One check that has run, whatever its verdict. */
export interface DeliveryCheck extends Pick<ReplyCoverage, 'subject' | 'by' | 'type' | 'loose'> {
  /** The linked type. Its secrets are masked in the body that the panel shows. */
  node?: SchemaNode
  /** Default: where `node` says that it, or the type of its items, is declared. */
  declaredAt?: Frame
}

/** The checked value, and the issues whose paths start from it. */
export type Findings = Pick<ViolationDraft, 'value' | 'rawIssues'>

/** What brought one value. It may be kept for any time, and holds neither the value nor the body. */
export interface Delivery {
  /** A request with its status, a storage key, a cookie (of the kind `storage`) or a socket. */
  readonly source: Source
  /** For a headline: "the reply", "the stored value", "the cookie" or "the message". */
  readonly noun: string
  readonly match: Match
  /** The status is 300 or more, or says that there is no content. Types describe a success. */
  readonly failed: boolean
  readonly format: BodyFormat
  /** The body as it was last parsed, if that is an object and the app still holds it. */
  readonly root: object | undefined
  /** One object for all values that came with one body. It can be the key of a `WeakMap`. */
  readonly payload: object
  /** Those that any check of this body has noted, oldest first. One can be a draft's `cause`. */
  readonly violations: readonly Violation[]

  /** Records that the value has been checked, so that its request is no gap. */
  noteCheck(check: DeliveryCheck): void

  /**
   * Records a violation, new or repeated, so that it is listed with its request and marked in the body.
   *
   * @param violation Nothing, where ignore rules have silenced the draft.
   * @param findings Their value is the one that this delivery was found for.
   */
  noteViolation(violation: Violation | undefined, findings: Findings): void

  /**
   * The `origin` for a draft, by its first issue. It names the source even where the value is wrong
   * as a whole, and says if the body was HTML. For an issue inside an object it parses the body's
   * text again, once a task, to see that the bad value is in it.
   *
   * @returns Nothing if it is not: the app or its client has made that value.
   */
  originOf(findings: Findings): Origin | undefined
}

/** `watchIncomingData` sets `find`. It is shared by all guards, as the page's requests are. */
export const deliveryTracking: {
  find?: (value: unknown, isExpected: boolean) => Delivery | undefined
  /** For a copy that only the search for a bad value's origin has tied to what came in. */
  fromOrigin?: (origin: Origin) => Delivery | undefined
} = {}

/**
 * What brought the value into the app. Call it at the moment that the value is seen, since some
 * values are known only by when they turn up. It never throws, and runs no getter.
 *
 * | The value | Is found |
 * | --- | --- |
 * | The parsed body, an object up to four levels in, or a row of a list among those | At any time |
 * | An envelope up to two levels around one of those, or a copy of the body or its parts | For a second |
 * | A string, number, boolean, `null` or `undefined` | In the task in which it was read |
 *
 * Only the first hundred objects that are asked about in that second are searched. Any other object
 * costs one look into a `WeakMap`. On a server, only identity counts.
 *
 * @param isExpected Pass true where the value has just come out of a client, and a search costs
 * nothing beside the request. An envelope is then found at any time, and the hundred do not count.
 */
export function deliveryOf(value: unknown, isExpected = false): Delivery | undefined {
  return deliveryTracking.find?.(value, isExpected)
}
