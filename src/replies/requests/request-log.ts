// What the panel's Requests tab shows. While the app runs, only counts are kept here. Bodies stay in
// the history of origins, and are parsed, masked and turned into a type when the panel asks.
import { maskText } from '../../explain/secret-text.js'
import type { GuardContext } from '../../guard/context.js'
import type {
  EndpointDetails,
  EndpointSummary,
  Requests,
  SuggestedType,
} from '../../guard/coverage.js'
import type { LoggedViolation } from '../../report/log.js'
import { storageKeyOf, type Origin } from '../../report/origin.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import type { History, ReceivedText } from '../origins/history.js'
import { parseQuietly } from '../patches/patch.js'
import type { Payload } from '../payloads/payload.js'
import { foldIds, type Source } from '../source.js'
import { showBody } from './body.js'
import { Endpoint } from './endpoint.js'
import { Shape } from './shape.js'

/** For each kind of source, so that a loop over storage does not push the requests out. */
const MAX_ENDPOINTS = 300
const MAX_LABELS = 2000
/** A text up to this length is parsed for its shape when it leaves the history. That takes a millisecond. */
const MAX_FOLDED_LENGTH = 100_000

/** `Ships` for `GET /api/ships`, and `ShipsItem` for `GET /api/ships/{id}`. */
function typeNameOf(endpoint: Endpoint): string {
  const segments = (storageKeyOf(endpoint) ?? endpoint.label.replace(/^\S+ /, ''))
    .split('/')
    .filter(Boolean)
  const words = segments.findLast((each) => !each.startsWith('{'))?.match(/[A-Za-z][A-Za-z\d]*/g)
  const name = (words ?? []).map((word) => word[0]!.toUpperCase() + word.slice(1)).join('')
  const suffix = { request: 'Reply', message: 'Message' }[endpoint.kind as string] ?? 'Value'
  return name + (segments.at(-1)?.startsWith('{') ? 'Item' : '') + suffix
}

export class RequestLog implements Requests {
  /** By kind, then by label. The one that was read longest ago comes first. */
  private readonly endpoints = new Map<Source['kind'], BoundedMap<string, Endpoint>>()
  /** By a source's own label: the endpoint's. */
  private readonly labels = new BoundedMap<string, string>(MAX_LABELS)
  private maskedBy?: unknown

  /** @param expectsChecks Whether JSON that nothing checks is a gap. */
  constructor(
    private readonly context: GuardContext,
    private readonly history: History,
    private readonly expectsChecks: () => boolean,
  ) {}

  /** Adds it, if it is new. */
  readonly endpointFor = (source: Source): Endpoint => {
    const { kind } = source
    const label = this.labelOf(source)
    const ofKind = this.endpoints.get(kind) ?? new BoundedMap<string, Endpoint>(MAX_ENDPOINTS)
    const endpoint = ofKind.get(label) ?? new Endpoint(kind, label, this.expectsChecks)
    ofKind.delete(label)
    this.endpoints.set(kind, ofKind.set(label, endpoint))
    return endpoint
  }

  /** Keeps the shape of a body that leaves the history, where someone may want its type. */
  noteDropped({ source, text }: ReceivedText): void {
    const endpoint = this.knownEndpoint(source)
    if (!endpoint || (source.status ?? 0) >= 300) return
    if (!endpoint.unchecked || text.length > MAX_FOLDED_LENGTH) endpoint.hasLostBodies = true
    else addText(endpoint.shape, text)
  }

  list(): EndpointSummary[] {
    const traced = this.violationsByOrigin()
    const byId = this.violationsById()
    return this.all().map((endpoint) => {
      const { kind, label, count, unchecked, isGap, checks, latest } = endpoint
      const ofSent = [...endpoint.sentViolationIds.keys()].flatMap((id) => byId.get(id) ?? [])
      const entries = [...new Set([...ofSent, ...violationsOf(endpoint, traced, byId)])]
      return {
        kind,
        label,
        count,
        unchecked,
        isGap,
        status: latest!.source.status,
        format: latest!.format,
        lastSeen: latest!.time,
        checks: Array.from(checks.values(), ({ shown }) => shown),
        violations: entries.map(({ violation }) => violation.id),
      }
    })
  }

  details(label: string): EndpointDetails | null {
    const endpoint = this.all().find((each) => each.label === label)
    if (!endpoint) return null
    const payload = endpoint.latest!
    const { masking } = this.context.reporter
    const details = { label: maskText(payload.source.label, masking), length: payload.length }
    const value = this.valueOf(payload)
    const sent = endpoint.latestSent?.show(label, masking)
    if (value === undefined) return { sent, received: details }
    const entries = violationsOf(endpoint, this.violationsByOrigin(), this.violationsById()).filter(
      ({ violation }) => !violation.mended,
    )
    return {
      sent,
      received: { ...details, body: showBody(value, { payload, endpoint, entries, masking }) },
    }
  }

  suggestType(label: string): SuggestedType | null {
    const endpoint = this.all().find((each) => each.label === label)
    if (!endpoint) return null
    const shape = new Shape()
    shape.merge(endpoint.shape)
    for (const { source, text } of this.history.texts.toReversed())
      if ((source.status ?? 0) < 300 && this.knownEndpoint(source) === endpoint)
        addText(shape, text)
    if (shape.isEmpty) return null
    const { masking } = this.context.reporter
    const type = shape.show((key) => maskText(key, masking) !== key)
    return {
      text: `export type ${typeNameOf(endpoint)} = ${type}\n`,
      complete: !endpoint.hasLostBodies,
    }
  }

  /** Only JSON is shown. Any other text may be a token, under a name that does not give it away. */
  private valueOf({ format, lone, received }: Payload): unknown {
    if (lone) return format === 'json' ? lone.value : undefined
    const kept = received?.deref()
    return kept && this.history.texts.includes(kept) ? kept.parse() : undefined
  }

  private all(): Endpoint[] {
    return [...this.endpoints.values()].flatMap((ofKind) => [...ofKind.values()])
  }

  /** The name of the source's endpoint: masked, with ids folded. */
  labelOf(source: Pick<Origin, 'kind' | 'label'>): string {
    const { masking } = this.context.reporter
    if (this.maskedBy !== masking.redact) this.labels.clear()
    this.maskedBy = masking.redact
    const label =
      this.labels.get(source.label) ??
      foldIds({ ...source, label: maskText(source.label, masking) })
    this.labels.set(source.label, label)
    return label
  }

  private knownEndpoint(source: Pick<Origin, 'kind' | 'label'>): Endpoint | undefined {
    return this.endpoints.get(source.kind)?.get(this.labelOf(source))
  }

  private violationsById(): Map<string, LoggedViolation> {
    const { entries } = this.context.reporter.log
    return new Map(Array.from(entries.values(), (entry) => [entry.violation.id, entry]))
  }

  /** A store's violation belongs to a request by its origin, though no check of the reply has noted it. */
  private violationsByOrigin(): Map<Endpoint, LoggedViolation[]> {
    const found = new Map<Endpoint, LoggedViolation[]>()
    for (const entry of this.context.reporter.log.entries.values()) {
      const endpoint = entry.violation.origin && this.knownEndpoint(entry.violation.origin)
      if (endpoint) found.set(endpoint, [...(found.get(endpoint) ?? []), entry])
    }
    return found
  }
}

function addText(shape: Shape, text: string): void {
  const value = parseQuietly(text)
  if (value !== undefined) shape.add(value)
}

/** Those that are still in the log. An echo is left out beside its cause. */
function violationsOf(
  endpoint: Endpoint,
  traced: Map<Endpoint, LoggedViolation[]>,
  byId: Map<string, LoggedViolation>,
): LoggedViolation[] {
  const noted = [...endpoint.violationIds.keys()].flatMap((id) => byId.get(id) ?? [])
  const all = new Set([...noted, ...(traced.get(endpoint) ?? [])])
  return [...all].filter(({ violation: { cause } }) => !cause || !all.has(byId.get(cause)!))
}
