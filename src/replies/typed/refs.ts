// A client such as `useFetch` hands back a ref, and fills it again and again.
import { isObjectLike } from '../../schema/kinds.js'
import { isLazyRef, isRef, peekRef, toRaw } from '../../schema/reactive.js'

const MAX_MEMBERS = 60

/** By ref or its holder, who observes it. A shared composable hands the same ref to each of its callers. */
const observers = /* @__PURE__ */ new WeakMap<object, WeakSet<object>>()

/** An own data member. No getter is run. */
export function dataAt(value: unknown, key: string): unknown {
  return isObjectLike(value) ? Object.getOwnPropertyDescriptor(toRaw(value), key)?.value : undefined
}

/** Whether the value is a ref, or has one as a member. */
export function hasRefs(value: unknown): boolean {
  if (!isObjectLike(value) || Array.isArray(value)) return false
  const keys = Object.keys(toRaw(value))
  return (
    isRef(value) || (keys.length <= MAX_MEMBERS && keys.some((key) => isRef(dataAt(value, key))))
  )
}

function accessorOf(ref: object): PropertyDescriptor | undefined {
  for (let holder: object | null = ref; holder; holder = Reflect.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, 'value')
    if (descriptor) return descriptor
  }
  return undefined
}

/** False if the observer has asked for this object before. */
function addObserver(observed: object, observer: object): boolean {
  const known = observers.get(observed) ?? new WeakSet()
  if (known.has(observer)) return false
  observers.set(observed, known.add(observer))
  return true
}

/**
 * A client may hand out its refs by getters, to learn which of them the app uses. So this too goes by
 * the app's own read, and tells of the ref that it gives.
 *
 * @param prepare Gives the listener. It is called only if there is such a getter.
 */
export function observeRefGetter(
  value: unknown,
  key: string,
  observer: object,
  prepare: () => (ref: object) => void,
): void {
  if (!isObjectLike(value)) return
  const holder = toRaw(value)
  const descriptor = Object.getOwnPropertyDescriptor(holder, key)
  const get = descriptor?.get
  if (!get || !descriptor.configurable || !addObserver(holder, observer)) return
  let take: ((ref: object) => void) | undefined = prepare()
  Reflect.defineProperty(holder, key, {
    get(): unknown {
      const member: unknown = get.call(this)
      if (isRef(member)) take?.(member as object)
      take = undefined
      return member
    },
  })
}

/**
 * Tells `take` of each new value that the app reads from the ref. A watcher of ours would run a
 * computed that the app has not read, so the app's own reads are all that we go by.
 */
export function observeRef(given: object, observer: object, take: (value: unknown) => void): void {
  const ref = toRaw(given)
  const { get, set } = accessorOf(ref) ?? {}
  if (!get || !addObserver(ref, observer)) return
  let latest: unknown
  function notice(value: unknown): void {
    if (Object.is(toRaw(value), latest)) return
    latest = toRaw(value)
    // It is empty until a request has succeeded.
    if (value !== undefined && value !== null) take(latest)
  }
  Reflect.defineProperty(ref, 'value', {
    configurable: true,
    set,
    get(): unknown {
      const value: unknown = get.call(this)
      notice(value)
      return value
    },
  })
  notice(isLazyRef(ref) ? (ref as { _value?: unknown })._value : peekRef(ref))
}
