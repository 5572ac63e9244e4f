// This folder checks the data that comes into a page, and knows where each value came from.
//
// `patches/` wraps fetch, XHR, storage, sockets and `JSON.parse`, and tells this file what passes.
// Each body becomes a `Payload`, and goes to:
//
// - `routes/`, which checks it by its OpenAPI operation
// - `payloads/`, so that a check by TypeScript type (`typed/`) can ask what brought a value
// - `origins/`, which keeps its text, to name the request when a bad value turns up later
// - `requests/`, which lists it for the panel
import { startCensus } from '../drift/census.js'
import { contextOf, type GuardContext } from '../guard/context.js'
import { GLOBAL } from '../guard/modes.js'
import type { Guard } from '../guard/types.js'
import type { Location } from '../report/locate.js'
import { originTracking, storageKeyOf, type Origin } from '../report/origin.js'
import { deliveryTracking, type BodyFormat } from './delivery.js'
import { History, startsAsJson } from './origins/history.js'
import { findOrigin } from './origins/find.js'
import { SearchBudget } from './origins/search-budget.js'
import { patchRequest } from './patches/bodies.js'
import { patchFetch } from './patches/fetch.js'
import { patchState } from './patches/patch.js'
import type {
  BodyObserver,
  IncomingDataObserver,
  TextDetails,
  ReplyHead,
  SentRequest,
} from './patches/patch.js'
import { patchCookies, patchJsonParse, patchSockets, patchStorage } from './patches/texts.js'
import { patchXhr, patchXhrSending } from './patches/xhr.js'
import { deliveryFromOrigin, Payload } from './payloads/payload.js'
import { PayloadTracker } from './payloads/tracker.js'
import { Reply, type ReplyConsumers } from './reply.js'
import { RequestLog } from './requests/request-log.js'
import { RouteChecks } from './routes/check.js'
import type { DevProxy } from './routes/match.js'
import { isJsonType } from './routes/responses.js'
import { RequestChecks } from './sent/route-check.js'
import { Sent } from './sent/sent.js'
import { absoluteUrl, requestSource, type Source } from './source.js'
import { UnparsedTexts } from './unparsed-texts.js'

/** What the Vite plugin's generated code passes to `watchIncomingData`. */
export interface WatchOptions {
  /** Checks replies by their OpenAPI routes, and lists the requests that nothing has checked. */
  replies: boolean
  /** Checks requests by their routes, and keeps the latest of each endpoint for the panel. */
  requests?: boolean | 'warn'
  origins: boolean
  host: 'browser' | 'test' | 'server'
  proxies: DevProxy[]
}

const STATUSES_WITHOUT_BODY = [204, 205, 304]
/** The dev server's own endpoints, Nuxt's manifest, and the source maps that the panel asks for. */
const TOOLING_PATH = /^\/__\w|\/(@vite|@id|__\w+__|_nuxt\/builds)\/|\.map$/
/** The settings of the panel, and of Vue's and Nuxt's DevTools. */
const TOOLING_KEY = /^(storeguard:|_*(vue|nuxt)[-_]devtools)/i

function isAppUrl({ protocol, pathname }: URL): boolean {
  return protocol.startsWith('http') && !TOOLING_PATH.test(pathname)
}

function formatOf({ contentType }: ReplyHead): BodyFormat {
  if (/^\s*text\/html/i.test(contentType ?? '')) return 'html'
  return isJsonType(contentType) ? 'json' : 'other'
}

/** Makes a payload of each thing that the patches see, and hands it to all who keep track of those. */
class IncomingData implements IncomingDataObserver {
  readonly history: History = new History(
    () => this.active,
    (received) => this.requests.noteDropped(received),
  )
  readonly tracker = new PayloadTracker()
  readonly requests: RequestLog
  private readonly searchBudget = new SearchBudget()
  /** Each listener reads an event's `data` anew, and it is still one message. */
  private readonly messages = new WeakMap<object, Payload>()
  private readonly unparsed = new UnparsedTexts()
  private readonly routes: RouteChecks
  private readonly requestChecks: RequestChecks
  private readonly sentRequests = new WeakMap<SentRequest, Sent>()
  /** A field, because the modes hold their observers weakly. */
  private readonly forgetInBypass = (): void => {
    if (this.active) return
    this.history.clear()
    this.tracker.clear()
  }

  constructor(
    readonly context: GuardContext,
    public options: WatchOptions,
  ) {
    this.routes = new RouteChecks(context)
    this.requestChecks = new RequestChecks(context, this.routes)
    const expectsChecks = (): boolean =>
      this.options.replies && context.modes.of('replies') !== 'bypass'
    this.requests = new RequestLog(context, this.history, expectsChecks)
    context.modes.observe(this.forgetInBypass)
  }

  get active(): boolean {
    return this.context.modes.of(GLOBAL) !== 'bypass'
  }

  /** Whether storage, cookies and sockets are watched. */
  get watchesTexts(): boolean {
    const { origins, replies, host } = this.options
    return origins || (replies && host !== 'server')
  }

  /** In some versions of Node, collecting a clone cancels the body of the original. */
  get mayClone(): boolean {
    return this.options.host === 'browser'
  }

  get watchesRequests(): boolean {
    return Boolean(this.options.requests)
  }

  sent(request: SentRequest): void {
    const { requests, proxies, host } = this.options
    const url = absoluteUrl(request.url)
    if (!isAppUrl(url)) return
    const sent = new Sent(request, url)
    // A server would keep what its users send, and has no panel to show it in.
    if (host !== 'server') this.sentRequests.set(request, sent)
    this.requestChecks.check(sent, { proxies, advisory: requests === 'warn' })
  }

  replied(request: SentRequest, head: ReplyHead): BodyObserver | undefined {
    const { options, history, tracker, unparsed } = this
    const url = absoluteUrl(request.url)
    const isWanted = options.origins || options.replies || options.requests
    if (!isWanted || !isAppUrl(url)) return undefined
    const source = requestSource(request.method, url, head.status)
    const payload = new Payload(source, formatOf(head), this.requests.endpointFor)
    // The panel fetches scripts for their source maps. One that the app parses is listed then.
    if (!/javascript|css/i.test(head.contentType ?? '')) payload.list()
    const sent = this.sentRequests.get(request)
    if (sent) payload.endpoint?.noteSent(sent)

    const consumers: ReplyConsumers = { tracker, unparsed, ...(options.origins && { history }) }
    if (head.isEmpty || request.method === 'HEAD' || STATUSES_WITHOUT_BODY.includes(head.status)) {
      // A client gives its result without reading such a body.
      tracker.noteHanded(payload, '')
    } else if (options.replies && payload.format === 'json') {
      const delivery = payload.deliver('identity', { path: [] })
      consumers.check = this.routes.checkFor({ request, head, source, delivery }, options.proxies)
    }
    return new Reply(payload, consumers)
  }

  received(text: string, getSource: () => Source, { event, isUnasked }: TextDetails = {}): void {
    if (!this.watchesTexts) return
    const { tracker } = this
    const source = getSource()
    if (TOOLING_KEY.test(storageKeyOf(source) ?? '')) return
    const earlier = event
      ? this.messages.get(event)
      : source.kind === 'storage'
        ? tracker.fresh.repeatOf(source, text)
        : undefined
    const payload = earlier ?? new Payload(source, 'other', this.requests.endpointFor)
    if (event) this.messages.set(event, payload)
    if (!tracker.fresh.has(payload)) tracker.noteHanded(payload, text)

    const isCompound = startsAsJson(text)
    // Persisting libraries read a key only to compare it with what they will write.
    if (event || (!isCompound && !isUnasked)) payload.list()
    if (!isCompound && payload.lone?.value === undefined) return
    this.unparsed.add({
      text,
      label: source.label,
      onParsed: (value) => {
        payload.keepIn(this.options.origins ? this.history : undefined, text)?.noteParsed(value)
        tracker.noteParsed(payload, value)
      },
    })
  }

  parsed(text: string, value: unknown, options: { revived: boolean }): void {
    this.unparsed.take(text)?.onParsed(value, options)
  }

  findOrigin(location: Location, isInitial = false): Origin | undefined {
    return (
      findOrigin(location, this.history, this.searchBudget) ??
      this.tracker.originOfLone(location, isInitial)
    )
  }
}

/**
 * Starts to watch the data that enters the app. Calling it again takes the new options, and wraps
 * whatever has replaced `fetch` or `XMLHttpRequest` since, such as MSW's interceptors.
 */
export function watchIncomingData(guard: Guard, options: WatchOptions): void {
  const context = contextOf(guard)
  const state = patchState()
  const earlier = state.observer instanceof IncomingData ? state.observer : undefined
  const incoming = earlier?.context === context ? earlier : new IncomingData(context, options)
  incoming.options = options
  state.observer = incoming
  if (options.host === 'browser')
    startCensus(context, (source) => incoming.requests.labelOf(source))

  const { tracker } = incoming
  tracker.guesses = options.host !== 'server'
  context.replies.requests = incoming.requests
  deliveryTracking.find = (value, isExpected) => tracker.deliveryOf(value, isExpected)
  deliveryTracking.fromOrigin = deliveryFromOrigin
  originTracking.find = options.origins ? incoming.findOrigin.bind(incoming) : undefined
  if (!options.origins) incoming.history.clear()

  patchFetch()
  patchJsonParse()
  patchXhr()
  if (incoming.watchesRequests) {
    patchRequest()
    patchXhrSending()
  }
  if (incoming.watchesTexts) {
    patchStorage()
    patchCookies()
    patchSockets()
  }
}
