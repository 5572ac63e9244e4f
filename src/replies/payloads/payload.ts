// A payload is one thing that the app was handed: the body of a reply, a stored text, a cookie or a
// message. `tracker.ts` ties a value to its payload, and hands a check a `Delivery` for the pair.
// What the check notes there ends up in the payload's endpoint, which the panel lists.
import { locator, type Location } from '../../report/locate.js'
import type { Origin } from '../../report/origin.js'
import type { Violation } from '../../report/violation.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import type { BodyFormat, Delivery, DeliveryCheck, Findings, Match } from '../delivery.js'
import { originInText, textOf } from '../origins/find.js'
import { startsAsJson, type History, type ReceivedText } from '../origins/history.js'
import { parseQuietly } from '../patches/patch.js'
import type { Endpoint } from '../requests/endpoint.js'
import { nounOf, type Source } from '../source.js'

const NO_CONTENT = [204, 205]
const MAX_LONE_LENGTH = 1000
const MAX_FAULTS = 50
const STARTS_AS_HTML = /^\s*<(!doctype html|html|head|body)\b/i

/** How a value stands to the body. */
export interface Place {
  /** From the body's root to the value. Absent if that is not known. */
  path?: Key[]
  /** Where the value is an envelope: from it to the part of the body that `path` leads to. */
  wrapping?: Key[]
}

/** An issue of a noted violation, with its path in the checked value and in the body. */
export interface Fault {
  violation: Violation
  rule: string
  issuePath: Key[]
  path: Key[]
}

const payloadsByText = /* @__PURE__ */ new WeakMap<ReceivedText, Payload>()

export function deliveryFromOrigin(origin: Origin): Delivery | undefined {
  const text = textOf(origin)
  return text && payloadsByText.get(text)?.deliver('contents', {})
}

/** It lives as long as the app's objects do, so it holds nothing large. */
export class Payload {
  readonly time = Date.now()
  readonly violations: Violation[] = []
  readonly faults: Fault[] = []
  /** Its text, while the history has that. */
  received?: WeakRef<ReceivedText>
  root?: WeakRef<object>
  /** A short text that is no object or array, and the JSON value that it spells, if any. */
  lone?: { text: string; value: unknown }
  /** In characters, once the text has been seen. */
  length?: number
  isChecked = false
  /** Once it is listed. */
  endpoint?: Endpoint

  /** @param format For a reply, what its head promises. The text corrects it. */
  constructor(
    readonly source: Source,
    public format: BodyFormat,
    private readonly findEndpoint: (source: Source) => Endpoint,
  ) {}

  get failed(): boolean {
    const { status = 200 } = this.source
    return status >= 300 || NO_CONTENT.includes(status)
  }

  /** Has it counted in the panel, once. A cookie is not, until the app shows an interest in it. */
  list(): Endpoint {
    if (!this.endpoint) {
      this.endpoint = this.findEndpoint(this.source)
      this.endpoint.add(this)
    }
    return this.endpoint
  }

  noteText(text: string): void {
    this.length = text.length
    const isCompound = startsAsJson(text)
    if (!isCompound && text.length <= MAX_LONE_LENGTH) this.lone = { text, value: parseLone(text) }
    const mayBeJson = isCompound || this.lone?.value !== undefined
    if (!text) this.format = 'empty'
    else if (STARTS_AS_HTML.test(text)) this.format = 'html'
    else if (this.format === 'other' || (this.format === 'json' && !mayBeJson)) this.format = 'text'
  }

  keepIn(history: History | undefined, text: string): ReceivedText | undefined {
    const kept = history?.keep(this.source, text)
    this.received = kept && new WeakRef(kept)
    if (kept) payloadsByText.set(kept, this)
    return kept
  }

  /** The origin of a value that is the body itself, or stands at `path` in it. */
  originAt(path: Key[] | undefined, { certain }: { certain: boolean }): Origin {
    const { source, format } = this
    const origin: Origin = { ...source, ...(path && { path }), certain }
    if (source.kind === 'request' && format !== 'json' && format !== 'other') origin.body = format
    return origin
  }

  deliver(match: Match, place: Place): Delivery {
    return new PayloadDelivery(this, match, place)
  }
}

/** Most texts in storage are no JSON, and a parse that throws is slow. */
function parseLone(text: string): unknown {
  return /^\s*("|-?\d[\d.eE+-]*\s*$|(true|false|null)\s*$)/.test(text)
    ? parseQuietly(text)
    : undefined
}

/** The path in the body for one in the checked value. Nothing if it ends in the client's envelope. */
function pathInBody({ path, wrapping = [] }: Place, issuePath: Key[]): Key[] | undefined {
  const isInside = wrapping.every((key, level) => issuePath[level] === key)
  return path && isInside ? [...path, ...issuePath.slice(wrapping.length)] : undefined
}

class PayloadDelivery implements Delivery {
  constructor(
    readonly payload: Payload,
    readonly match: Match,
    private readonly place: Place,
  ) {}

  get source(): Source {
    return this.payload.source
  }

  get noun(): string {
    return nounOf(this.source)
  }

  get failed(): boolean {
    return this.payload.failed
  }

  get format(): BodyFormat {
    return this.payload.format
  }

  get root(): object | undefined {
    return this.payload.root?.deref()
  }

  get violations(): Violation[] {
    return this.payload.violations
  }

  noteCheck(check: DeliveryCheck): void {
    this.payload.list().noteCheck(this.payload, check, this.place)
  }

  noteViolation(violation: Violation | undefined, { rawIssues }: Findings): void {
    if (!violation) return
    const { violations, faults } = this.payload
    if (!violations.includes(violation) && violations.length < MAX_FAULTS)
      violations.push(violation)
    this.payload.list().noteViolation(violation)
    for (const { path: issuePath, rule } of rawIssues.slice(0, MAX_FAULTS - faults.length)) {
      const path = pathInBody(this.place, issuePath)
      if (path) faults.push({ violation, rule, issuePath, path })
    }
  }

  originOf({ value, rawIssues: [issue] }: Findings): Origin | undefined {
    const certain = this.match === 'identity'
    if (!isObjectLike(value)) return this.payload.originAt(this.place.path, { certain })
    const location = issue && locator(value)(issue.path)
    if (!location) return undefined
    try {
      return this.originInside(location, pathInBody(this.place, issue.path))
    } catch {
      // The search reads the app's objects, and a getter that throws must not reach the app.
      return undefined
    }
  }

  private originInside(location: Location, path: Key[] | undefined): Origin | undefined {
    const certain = this.match === 'identity'
    const received = this.payload.received?.deref()
    if (received) return originInText(received, location, path)
    // Without the text, nothing shows whether the app has changed the value since.
    const isMissing = location.value === undefined
    return path && this.payload.originAt(isMissing ? path.slice(0, -1) : path, { certain })
  }
}
