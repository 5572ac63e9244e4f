// Finds the JSON text that a request is given. A body that is no string, such as a form, a file or a
// stream, is never touched, and no getter or iterator of the app's is run.
import { isObjectLike, tagOf } from '../../schema/kinds.js'
import { isJsonType } from '../routes/responses.js'
import { patchFunction, patchState, safely, textOf, type SentRequest } from './patch.js'

export type SentBody = Pick<SentRequest, 'body' | 'contentType'>

/** Stands for what only the app's own getter could tell. */
export const HIDDEN = Symbol()

export const isRequest = (value: unknown): value is Request => tagOf(value) === 'Request'

/** A member of the options of `fetch`. */
export function optionOf(options: unknown, key: string): unknown {
  for (let holder = options; isObjectLike(holder); holder = Object.getPrototypeOf(holder)) {
    const property = Object.getOwnPropertyDescriptor(holder, key)
    if (property?.get) return HIDDEN
    if (property?.value !== undefined) return property.value
  }
  return undefined
}

export function sentBody(body: unknown, contentType: string | null = null): SentBody {
  if (body === undefined || body === null) return { body: null }
  return typeof body === 'string' && isJsonType(contentType) ? { body, contentType } : {}
}

function contentTypeIn(headers: unknown): string | undefined {
  if (tagOf(headers) === 'Headers') return (headers as Headers).get('content-type') ?? undefined
  if (!isObjectLike(headers)) return undefined
  for (const key of Object.keys(headers)) {
    const member = optionOf(headers, key)
    const [name, value] = Array.isArray(member) ? member : [key, member]
    if (textOf(name)?.toLowerCase() === 'content-type') return textOf(value)
  }
  return undefined
}

/** The body that `fetch` or `new Request` is given: a string, `null` for none, or else `HIDDEN`. */
function bodyIn([input, init]: unknown[]): unknown {
  const { requestBodies } = patchState()
  const ofRequest = (request: Request): unknown =>
    requestBodies?.has(request) ? requestBodies.get(request) : HIDDEN
  const body = isRequest(init) ? ofRequest(init) : optionOf(init, 'body')
  const given = body ?? (isRequest(input) ? ofRequest(input) : null)
  return given === null || typeof given === 'string' ? given : HIDDEN
}

export function bodyOfFetch(args: unknown[]): SentBody {
  const [input, init] = args
  const own = isRequest(init) ? init.headers : optionOf(init, 'headers')
  return sentBody(bodyIn(args), contentTypeIn(own ?? (isRequest(input) && input.headers)))
}

/** A `Request` gives its body only as a stream, so the text is noted as the request is made. */
export function patchRequest(): void {
  if (typeof Request !== 'function') return
  const state = patchState()
  const bodies = (state.requestBodies ??= new WeakMap())
  const { prototype } = Request
  const isOwnConstructor = prototype.constructor === Request
  patchFunction(globalThis, 'Request', {
    construct(Original, args, newTarget) {
      const request = Reflect.construct(Original, args, newTarget) as Request
      safely(() => {
        bodies.set(request, bodyIn(args))
        if (state.isSending || state.forwarded?.has(args[0] as object))
          state.forwarded?.add(request)
      })
      return request
    },
  })
  if (isOwnConstructor) Reflect.defineProperty(prototype, 'constructor', { value: Request })
  state.forwarded ??= new WeakSet()
  patchFunction(prototype, 'clone', {
    apply(clone, request: Request) {
      const copy = clone.call(request) as Request
      if (bodies.has(request)) bodies.set(copy, bodies.get(request))
      if (state.forwarded?.has(request)) state.forwarded.add(copy)
      return copy
    },
  })
}
