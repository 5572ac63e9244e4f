import type { CheckOfEndpoint } from '../../guard/coverage.js'
import type { Frame, Violation } from '../../report/violation.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { branchesOf } from '../../schema/node-queries.js'
import type { SchemaNode } from '../../schema/node.js'
import type { DeliveryCheck } from '../delivery.js'
import type { Payload, Place } from '../payloads/payload.js'
import type { Sent } from '../sent/sent.js'
import type { Source } from '../source.js'
import { Shape } from './shape.js'

const MAX_CHECKS = 20
const MAX_VIOLATIONS = 100
/** `Ship[] | null` is three steps from `Ship`. */
const MAX_STEPS_TO_DECLARATION = 5

/** A check as the panel lists it, and what it takes to mask a body by its type. */
export interface NotedCheck {
  shown: CheckOfEndpoint
  node?: SchemaNode
  place: Place
  /** Those that it has counted. A body may pass several taps of one function. */
  payloads: WeakSet<Payload>
}

/** The first named type in a type: `Ship` for `Ship[] | null`. */
function declarationIn(node: SchemaNode | undefined, name?: string, steps = 0): Frame | undefined {
  if (!node || steps > MAX_STEPS_TO_DECLARATION) return undefined
  if (node.declaredAt) return { ...(name && { fn: name }), ...node.declaredAt }
  if (node.refTarget) return declarationIn(node.refTarget.node, node.refTarget.name, steps + 1)
  for (const inner of [node.items, ...(node.allOf ?? []), ...(branchesOf(node) ?? [])]) {
    const found = declarationIn(inner, undefined, steps + 1)
    if (found) return found
  }
  return undefined
}

/** All payloads of one method and path, storage key, cookie or socket. Ids in a path do not count. */
export class Endpoint {
  count = 0
  latest?: Payload
  /** The latest that succeeded with JSON. The endpoint is a gap while this one is unchecked. */
  latestJson?: Payload
  /** How many succeeded with JSON and have not been checked. */
  unchecked = 0
  readonly checks = new BoundedMap<string, NotedCheck>(MAX_CHECKS)
  readonly violationIds = new BoundedMap<string, true>(MAX_VIOLATIONS)
  /** Those of what was sent to it. */
  readonly sentViolationIds = new BoundedMap<string, true>(MAX_VIOLATIONS)
  /** The request to which `latest` is the reply. */
  latestSent?: Sent
  /** Of the bodies that the history does not have, or no longer has. */
  readonly shape = new Shape()
  /** Some such body was not added to `shape`. */
  hasLostBodies = false
  private readonly countedAsJson = new WeakSet<Payload>()

  /** @param label Masked, with ids folded. */
  constructor(
    readonly kind: Source['kind'],
    readonly label: string,
    private readonly expectsChecks: () => boolean,
  ) {}

  get isGap(): boolean {
    return this.latestJson?.isChecked === false
  }

  add(payload: Payload): void {
    this.count++
    this.latest = payload
    this.latestSent = undefined
  }

  noteSent(sent: Sent): void {
    sent.noteEndpoint(this)
    if (sent.isSmall) this.latestSent = sent
  }

  /** The payload has turned out to be JSON. A failure is checked by no type, and is not expected to be. */
  noteJson(payload: Payload): void {
    if (payload.failed || this.countedAsJson.has(payload)) return
    if (payload.lone) this.shape.add(payload.lone.value)
    else if (!payload.received) this.hasLostBodies = true
    if (!this.expectsChecks()) return
    this.countedAsJson.add(payload)
    this.latestJson = payload
    if (!payload.isChecked) this.unchecked++
  }

  noteCheck(payload: Payload, { node, ...check }: DeliveryCheck, place: Place): void {
    if (!payload.isChecked && this.countedAsJson.has(payload)) this.unchecked--
    payload.isChecked = true
    const key = `${check.subject}\0${check.type}`
    const { shown, payloads = new WeakSet<Payload>() } = this.checks.get(key) ?? {}
    const count = (shown?.count ?? 0) + (payloads.has(payload) ? 0 : 1)
    payloads.add(payload)
    const declaredAt = check.declaredAt ?? declarationIn(node)
    this.checks.set(key, { shown: { ...check, declaredAt, count }, node, place, payloads })
  }

  noteViolation({ id }: Violation): void {
    this.violationIds.set(id, true)
  }
}
