// A client such as `useFetch` hands back a ref, and fills it again and again.
import { isObjectLike } from '../../schema/kinds.js'
import { isLazyRef, isRef, peekRef, toRaw } from '../../schema/reactive.js'

const MAX_MEMBERS = 60

/** By ref, who observes it. A shared composable hands the same ref to each of its callers. */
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

/**
 * Tells `take` of each new value that the app reads from the ref. A watcher of ours would run a
 * computed that the app has not read, so the app's own reads are all that we go by.
 */
export function observeRef(given: object, observer: object, take: (value: unknown) => void): void {
  const ref = toRaw(given)
  const { get, set } = accessorOf(ref) ?? {}
  const known = observers.get(ref) ?? new WeakSet()
  if (!get || known.has(observer)) return
  observers.set(ref, known.add(observer))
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
