// Sees a body at the moment that the app reads it. So it is parsed once, and a check sees the very
// objects that the app gets, before the app does.
import { classifyThenable, inspectResult } from '../../guard/promises.js'
import { capture } from '../../report/stack.js'
import { isObjectLike } from '../../schema/kinds.js'
import {
  activeObserver,
  later,
  parseQuietly,
  patchFunction,
  patchGetter,
  patchState,
  safely,
  type Native,
  type SentRequest,
  type WatchedResponse,
} from './patch.js'

/** How long the app has to begin reading a body. It may be waiting for other requests first. */
const UNREAD_AFTER_MS = 1000

function requestOf([input, init]: unknown[]): SentRequest {
  const isRequest = isObjectLike(input) && typeof input.url === 'string'
  const method = (init as RequestInit | undefined)?.method ?? (isRequest ? input.method : 'GET')
  return { method: String(method).toUpperCase(), url: String(isRequest ? input.url : input) }
}

function watch(response: Response, request: SentRequest): WatchedResponse | undefined {
  const { status, headers, redirected, url } = response
  if (headers.get('content-length') === '0') return undefined
  const body = activeObserver()?.replied(request, {
    status,
    contentType: headers.get('content-type'),
    redirectedTo: redirected ? url : undefined,
  })
  if (!body) return undefined
  const watched: WatchedResponse = { body, use: 'none' }
  patchState().responses.set(response, watched)
  return watched
}

/** Cloning replaces a response's stream, so it is done only if the app has never asked for that. */
function lookAtUnread(response: Response, { body, use }: WatchedResponse): void {
  if (use === 'text') return
  const canClone = use === 'none' && !response.bodyUsed && activeObserver()?.mayClone
  if (!canClone || !body.wantsBody) {
    body.notRead()
    return
  }
  // Read as a blob, since our patches would take `text()` for the app's own call.
  response
    .clone()
    .blob()
    .then((blob) => blob.text())
    .then((text) => body.notRead(text))
    .catch(() => {
      // The request was aborted or has failed, which is no violation.
    })
}

function callFetch(fetch: Native, self: unknown, args: unknown[]): unknown {
  const promise = Reflect.apply(fetch, self, args)
  if (!activeObserver() || classifyThenable(promise) !== 'native') return promise
  const request = safely(() => ({ ...requestOf(args), callSite: capture(callFetch) }))
  if (!request) return promise
  return inspectResult(promise as Promise<Response>, (response) =>
    safely(() => {
      // Another library's wrapper may stand between two of ours.
      if (patchState().responses.has(response)) return
      const watched = watch(response, request)
      if (watched) later(() => lookAtUnread(response, watched), UNREAD_AFTER_MS)
    }),
  )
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

function patchResponse(prototype: Response): void {
  const { responses } = patchState()
  const readText = prototype.text

  patchFunction(prototype, 'text', {
    apply(text, response: Response) {
      const watched = safely(() => beginReading(response))
      const promise = text.call(response) as Promise<string>
      if (!watched) return promise
      return inspectResult(promise, (result) => safely(() => watched.body.readAsText(result)))
    },
  })
  // Through the text, which is kept: it shows what was sent after the app has changed the objects.
  patchFunction(prototype, 'json', {
    apply(json, response: Response) {
      const watched = safely(() => beginReading(response))
      if (!watched) return json.call(response)
      return readText.call(response).then((text) => {
        const value = parseQuietly(text)
        // The host's own method words the error, so that the app gets the one that it always got.
        if (value === undefined) return json.call(new Response(text))
        safely(() => watched.body.readAsJson(value, () => text))
        return value
      })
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
  })
}

export function patchFetch(): void {
  patchFunction(globalThis, 'fetch', { apply: callFetch })
  if (typeof Response === 'function') patchResponse(Response.prototype)
}
