import type { GuardContext } from '../guard/context.js'
import { configRevision, tracking } from '../schema/globals.js'
import { isObjectLike } from '../schema/kinds.js'
import { toRaw } from '../schema/reactive.js'
import { censuses, type Check, type Source } from './checked.js'
import { currentLies } from './current-lies.js'
import { withLoggedLies } from './logged.js'
import type { DriftReport } from './report.js'
import { Sample } from './sample.js'
import { summarize, type SourceTally, type Summary } from './summary.js'
import { Tally, type CheckedSample } from './tally.js'

/** What is kept in all, in values and in replies. docs/reference/drift.md states both. */
const MAX_WEIGHT = 200_000
const MAX_REPLIES = 1000

/** All that checks have seen of one reply. */
interface Reply {
  endpoint: Endpoint
  samples: Map<object, CheckedSample>
  weight: number
  /** Holds until a type, an ignore rule or a sample changes. */
  tally?: Tally
  hasBody?: boolean
  isForgotten?: boolean
}

/** An endpoint, with its latest replies, oldest first. */
interface Endpoint {
  label: string
  replies: Reply[]
  weight: number
  hasForgotten: boolean
}

/** Keeps what one guard's checks have seen, and counts it when it is asked to. */
export class Census {
  private readonly endpoints = new Map<string, Endpoint>()
  private replies = new WeakMap<object, Reply>()
  private kept = { replies: 0, weight: 0 }
  private forgotten = 0
  private generation: number
  /** The types and the ignore rules that the tallies were made with. */
  private countedWith = ''
  private latest?: Summary

  /** @param nameOf Gives the name of a source's endpoint. */
  constructor(
    private readonly context: GuardContext,
    private readonly nameOf: (source: Source) => string,
  ) {
    this.generation = context.reporter.log.generation
  }

  add(value: unknown, { delivery, isBody: isSaidToBeBody, ...check }: Check): void {
    const { validator, subject } = check
    if (!isObjectLike(value)) return
    this.followClear()
    const key = delivery?.payload ?? toRaw(value)
    const reply =
      this.replies.get(key) ?? this.addReply(key, delivery ? this.nameOf(delivery.source) : subject)
    const { samples } = reply
    const isBody = isSaidToBeBody || value === delivery?.root
    // A body may be parsed more than once, each time into other objects.
    const isBodyAgain = isBody && reply.hasBody
    if (reply.isForgotten || (isBodyAgain && samples.has(validator))) return
    reply.hasBody ||= isBody

    const isCopy = isBodyAgain || (delivery !== undefined && delivery.match !== 'identity')
    const sample =
      samples.get(validator)?.sample ?? new Sample([...samples.values()].map((each) => each.sample))
    if (!samples.has(validator)) samples.set(validator, { ...check, sample, isCopy })
    const before = sample.weight
    if (!sample.add(value)) return
    // A shallow copy has new rows, and gives itself away by what it shares with the old ones.
    if (!isBody && sample.repeats.size) samples.get(validator)!.isCopy = true

    for (const each of [reply, reply.endpoint, this.kept]) each.weight += sample.weight - before
    reply.tally = this.latest = undefined
    while (this.kept.weight > MAX_WEIGHT || this.kept.replies > MAX_REPLIES) this.forgetOne()
  }

  report(): DriftReport {
    this.followClear()
    const { types, properties } = this.summary()
    return {
      types: withLoggedLies(types, currentLies(this.context, properties, this.nameOf)),
      replies: this.kept.replies,
      forgotten: this.forgotten,
    }
  }

  private summary(): Summary {
    const { reporter } = this.context
    const revisions = `${configRevision.current} ${reporter.ignored.revision}`
    const isStale = revisions !== this.countedWith
    if (this.latest && !isStale) return this.latest
    this.countedWith = revisions

    const tallies: SourceTally[] = []
    for (const { label, replies, hasForgotten } of this.endpoints.values()) {
      for (const reply of replies) {
        if (isStale || !reply.tally)
          reply.tally = tracking.pause(() => new Tally(reporter, [...reply.samples.values()]))
        tallies.push({ label, hasForgotten, tally: reply.tally })
      }
    }
    this.latest = summarize(tallies, reporter.masking)
    return this.latest
  }

  private addReply(key: object, label: string): Reply {
    const endpoint = this.endpoints.get(label) ?? {
      label,
      replies: [],
      weight: 0,
      hasForgotten: false,
    }
    this.endpoints.set(label, endpoint)
    const reply: Reply = { endpoint, samples: new Map(), weight: 0 }
    endpoint.replies.push(reply)
    this.replies.set(key, reply)
    this.kept.replies++
    return reply
  }

  /** The endpoint that holds the most gives way, so that a polled one pushes no other out. */
  private forgetOne(): void {
    const isTooHeavy = this.kept.weight > MAX_WEIGHT
    const size = ({ weight, replies }: Endpoint): number => (isTooHeavy ? weight : replies.length)
    const endpoint = [...this.endpoints.values()].reduce((a, b) => (size(b) > size(a) ? b : a))
    const reply = endpoint.replies.shift()!
    endpoint.weight -= reply.weight
    endpoint.hasForgotten = true
    if (!endpoint.replies.length) this.endpoints.delete(endpoint.label)
    this.kept.weight -= reply.weight
    this.kept.replies--
    this.forgotten++
    // The app may hold the reply's key for much longer.
    reply.samples.clear()
    reply.tally = undefined
    reply.isForgotten = true
  }

  /** Clearing the log starts the counts anew. */
  private followClear(): void {
    const { generation } = this.context.reporter.log
    if (generation === this.generation) return
    this.generation = generation
    this.endpoints.clear()
    this.replies = new WeakMap()
    this.kept = { replies: 0, weight: 0 }
    this.forgotten = 0
    this.latest = undefined
  }
}

/** Has the guard's checks counted from now on. */
export function startCensus(context: GuardContext, nameOf: (source: Source) => string): void {
  if (!censuses.has(context)) censuses.set(context, new Census(context, nameOf))
}
