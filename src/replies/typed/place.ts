import { shapeOf, type RawIssue } from '../../explain/raw-issues.js'
import type { AppTypes, InferredFile } from '../../inferred/app-types.js'
import type { TapAddress } from '../../inferred/messages.js'
import { locator } from '../../report/locate.js'
import { originOf } from '../../report/origin.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { deliveryTracking } from '../delivery.js'
import { NO_BODY } from './body.js'
import { ReplyGuard, type Arrival } from './check.js'

/** Of how many places a page keeps the latest reply. */
const MAX_LATEST_REPLIES = 100

const latestReplies = /* @__PURE__ */ new WeakMap<AppTypes, Map<ReplyPlace, Arrival>>()

function latestRepliesOf(app: AppTypes): Map<ReplyPlace, Arrival> {
  const known = latestReplies.get(app)
  if (known) return known
  const replies = new BoundedMap<ReplyPlace, Arrival>(MAX_LATEST_REPLIES)
  latestReplies.set(app, replies)
  app.listeners.replies.add(() => {
    for (const [place, arrival] of replies) place.checkAgain(arrival)
  })
  return replies
}

/** One place in the app's code where data may enter. */
export class ReplyPlace {
  readonly file: InferredFile
  private readonly name: string
  private knownGuard?: ReplyGuard
  /** By the shape of an issue, how often in a row its value has been the app's own. */
  private readonly ownValues = new Map<string, number>()

  constructor(app: AppTypes, { file, name }: TapAddress) {
    this.file = app.file(file)
    this.name = name
  }

  /** Nothing while the place has no type. */
  get guard(): ReplyGuard | undefined {
    const { file, name } = this
    const reply = file.isPending ? undefined : file.types?.replies[name]
    return reply && (this.knownGuard ??= new ReplyGuard(file, name, reply.name))
  }

  get isBypassed(): boolean {
    return !(this.guard?.active ?? this.file.app.context.modes.of('replies') !== 'bypass')
  }

  /** In a page, has the value checked again after each edit to a type. */
  keepAsLatest(arrival: Arrival): void {
    if (!this.file.app.page) return
    const replies = latestRepliesOf(this.file.app)
    replies.delete(this)
    replies.set(this, arrival)
  }

  /** Reports what a new type finds wrong that the old one did not. */
  checkAgain(arrival: Arrival): void {
    const { guard } = this
    const body = guard ? guard.bodyIn(arrival) : NO_BODY
    if (!guard || body === NO_BODY || arrival.checked?.node === guard.validator.node) return
    const known = arrival.checked?.shapes
    const issues = guard.validate(body, arrival)?.rawIssues ?? []
    const news = issues.filter((issue) => !known?.has(shapeOf(issue)))
    // The app has had the value for a while, and may have spoilt it itself.
    guard.reportIssues(body, { rawIssues: this.fromOutside(body, news, arrival) }, arrival)
  }

  /**
   * The issues whose values a server or storage has sent. One of each shape speaks for the others.
   * An arrival without a delivery gets the one that this finds, so that its faults too count once.
   */
  fromOutside(body: unknown, issues: RawIssue[], arrival: Arrival): RawIssue[] {
    const { delivery } = arrival
    const locate = locator(body)
    const search = (issue: RawIssue, shape: string): boolean => {
      if (delivery) return Boolean(delivery.originOf({ value: body, rawIssues: [issue] }))
      // A search of all texts is slow, so a fault that keeps being the app's own gets ever fewer.
      const count = (this.ownValues.get(shape) ?? 0) + 1
      const isDue = (count & (count - 1)) === 0
      const origin = isDue ? originOf(locate(issue.path)) : undefined
      const found = origin && deliveryTracking.fromOrigin?.(origin)
      const isFound = Boolean(origin) && !found?.failed
      if (isFound) arrival.delivery ??= found
      this.ownValues.set(shape, isFound ? 0 : count)
      return isFound
    }
    const verdicts = new Map<string, boolean>()
    return issues.filter((issue) => {
      const shape = shapeOf(issue)
      if (!verdicts.has(shape)) verdicts.set(shape, search(issue, shape))
      return verdicts.get(shape)
    })
  }
}
