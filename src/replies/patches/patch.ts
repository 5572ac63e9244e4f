// What the patches of the global objects have in common. They only tell an observer what they see.
import type { CallSite } from '../../report/stack.js'
import { isObjectLike, tagOf } from '../../schema/kinds.js'
import type { Source } from '../source.js'
import { absoluteUrl } from '../source.js'

/** A request as the app has sent it. */
export interface SentRequest {
  /** In capitals. Unknown for a response that did not come through our `fetch`. */
  method?: string
  url: string
  callSite?: CallSite
  /** Its text, if it is JSON. `null` if there is no body at all. Only the `requests` option looks for it. */
  body?: string | null
  contentType?: string
}

/** What is known of a reply before its body has been read. */
export interface ReplyHead {
  status: number
  contentType: string | null
  /** Its `Content-Length` is 0. */
  isEmpty?: boolean
  /** Where the request ended, if it was redirected. */
  redirectedTo?: string
}

/** Follows the body of one reply on its way into the app. */
export interface BodyObserver {
  /** Whether it is of use to read the body, should the app not do so. */
  readonly wantsBody: boolean
  /** Whether the body's text is kept, so that `readAsJson` will ask for it. */
  readonly keepsText: boolean
  /** The app is handed the body as text, and may parse it next. */
  readAsText(text: string): void
  /** The app is handed the parsed body. `getText` must be called at once or never. */
  readAsJson(value: unknown, getText: () => string): void
  /** The app has left the body alone, or taken it as a stream. `copy` is its text, if we have it. */
  notRead(copy?: string): void
}

/** How a text from storage or a socket has come. */
export interface TextDetails {
  /** That of a socket's message. */
  event?: object
  /** The app has not asked for it by name: it gets all cookies at once. */
  isUnasked?: boolean
}

export interface IncomingDataObserver {
  /** While this is false, the patches only pass their calls on. */
  readonly active: boolean
  /** Whether a response may be cloned to see a body that the app does not read. */
  readonly mayClone: boolean
  /** Whether `sent` is to be called. */
  readonly watchesRequests: boolean
  /** The request has just left. `replied` will be given the same object. */
  sent(request: SentRequest): void
  replied(request: SentRequest, head: ReplyHead): BodyObserver | undefined
  /** The app is handed a text from storage or a socket. */
  received(text: string, getSource: () => Source, details?: TextDetails): void
  /** `JSON.parse` has made `value` of `text`. If `revived`, a reviver may have changed it. */
  parsed(text: string, value: unknown, options: { revived: boolean }): void
}

/** A response of `fetch` or a clone of it, and whether the app has begun to read it. */
export interface WatchedResponse {
  body: BodyObserver
  use: 'none' | 'stream' | 'text'
  /** Cancels our own reading of a clone, if that is under way. */
  dropClone?(): void
}

/** What an XHR has been opened for. */
export interface XhrExchange {
  /** Until its reply has come. */
  request?: SentRequest
  contentType?: string
  /** From then on, if the `responseType` is `'json'`. */
  jsonBody?: BodyObserver
}

/**
 * Patches outlive this module: a test runner or a dev server may run it again, with a new `_t`.
 * So their state is kept on the global object, and the newest observer takes over.
 */
interface PatchState {
  observer?: IncomingDataObserver
  patched: WeakSet<object>
  responses: WeakMap<object, WatchedResponse>
  exchanges: WeakMap<object, XhrExchange>
  /** By `Request`, the body that it was made with. */
  requestBodies?: WeakMap<object, unknown>
  /** True during a call of `fetch`. A library's wrapper may stand between two of ours, as MSW's does. */
  isSending?: boolean
  /** The `Request`s that such a wrapper has made of one that we have seen. */
  forwarded?: WeakSet<object>
  /** As they were before our patch, and before any fake timers. */
  parse: typeof JSON.parse
  setTimeout: typeof setTimeout
}

const STATE = /* @__PURE__ */ Symbol.for('storeguard.patches')

export function patchState(): PatchState {
  const holder = globalThis as { [STATE]?: PatchState }
  holder[STATE] ??= {
    patched: new WeakSet(),
    responses: new WeakMap(),
    exchanges: new WeakMap(),
    parse: JSON.parse,
    setTimeout: setTimeout.bind(globalThis) as typeof setTimeout,
  }
  return holder[STATE]
}

export function activeObserver(): IncomingDataObserver | undefined {
  const { observer } = patchState()
  return observer?.active ? observer : undefined
}

/** Runs our part of a patched call. Whatever goes wrong there, the app's call must not fail. */
export function safely<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

/** Runs `work` in a later task, without keeping Node alive for it. */
export function later(work: () => void, ms = 0): void {
  const timer: unknown = patchState().setTimeout(() => safely(work), ms)
  ;(timer as { unref?(): void }).unref?.()
}

/** The JSON in `text`, parsed without any observer hearing of it. `undefined` if it is no JSON. */
export function parseQuietly(text: string): unknown {
  return safely(() => patchState().parse(text) as unknown)
}

/** An argument as the host has read it. Nothing, if that takes the app's own `toString`. */
export function textOf(argument: unknown): string | undefined {
  if (!isObjectLike(argument)) return typeof argument === 'function' ? undefined : String(argument)
  return tagOf(argument) === 'URL' ? (argument.href as string) : undefined
}

export type Native = (...args: unknown[]) => unknown

/** A proxy, so that the function keeps its name, length, properties and source text. */
function wrap(original: unknown, handler: ProxyHandler<Native>): Native | undefined {
  const { patched } = patchState()
  // A test's mock must stay the very function that the test has put there.
  if (typeof original !== 'function' || patched.has(original) || 'mock' in original)
    return undefined
  // A proxy's own source text has no name, and libraries such as Sentry look for that.
  function toString(this: unknown): string {
    return Function.prototype.toString.call(this === wrapped ? original : this)
  }
  const wrapped: Native = new Proxy(original as Native, {
    ...handler,
    get(target, key, receiver) {
      const value: unknown = Reflect.get(target, key, receiver)
      return value === Function.prototype.toString && !Object.hasOwn(target, key) ? toString : value
    },
  })
  patched.add(wrapped)
  return wrapped
}

/** Patches a function or a class, unless the host has none or it is patched already. */
export function patchFunction(
  owner: object | undefined,
  name: string,
  handler: ProxyHandler<Native>,
): void {
  const wrapped = owner && wrap(Reflect.get(owner, name), handler)
  if (!wrapped) return
  // A worker inherits its `fetch`.
  let holder: object | null = owner
  while (holder && !Object.hasOwn(holder, name)) holder = Reflect.getPrototypeOf(holder)
  if (Reflect.set(holder ?? owner, name, wrapped)) return
  // MSW may leave a global read-only. Neither way throws where the app has frozen the built-ins.
  Reflect.defineProperty(holder ?? owner, name, { value: wrapped })
}

/** False where the app has frozen the prototype, or has put a getter of its own there since. */
export function isGetterPatched(prototype: object, name: string): boolean {
  const get = Object.getOwnPropertyDescriptor(prototype, name)?.get
  return get !== undefined && patchState().patched.has(get)
}

/** Tells `onRead` of each value that a getter gives. */
export function patchGetter<T extends object>(
  prototype: T | undefined,
  name: string,
  onRead: (self: T, value: unknown) => void,
): void {
  const descriptor = prototype && Object.getOwnPropertyDescriptor(prototype, name)
  const get = wrap(descriptor?.get, {
    apply(original, self: T) {
      const value = original.call(self)
      safely(() => onRead(self, value))
      return value
    },
  })
  if (prototype && get) Reflect.defineProperty(prototype, name, { get })
}

/** The URL that a request is given, made absolute at once: the page may navigate before the reply. */
export function urlAsSent(given: unknown): string | undefined {
  const url = textOf(given)
  return url === undefined ? undefined : (safely(() => absoluteUrl(url).href) ?? url)
}
