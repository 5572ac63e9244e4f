// Sees a body at the moment that the app reads it. So it is parsed once, and a check sees the very
// objects that the app gets, before the app does.
import { classifyThenable, observePromise } from '../../guard/promises.js'
import { capture } from '../../report/stack.js'
import { bodyOfFetch, HIDDEN, isRequest, optionOf } from './bodies.js'
import {
  activeObserver,
  isGetterPatched,
  later,
  parseQuietly,
  patchFunction,
  patchGetter,
  patchState,
  safely,
  textOf,
  urlAsSent,
  type Native,
  type SentRequest,
  type WatchedResponse,
} from './patch.js'

/** How long the app has to begin reading a body. It may be waiting for other requests first. */
const UNREAD_AFTER_MS = 1000
/** How long we read a clone. A body that takes longer may be endless, and would fill the memory. */
const CLONE_FOR_MS = 5000
/** Up to this length, writing a parsed body back into text takes about a millisecond. */
const SHORT_BODY_BYTES = 200_000

/** Nothing, if it would take a second run of the app's own getter or `toString` to tell. */
function methodOf([input, init]: unknown[]): string | undefined {
  if (isRequest(init)) return init.method
  const method = optionOf(init, 'method')
  if (method === HIDDEN) return undefined
  if (method !== undefined) return textOf(method)?.toUpperCase()
  return isRequest(input) ? input.method.toUpperCase() : 'GET'
}

function urlOf([input]: unknown[]): string | undefined {
  return isRequest(input) ? input.url : urlAsSent(input)
}

function watch(response: Response, request: SentRequest): WatchedResponse | undefined {
  const { status, headers, redirected, url } = response
  const body = activeObserver()?.replied(request, {
    status,
    contentType: headers.get('content-type'),
    isEmpty: headers.get('content-length') === '0',
    redirectedTo: redirected ? url : undefined,
  })
  if (!body) return undefined
  const watched: WatchedResponse = { body, use: 'none' }
  patchState().responses.set(response, watched)
  return watched
}

/** A connection stays open for as long as any clone is read, so the reading can be dropped. */
async function readClone(
  response: Response,
  watched: WatchedResponse,
): Promise<string | undefined> {
  const clone = response.clone()
  // Or our patches would take this reading for the app's own.
  patchState().responses.delete(clone)
  const reader = clone.body!.getReader()
  let isDropped = false
  const drop = (): void => {
    isDropped = true
    reader.cancel().catch(() => {})
  }
  watched.dropClone = drop
  later(drop, CLONE_FOR_MS)

  const decoder = new TextDecoder()
  let text = ''
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read())
    text += decoder.decode(chunk.value, { stream: true })
  return isDropped ? undefined : text + decoder.decode()
}

/** Cloning replaces a response's stream, so it is done only if the app has never asked for that. */
function lookAtUnread(response: Response, watched: WatchedResponse): void {
  const { body, use } = watched
  if (use === 'text') return
  const isUntouched =
    use === 'none' && !response.bodyUsed && isGetterPatched(Response.prototype, 'body')
  if (!isUntouched || !activeObserver()?.mayClone || !body.wantsBody) {
    body.notRead()
    return
  }
  readClone(response, watched)
    .then((text) => body.notRead(text))
    .catch(() => {
      // The request was aborted or has failed, which is no violation.
    })
}

/** Leaves the app the promise that it would have had. Another library's thenable is not looked into. */
function onResult<T>(promise: unknown, observe: (value: T) => void): void {
  if (classifyThenable(promise) !== 'native') return
  observePromise(promise as Promise<T>, (value) => safely(() => observe(value)))
}

function callFetch(fetch: Native, self: unknown, args: unknown[]): unknown {
  const state = patchState()
  const { isSending } = state
  // Such a request is refused, and never leaves.
  const isUsed = safely(() => isRequest(args[0]) && args[0].bodyUsed)
  let promise: unknown
  try {
    state.isSending = true
    promise = Reflect.apply(fetch, self, args)
  } finally {
    state.isSending = isSending
  }
  const observer = activeObserver()
  if (!observer) return promise
  safely(() => {
    const [method, url, callSite] = [methodOf(args), urlOf(args), capture(callFetch)]
    const isNew = !isSending && !isUsed && !state.forwarded?.has(args[0] as object)
    const sent =
      url !== undefined && isNew && observer.watchesRequests
        ? safely(() => ({ method, url, callSite, ...bodyOfFetch(args) }))
        : undefined
    if (sent) safely(() => observer.sent(sent))
    onResult(promise, (response: Response) => {
      // Another library's wrapper may stand between two of ours.
      if (state.responses.has(response)) return
      const watched = watch(response, sent ?? { method, url: url ?? response.url, callSite })
      if (watched) later(() => lookAtUnread(response, watched), UNREAD_AFTER_MS)
    })
  })
  return promise
}

/** Notes that the app reads the response. Gives nothing if the call is to be left as it is. */
function beginReading(response: Response): WatchedResponse | undefined {
  if (!activeObserver() || response.bodyUsed) return undefined
  // A response from a cache, or from a mock that has replaced `fetch`, still knows its URL.
  const watched =
    patchState().responses.get(response) ??
    (response.url ? watch(response, { url: response.url }) : undefined)
  if (!watched || (watched.use === 'stream' && response.body?.locked)) return undefined
  watched.use = 'text'
  return watched
}

/**
 * Origins keep a reply's text, which shows what was sent after the app has changed the objects. The
 * host's `json()` does not give it up, and to write a long body back adds a third to the request's time.
 */
function needsOwnParse({ headers }: Response, { body }: WatchedResponse): boolean {
  return body.keepsText && Number(headers.get('content-length') ?? Infinity) > SHORT_BODY_BYTES
}

/** In Node they are written in JavaScript, and so cannot be told from a library's. */
function isHosts(...methods: object[]): boolean {
  return methods.every((method) => String(method).includes('[native code]'))
}

function patchResponse(prototype: Response): void {
  const { responses } = patchState()
  const readText = prototype.text

  patchFunction(prototype, 'text', {
    apply(text, response: Response, args) {
      const watched = safely(() => beginReading(response))
      const promise: unknown = Reflect.apply(text, response, args)
      if (watched) onResult(promise, (result: string) => watched.body.readAsText(result))
      return promise
    },
  })
  patchFunction(prototype, 'json', {
    apply(json, response: Response, args) {
      const watched = safely(() => beginReading(response))
      // What another library has put in place of the host's method must run, and give its own result.
      if (watched && safely(() => needsOwnParse(response, watched) && isHosts(json, readText))) {
        return readText.call(response).then((text) => {
          const value = parseQuietly(text)
          // The host's own method words the error, so that the app gets the one that it always got.
          if (value === undefined) return json.call(new Response(text))
          safely(() => watched.body.readAsJson(value, () => text))
          return value
        })
      }
      const promise: unknown = Reflect.apply(json, response, args)
      if (watched)
        onResult(promise, (value) => watched.body.readAsJson(value, () => JSON.stringify(value)))
      return promise
    },
  })
  patchFunction(prototype, 'clone', {
    apply(clone, response: Response) {
      const copy = clone.call(response) as Response
      const watched = responses.get(response)
      if (watched) responses.set(copy, watched)
      return copy
    },
  })
  patchGetter(prototype, 'body', (response) => {
    const watched = responses.get(response)
    if (watched?.use === 'none') watched.use = 'stream'
    watched?.dropClone?.()
  })
}

export function patchFetch(): void {
  patchFunction(globalThis, 'fetch', { apply: callFetch })
  if (typeof Response === 'function') patchResponse(Response.prototype)
}
