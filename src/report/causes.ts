// One bad field of a reply breaks the argument that it is passed as, then the state, then the
// getters. The first violation is the cause, and the others are its echoes. An echo is not printed,
// so a wrong match hides a fault: each way of finding a cause here needs the very same bad value.
import { BoundedMap } from '../schema/bounded-map.js'
import { isObjectLike } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { propertyBehind } from '../schema/reactive.js'
import type { ViolationDraft } from './draft.js'
import { FreshReplies } from './fresh-replies.js'
import { locator, type Location, type Step } from './locate.js'
import type { Log, LoggedViolation } from './log.js'
import type { Origin } from './origin.js'
import type { Violation } from './violation.js'

/** One issue of a draft, found in the live data. */
interface BadValue extends Location {
  rule: string
}

/** What a violation and its possible echoes are compared by. */
export interface Evidence extends Pick<Violation, 'kind' | 'subject' | 'action'> {
  /** One per issue. */
  badValues: BadValue[]
}

/** A bad value that has been reported, without a hold on the data around it. */
interface Sighting {
  rule: string
  key?: Key
  /** Objects are matched by identity elsewhere, and are not kept alive here. */
  primitive: unknown
}

interface Sightings {
  causeId: string
  sightings: Sighting[]
}

const MAX_REMEMBERED = 500
const MAX_SIGHTINGS = 50
const MAX_STRING_LENGTH = 1000
/** Stands for a value that is not kept. It is never taken to equal another. */
const NOT_KEPT = Symbol()
/** The checks of one call, in their order. A violation can follow only from an earlier check. */
const CALL_PHASES: Violation['kind'][] = ['argument', 'state', 'return']

export function evidenceOf(
  { kind, action, root, value, rawIssues }: ViolationDraft,
  subject: string,
): Evidence {
  const locate = locator(root ?? value)
  const badValues: BadValue[] = []
  // A broken schema or an incomplete adapter is not about a value.
  if (kind === 'schema' || kind === 'port') return { kind, subject, badValues }
  for (const { path, rule } of rawIssues) {
    const location = locate(path)
    // With an issue that cannot be compared, the violation must not pass for an echo.
    if (!location) return { kind, subject, badValues: [] }
    badValues.push({ rule, steps: location.steps, value: location.value })
  }
  return { kind, subject, action, badValues }
}

/** Where the member really is. `toRefs` shows one member under a second name. */
function homeOf(step: Step | undefined): Step | undefined {
  const behind = step && propertyBehind(step.container, step.key)
  return behind ? homeOf(behind) : step
}

function sightingOf({ rule, steps, value }: BadValue): Sighting {
  const isSmall =
    Object(value) !== value && !(typeof value === 'string' && value.length > MAX_STRING_LENGTH)
  return { rule, key: steps.at(-1)?.key, primitive: isSmall ? value : NOT_KEPT }
}

function isSameValue(a: Sighting, b: Sighting): boolean {
  if (a.primitive === NOT_KEPT || !Object.is(a.primitive, b.primitive)) return false
  // All that is absent is `undefined`, so only the key tells two absent values apart.
  return a.primitive !== undefined || a.key === b.key
}

/** The function or action that was running, if the violation belongs to a call. */
function calleeOf({ kind, subject, action }: Evidence): string | undefined {
  if (kind === 'state') return action === undefined ? undefined : `${subject}.${action}`
  return CALL_PHASES.includes(kind) ? subject : undefined
}

export function isReply({ subject }: Evidence): boolean {
  return subject.startsWith('replies.')
}

/** A whole argument, result or member of the state. A value inside an object is traced by its origin. */
function isBare({ steps }: BadValue, { kind }: Evidence): boolean {
  if (kind === 'return') return steps.length === 0
  return (kind === 'argument' || kind === 'state') && steps.length === 1
}

/** Without indexes, since a copy of a list may be sorted or filtered, and begin at another row. */
function originKey({ kind, label, path }: Origin): string | undefined {
  const shape = path?.map((key) => (typeof key === 'number' ? null : key))
  return shape && JSON.stringify([kind, label, shape])
}

/** The same mistake, as in two rows of a list whose prices have all turned into strings. */
function isSameMistake(a: Sighting, b: Sighting): boolean {
  return a.key === b.key && a.rule === b.rule && typeof a.primitive === typeof b.primitive
}

/** Remembers which violation first reported each bad value. Its methods return a cause's id. */
export class Causes {
  /** By container and key: the bad member that was found there. */
  private readonly members = new WeakMap<object, Map<Key, { value: unknown; causeId: string }>>()
  /** Objects that are wrong as a whole, such as an array in place of an object. */
  private readonly objects = new WeakMap<object, { rule: string; causeId: string }>()
  /** By kind and callee: the latest violation in its calls. */
  private readonly calls = new BoundedMap<string, Sightings>(MAX_REMEMBERED)
  private readonly origins = new BoundedMap<string, Sightings>(MAX_REMEMBERED)
  private readonly freshReplies = new FreshReplies()

  constructor(private readonly log: Log) {}

  /** The cause, if every bad value has been reported already: in the same object, call or fresh reply. */
  find(evidence: Evidence): string | undefined {
    let first: string | undefined
    for (const badValue of evidence.badValues) {
      const causeId =
        this.byIdentity(badValue) ??
        this.byCall(badValue, evidence) ??
        this.byFreshReply(badValue, evidence)
      if (!causeId) return undefined
      first ??= causeId
    }
    return first
  }

  /** For values that the app has copied: the cause that came from the same place of the same source. */
  findByOrigin({ badValues }: Evidence, origin: Origin | undefined): string | undefined {
    const key = origin && originKey(origin)
    const earlier = key ? this.origins.get(key) : undefined
    if (!earlier || !badValues.length || !this.log.has(earlier.causeId)) return undefined
    // A body that is no JSON is one value, and may be too long to be remembered.
    if (origin?.body && badValues.length === 1) return earlier.causeId
    // Of a great many bad values only the first are remembered, so the rest go by their likeness.
    const isPartial = earlier.sightings.length === MAX_SIGHTINGS
    const isExplained = (sighting: Sighting): boolean =>
      earlier.sightings.some(
        (each) => isSameValue(each, sighting) || (isPartial && isSameMistake(each, sighting)),
      )
    return badValues.map(sightingOf).every(isExplained) ? earlier.causeId : undefined
  }

  /** Notes the bad values of a violation that has just happened, for its echoes to be found. */
  remember(evidence: Evidence, { violation, origin }: LoggedViolation): void {
    const causeId = violation.cause ?? violation.id
    for (const badValue of evidence.badValues) {
      if (this.byIdentity(badValue)) continue
      const { steps, value, rule } = badValue
      if (isObjectLike(value)) this.objects.set(value, { rule, causeId })
      const step = homeOf(steps.at(-1))
      if (!step) continue
      const known = this.members.get(step.container) ?? new Map()
      this.members.set(step.container, known.set(step.key, { value, causeId }))
    }

    const callee = calleeOf(evidence)
    const source = origin && originKey(origin)
    if (!callee && !source && !isReply(evidence)) return
    const seen = { causeId, sightings: evidence.badValues.slice(0, MAX_SIGHTINGS).map(sightingOf) }
    if (isReply(evidence)) this.freshReplies.remember(causeId, seen.sightings)
    if (callee) this.calls.set(`${evidence.kind} ${callee}`, seen)
    // An echo may have only a part of its cause's values, and must not replace them.
    const isKnown = source && violation.cause && this.origins.get(source)?.causeId === causeId
    if (source && (!isKnown || isReply(evidence))) this.origins.set(source, seen)
  }

  hasBadArguments(callee: string): boolean {
    return this.calls.has(`argument ${callee}`)
  }

  /** A new call has begun, whose faults do not follow from the arguments of an earlier one. */
  forgetArguments(callee: string): void {
    this.calls.delete(`argument ${callee}`)
  }

  private byIdentity({ steps, value, rule }: BadValue): string | undefined {
    const step = homeOf(steps.at(-1))
    const member = step && this.members.get(step.container)?.get(step.key)
    if (member && Object.is(member.value, value) && this.log.has(member.causeId))
      return member.causeId
    const whole = isObjectLike(value) ? this.objects.get(value) : undefined
    return whole?.rule === rule && this.log.has(whole.causeId) ? whole.causeId : undefined
  }

  /** An action that was given `'2'` has stored `'2'`, or a function has handed it back. */
  private byCall(badValue: BadValue, evidence: Evidence): string | undefined {
    const callee = calleeOf(evidence)
    if (!callee) return undefined
    for (const phase of CALL_PHASES.slice(0, CALL_PHASES.indexOf(evidence.kind))) {
      const earlier = this.calls.get(`${phase} ${callee}`)
      if (this.match(badValue, earlier)) return earlier?.causeId
    }
    return undefined
  }

  private byFreshReply(badValue: BadValue, evidence: Evidence): string | undefined {
    if (isReply(evidence) || !isBare(badValue, evidence)) return undefined
    const sighting = sightingOf(badValue)
    const causeId =
      sighting.primitive === NOT_KEPT ? undefined : this.freshReplies.causeOf(sighting)
    return causeId && this.log.has(causeId) ? causeId : undefined
  }

  private match(badValue: BadValue, earlier: Sightings | undefined): boolean {
    if (!earlier || !this.log.has(earlier.causeId)) return false
    const sighting = sightingOf(badValue)
    return earlier.sightings.some((each) => isSameValue(each, sighting))
  }
}
