import { capture } from '../../report/stack.js'
import { absoluteUrl } from '../source.js'
import {
  activeObserver,
  patchFunction,
  patchGetter,
  patchState,
  safely,
  type BodyObserver,
  type Native,
  type SentRequest,
} from './patch.js'

/** A key on the object, not a WeakMap: MSW hands out a proxy, and calls `open` on its target. */
const REQUEST = /* @__PURE__ */ Symbol.for('storeguard.request')

type OpenedXhr = XMLHttpRequest & { [REQUEST]?: SentRequest }

function setRequest(xhr: OpenedXhr, value: SentRequest | undefined): void {
  Object.defineProperty(xhr, REQUEST, { value, configurable: true })
}

function callOpen(open: Native, xhr: OpenedXhr, args: unknown[]): unknown {
  // First, because opening again ends the request before.
  const result = Reflect.apply(open, xhr, args)
  safely(() => {
    const method = String(args[0]).toUpperCase()
    const request = activeObserver() && {
      method,
      url: String(args[1]),
      callSite: capture(callOpen),
    }
    setRequest(xhr, request)
    patchState().jsonReplies.delete(xhr)
  })
  return result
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

/** Chromium parses anew on each read of `response`, so it is the app's own read that must be seen. */
function awaitJson(xhr: XMLHttpRequest, body: BodyObserver): void {
  // A mock's own getter hides our patch.
  if (Object.hasOwn(xhr, 'response')) noteJson(body, xhr.response)
  else patchState().jsonReplies.set(xhr, body)
}

function onStateChange(xhr: OpenedXhr): void {
  const request = xhr[REQUEST]
  // The status is 0 after an abort or a network error.
  if (!request || xhr.readyState !== xhr.DONE || xhr.status === 0) return
  setRequest(xhr, undefined)
  const body = activeObserver()?.replied(request, {
    status: xhr.status,
    contentType: xhr.getResponseHeader('content-type'),
    redirectedTo: redirectOf(xhr, request),
  })
  if (!body) return
  if (xhr.responseType === '' || xhr.responseType === 'text') {
    body.readAsText(xhr.responseText)
  } else if (xhr.responseType === 'json') {
    awaitJson(xhr, body)
  } else {
    body.notRead()
  }
}

export function patchXhr(): void {
  patchFunction(globalThis.XMLHttpRequest?.prototype, 'open', { apply: callOpen })
  patchGetter(globalThis.XMLHttpRequest?.prototype, 'response', (xhr, value) => {
    if (activeObserver()) noteJson(patchState().jsonReplies.get(xhr), value)
  })
  patchFunction(globalThis, 'XMLHttpRequest', {
    construct(Xhr, args, newTarget) {
      const xhr = Reflect.construct(Xhr, args, newTarget) as OpenedXhr
      // Listeners run in the order in which they were added, so this one is ahead of the app's.
      safely(() => xhr.addEventListener('readystatechange', () => safely(() => onStateChange(xhr))))
      return xhr
    },
  })
}
