// One bad field of a reply breaks the argument that it is passed as, then the state, then the
// getters. The first violation is the cause, and the others are its echoes. An echo is not printed,
// so a wrong match hides a fault: each way of finding a cause here needs the very same bad value.
import { BoundedMap } from '../schema/bounded-map.js'
import { isObjectLike } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { propertyBehind } from '../schema/reactive.js'
import type { ViolationDraft } from './draft.js'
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
  isReply?: boolean
  /** One per issue. */
  badValues: BadValue[]
}

/** A bad value that has been reported, without a hold on the data around it. */
interface ReportedValue {
  rule: string
  key?: Key
  /** Objects are matched by identity elsewhere, and are not kept alive here. */
  primitive: unknown
}

interface ReportedValues {
  causeId: string
  values: ReportedValue[]
}

const MAX_REMEMBERED = 500
const MAX_VALUES_OF_A_VIOLATION = 50
const MAX_STRING_LENGTH = 1000
/** Stands for a value that is not kept. It is never taken to equal another. */
const NOT_KEPT = Symbol()
/** The checks of one call, in their order. A violation can follow only from an earlier check. */
const CALL_PHASES: Violation['kind'][] = ['argument', 'state', 'return']

/** Users set modes and ignore rules by this scope, so it is what makes a check one of replies. */
export function isReplySubject(subject: string): boolean {
  return subject.startsWith('replies.')
}

export function evidenceOf(
  { kind, action, root, value, rawIssues }: ViolationDraft,
  subject: string,
): Evidence {
  const isReply = isReplySubject(subject)
  const locate = locator(root ?? value)
  const badValues: BadValue[] = []
  // A broken schema or an incomplete adapter is not about a value.
  if (kind === 'schema' || kind === 'port') return { kind, subject, badValues }
  for (const { path, rule } of rawIssues) {
    const location = locate(path)
    // With an issue that cannot be compared, the violation must not pass for an echo.
    if (!location) return { kind, subject, isReply, badValues: [] }
    badValues.push({ rule, steps: location.steps, value: location.value })
  }
  return { kind, subject, action, isReply, badValues }
}

/** Where the member really is. `toRefs` shows one member under a second name. */
function realPlaceOf(step: Step | undefined): Step | undefined {
  const behind = step && propertyBehind(step.container, step.key)
  return behind ? realPlaceOf(behind) : step
}

function toReportedValue({ rule, steps, value }: BadValue): ReportedValue {
  const isSmall =
    Object(value) !== value && !(typeof value === 'string' && value.length > MAX_STRING_LENGTH)
  return { rule, key: steps.at(-1)?.key, primitive: isSmall ? value : NOT_KEPT }
}

function isSameValue(a: ReportedValue, b: ReportedValue): boolean {
  if (a.primitive === NOT_KEPT || !Object.is(a.primitive, b.primitive)) return false
  // All that is absent is `undefined`, so only the key tells two absent values apart.
  return a.primitive !== undefined || a.key === b.key
}

/** The function or action that was running, if the violation belongs to a call. */
function calleeOf({ kind, subject, action }: Evidence): string | undefined {
  if (kind === 'state') return action === undefined ? undefined : `${subject}.${action}`
  return CALL_PHASES.includes(kind) ? subject : undefined
}

/** A whole argument, result, prop or member of the state. A value inside an object is traced by its origin. */
function isBare({ steps }: BadValue, { kind }: Evidence): boolean {
  if (kind === 'return') return steps.length === 0
  return (kind === 'argument' || kind === 'state' || kind === 'prop') && steps.length === 1
}

/** Without indexes, since a copy of a list may be sorted or filtered, and begin at another row. */
function originKey({ kind, label, path }: Origin): string | undefined {
  const shape = path?.map((key) => (typeof key === 'number' ? null : key))
  return shape && JSON.stringify([kind, label, shape])
}

/** The same mistake, as in two rows of a list whose prices have all turned into strings. */
function isSameMistake(a: ReportedValue, b: ReportedValue): boolean {
  return a.key === b.key && a.rule === b.rule && typeof a.primitive === typeof b.primitive
}

/** As it was before a test's fake timers, which may be thrown away without having run. */
const realSetTimeout = setTimeout

/** Empty values turn up everywhere, so for those the key must agree too. */
function isSameLooseValue(a: ReportedValue, b: ReportedValue): boolean {
  const { primitive } = a
  if (!Object.is(primitive, b.primitive)) return false
  const isEmpty = primitive === null || primitive === undefined || primitive === ''
  return !isEmpty || (typeof a.key === 'string' && a.key === b.key)
}

/**
 * The bad values of the replies that the app is handling, until its next timer task. An app often takes
 * a reply apart at once, as in `this.total = reply.total`. The value then has no object around it to be
 * known by, so it is known by when it turns up.
 */
export class FreshReplies {
  private readonly byCause = new Map<string, ReportedValue[]>()

  remember(causeId: string, values: ReportedValue[]): void {
    if (!this.byCause.size) realSetTimeout(() => this.byCause.clear())
    this.byCause.set(causeId, values)
  }

  /** The id of the violation that has this value, unless several have it. */
  causeOf(value: ReportedValue): string | undefined {
    const causes = [...this.byCause].filter(([, values]) =>
      values.some((each) => isSameLooseValue(each, value)),
    )
    return causes.length === 1 ? causes[0]?.[0] : undefined
  }
}

/** Remembers which violation first reported each bad value. Its methods return a cause's id. */
export class Causes {
  /** By container and key: the bad member that was found there. */
  private readonly members = new WeakMap<object, Map<Key, { value: unknown; causeId: string }>>()
  /** Objects that are wrong as a whole, such as an array in place of an object. */
  private readonly objects = new WeakMap<object, { rule: string; causeId: string }>()
  /** By kind and callee: the latest violation in its calls. */
  private readonly calls = new BoundedMap<string, ReportedValues>(MAX_REMEMBERED)
  private readonly origins = new BoundedMap<string, ReportedValues>(MAX_REMEMBERED)
  private readonly freshReplies = new FreshReplies()
  /** What stores have just reported, which Vue hands on at once, and bare. The checks of props set it. */
  freshState?: FreshReplies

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
    const isPartial = earlier.values.length === MAX_VALUES_OF_A_VIOLATION
    const isExplained = (reported: ReportedValue): boolean =>
      earlier.values.some(
        (each) => isSameValue(each, reported) || (isPartial && isSameMistake(each, reported)),
      )
    return badValues.map(toReportedValue).every(isExplained) ? earlier.causeId : undefined
  }

  /** Notes the bad values of a violation that has just happened, for its echoes to be found. */
  remember(evidence: Evidence, { violation, origin }: LoggedViolation): void {
    const causeId = violation.cause ?? violation.id
    for (const badValue of evidence.badValues) {
      if (this.byIdentity(badValue)) continue
      const { steps, value, rule } = badValue
      if (isObjectLike(value)) this.objects.set(value, { rule, causeId })
      const step = realPlaceOf(steps.at(-1))
      if (!step) continue
      const known = this.members.get(step.container) ?? new Map()
      this.members.set(step.container, known.set(step.key, { value, causeId }))
    }

    if (evidence.kind === 'state' || evidence.kind === 'getter')
      this.freshState?.remember(
        causeId,
        evidence.badValues.slice(0, MAX_VALUES_OF_A_VIOLATION).map(toReportedValue),
      )
    const callee = calleeOf(evidence)
    const source = origin && originKey(origin)
    if (!callee && !source && !evidence.isReply) return
    const seen = {
      causeId,
      values: evidence.badValues.slice(0, MAX_VALUES_OF_A_VIOLATION).map(toReportedValue),
    }
    if (evidence.isReply) this.freshReplies.remember(causeId, seen.values)
    if (callee) this.calls.set(`${evidence.kind} ${callee}`, seen)
    // An echo may have only a part of its cause's values, and must not replace them.
    const isKnown = source && violation.cause && this.origins.get(source)?.causeId === causeId
    if (source && (!isKnown || evidence.isReply)) this.origins.set(source, seen)
  }

  hasBadArguments(callee: string): boolean {
    return this.calls.has(`argument ${callee}`)
  }

  /** A new call has begun, whose faults do not follow from the arguments of an earlier one. */
  forgetArguments(callee: string): void {
    this.calls.delete(`argument ${callee}`)
  }

  private byIdentity({ steps, value, rule }: BadValue): string | undefined {
    const step = realPlaceOf(steps.at(-1))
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
    if (evidence.isReply || !isBare(badValue, evidence)) return undefined
    const reported = toReportedValue(badValue)
    if (reported.primitive === NOT_KEPT) return undefined
    const causeId =
      this.freshReplies.causeOf(reported) ??
      (evidence.kind === 'prop' ? this.freshState?.causeOf(reported) : undefined)
    return causeId && this.log.has(causeId) ? causeId : undefined
  }

  private match(badValue: BadValue, earlier: ReportedValues | undefined): boolean {
    if (!earlier || !this.log.has(earlier.causeId)) return false
    const reported = toReportedValue(badValue)
    return earlier.values.some((each) => isSameValue(each, reported))
  }
}
