import { maskText } from '../explain/secret-text.js'
import { contextOf, type GuardContext } from '../guard/context.js'
import { GLOBAL } from '../guard/modes.js'
import type { Guard } from '../guard/types.js'
import { originTracking } from '../report/origin.js'
import { PossibleGap } from './gaps.js'
import { History } from './origins/history.js'
import { findOrigin } from './origins/find.js'
import { SearchBudget } from './origins/search-budget.js'
import { patchFetch } from './patches/fetch.js'
import { patchState } from './patches/patch.js'
import type { BodyObserver, IncomingDataObserver, ReplyHead, SentRequest } from './patches/patch.js'
import { patchJsonParse, patchSockets, patchStorage } from './patches/texts.js'
import { patchXhr } from './patches/xhr.js'
import { Reply, type ReplyAudience } from './reply.js'
import { RouteChecks } from './routes/check.js'
import type { DevProxy } from './routes/match.js'
import { isJsonType } from './routes/responses.js'
import { absoluteUrl, requestSource, type Source } from './source.js'
import { UnparsedTexts } from './unparsed-texts.js'

/** What the Vite plugin's generated code passes to `watchIncomingData`. */
export interface WatchOptions {
  /** Checks replies by their OpenAPI routes, and lists the requests that nothing has checked. */
  replies: boolean
  origins: boolean
  host: 'browser' | 'test' | 'server'
  proxies: DevProxy[]
}

const STATUSES_WITHOUT_BODY = [204, 205, 304]
/** The dev server's own endpoints, Nuxt's manifest, and the source maps that the panel asks for. */
const TOOLING_PATH = /^\/__\w|\/(@vite|@id|__\w+__|_nuxt\/builds)\/|\.map$/

/** Hands what the patches see to the route checks, the list of gaps and the history of origins. */
class IncomingData implements IncomingDataObserver {
  readonly history = new History(() => this.active)
  readonly searchBudget = new SearchBudget()
  private readonly unparsed = new UnparsedTexts()
  private readonly routes: RouteChecks
  /** A field, because the modes hold their observers weakly. */
  private readonly forgetInBypass = (): void => {
    if (!this.active) this.history.clear()
  }

  constructor(
    readonly context: GuardContext,
    public options: WatchOptions,
  ) {
    this.routes = new RouteChecks(context)
    context.modes.observe(this.forgetInBypass)
  }

  get active(): boolean {
    return this.context.modes.of(GLOBAL) !== 'bypass'
  }

  /** In some versions of Node, collecting a clone cancels the body of the original. */
  get mayClone(): boolean {
    return this.options.host === 'browser'
  }

  replied(request: SentRequest, head: ReplyHead): BodyObserver | undefined {
    const url = absoluteUrl(request.url)
    const hasBody = request.method !== 'HEAD' && !STATUSES_WITHOUT_BODY.includes(head.status)
    if (!hasBody || !url.protocol.startsWith('http') || TOOLING_PATH.test(url.pathname))
      return undefined
    const source = requestSource(request.method, url, head.status)
    const audience: ReplyAudience = this.options.origins ? { history: this.history } : {}
    if (this.options.replies && isJsonType(head.contentType)) {
      audience.check = this.routes.checkFor({ request, head, source }, this.options.proxies)
      if (!audience.check) audience.gap = this.gapFor(source, head)
    }
    const isWanted = audience.history ?? audience.check ?? audience.gap
    return isWanted && new Reply(source, audience, this.unparsed)
  }

  received(text: string, getSource: () => Source): void {
    if (!this.options.origins || !History.takes(text)) return
    const source = getSource()
    this.unparsed.add({
      text,
      label: source.label,
      // Not before: persisting libraries read a key only to compare it with what they will write.
      onParsed: (value) => this.history.keep(source, text)?.noteParsed(value),
    })
  }

  parsed(text: string, value: unknown, options: { revived: boolean }): void {
    this.unparsed.take(text)?.onParsed(value, options)
  }

  /** A request that has failed is checked by no type, and is not expected to be. */
  private gapFor({ label }: Source, { status }: ReplyHead): PossibleGap | undefined {
    const { modes, replies, reporter } = this.context
    const counts = status < 300 && modes.of('replies') !== 'bypass'
    return counts ? new PossibleGap(replies, maskText(label, reporter.masking)) : undefined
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

  originTracking.find = options.origins
    ? (location) => findOrigin(location, incoming.history, incoming.searchBudget)
    : undefined
  if (!options.origins) incoming.history.clear()

  patchFetch()
  patchJsonParse()
  patchXhr()
  if (options.origins) {
    patchStorage()
    patchSockets()
  }
}
