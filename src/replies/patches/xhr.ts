// The app's listeners may run ahead of ours. So a reply is seen when the app reads it, or else by our
// listener, whichever comes first.
import { capture } from '../../report/stack.js'
import { absoluteUrl } from '../source.js'
import { sentBody } from './bodies.js'
import {
  activeObserver,
  patchFunction,
  patchGetter,
  patchState,
  safely,
  textOf,
  urlAsSent,
  type BodyObserver,
  type Native,
  type SentRequest,
  type XhrExchange,
} from './patch.js'

/** MSW hands out a proxy of an XHR, and calls `open` on its target. Both have the same `upload`. */
function keyOf(xhr: XMLHttpRequest): object {
  return xhr.upload ?? xhr
}

function exchangeOf(xhr: XMLHttpRequest): XhrExchange | undefined {
  return patchState().exchanges.get(keyOf(xhr))
}

function callOpen(open: Native, xhr: XMLHttpRequest, args: unknown[]): unknown {
  // First, because opening again ends the request before.
  const result = Reflect.apply(open, xhr, args)
  safely(() => {
    const { exchanges } = patchState()
    if (!exchanges.has(keyOf(xhr))) listenTo(xhr)
    const url = activeObserver() && urlAsSent(args[1])
    const method = textOf(args[0])?.toUpperCase()
    const request = url === undefined ? undefined : { method, url, callSite: capture(callOpen) }
    exchanges.set(keyOf(xhr), { request })
  })
  return result
}

function listenTo(xhr: XMLHttpRequest): void {
  xhr.addEventListener('readystatechange', () => safely(() => noteReply(xhr)))
}

/** XHR does not tell of a redirect, other than by the URL at which it has ended. */
function redirectOf({ responseURL }: XMLHttpRequest, { url }: SentRequest): string | undefined {
  if (!responseURL) return undefined
  const asked = absoluteUrl(url)
  const ended = new URL(responseURL)
  return asked.host === ended.host && asked.pathname === ended.pathname ? undefined : responseURL
}

function noteJson(body: BodyObserver | undefined, value: unknown): void {
  // `null` also stands for a body that is empty or no JSON.
  if (value !== null) body?.readAsJson(value, () => JSON.stringify(value))
}

/** Does nothing before the reply has come, or a second time. */
function noteReply(xhr: XMLHttpRequest): void {
  const exchange = exchangeOf(xhr)
  const request = exchange?.request
  // The status is 0 after an abort or a network error.
  if (!request || xhr.readyState !== xhr.DONE || xhr.status === 0) return
  exchange.request = undefined
  const body = activeObserver()?.replied(request, {
    status: xhr.status,
    contentType: xhr.getResponseHeader('content-type'),
    redirectedTo: redirectOf(xhr, request),
  })
  if (!body) return
  if (xhr.responseType === '' || xhr.responseType === 'text') body.readAsText(xhr.responseText)
  else if (xhr.responseType !== 'json') body.notRead()
  // A mock's own getter hides our patch.
  else if (Object.hasOwn(xhr, 'response')) noteJson(body, xhr.response)
  // Chromium parses anew on each read of `response`, so it is the app's own read that must be seen.
  else exchange.jsonBody = body
}

function callSetHeader(set: Native, xhr: XMLHttpRequest, args: unknown[]): unknown {
  const result = Reflect.apply(set, xhr, args)
  safely(() => {
    const exchange = exchangeOf(xhr)
    if (exchange && textOf(args[0])?.toLowerCase() === 'content-type')
      exchange.contentType = textOf(args[1])
  })
  return result
}

function callSend(send: Native, xhr: XMLHttpRequest, args: unknown[]): unknown {
  // First, because a synchronous request has its reply before `send` returns.
  safely(() => {
    const { request, contentType } = exchangeOf(xhr) ?? {}
    const observer = activeObserver()
    if (!request || !observer?.watchesRequests) return
    const hasBody = request.method !== 'GET' && request.method !== 'HEAD'
    observer.sent(Object.assign(request, sentBody(hasBody ? args[0] : null, contentType)))
  })
  return Reflect.apply(send, xhr, args)
}

export function patchXhrSending(): void {
  const prototype = globalThis.XMLHttpRequest?.prototype as XMLHttpRequest | undefined
  patchFunction(prototype, 'setRequestHeader', { apply: callSetHeader })
  patchFunction(prototype, 'send', { apply: callSend })
}

export function patchXhr(): void {
  const Xhr = globalThis.XMLHttpRequest as typeof XMLHttpRequest | undefined
  if (!Xhr?.prototype) return
  patchFunction(Xhr.prototype, 'open', { apply: callOpen })
  patchGetter(Xhr.prototype, 'responseText', noteReply)
  patchGetter(Xhr.prototype, 'response', (xhr, value) => {
    noteReply(xhr)
    if (activeObserver()) noteJson(exchangeOf(xhr)?.jsonBody, value)
  })
  // The class itself keeps its identity. Only a stand-in such as MSW's is wrapped, since that has
  // getters of its own, and calls only the listeners that were added through it.
  if (Xhr.prototype.constructor === Xhr) return
  patchFunction(globalThis, 'XMLHttpRequest', {
    construct(StandIn, args, newTarget) {
      const xhr = Reflect.construct(StandIn, args, newTarget) as XMLHttpRequest
      safely(() => listenTo(xhr))
      return xhr
    },
  })
}
