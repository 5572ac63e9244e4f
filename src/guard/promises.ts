import { isThenable } from '../schema/kinds.js'
import { toRaw } from '../schema/reactive.js'

function classOf(object: object): { name: string } {
  return Object.getPrototypeOf(object).constructor
}

/**
 * Only a native promise can be checked. Calling `then` on another library's thenable may send its
 * request a second time, and a subclass may keep state that a derived promise would lack.
 */
export function classifyThenable(value: unknown): 'native' | 'other' | undefined {
  try {
    const raw = toRaw(value)
    if (!isThenable(raw)) return undefined
    // Not its own `constructor`, which `observePromise` takes a read of for a subscription.
    const isNative = Symbol.toStringTag in raw && classOf(raw).name === 'Promise'
    return isNative ? 'native' : 'other'
  } catch {
    return undefined
  }
}

/**
 * A promise that resolves as the given one does, after `inspect` has seen the value, and rejects if
 * `inspect` throws. It has the original's own properties, such as an `abort` method.
 */
export function inspectResult<T>(promise: Promise<T>, inspect: (value: T) => void): Promise<T> {
  const derived = promise.then((value) => {
    inspect(value)
    return value
  })
  for (const key of Reflect.ownKeys(promise)) {
    // Node's async hooks keep their own marks on each promise.
    if (Object.hasOwn(derived, key)) continue
    Object.defineProperty(derived, key, Object.getOwnPropertyDescriptor(promise, key)!)
  }
  return derived
}

/**
 * Lets `observe` see what a native promise resolves to, just before the app does. Unlike
 * `inspectResult`, it leaves the app the very same promise. `observe` must not throw.
 *
 * A subscription of ours would mark a rejection as handled, and hide one that the app has forgotten.
 * So we subscribe only when the app does. The language reads a promise's `constructor` for each
 * `await` and `then`, and a getter under that name tells us. A promise that nobody subscribes to is
 * never observed.
 *
 * `Promise.resolve(promise)` reads the `constructor` too, and cannot be told from an `await`. If the
 * app then forgets that promise, its rejection goes unnoticed.
 */
export function observePromise<T>(promise: Promise<T>, observe: (value: T) => void): void {
  const earlier = Object.getOwnPropertyDescriptor(promise, 'constructor')
  // A test may spy on it, or the app may have set it. That stays as it is.
  if (earlier && !earlier.get) return
  // It does not throw for a frozen promise, which then goes unobserved.
  Reflect.defineProperty(promise, 'constructor', {
    configurable: true,
    get(): unknown {
      // Another observer's getter subscribes first, and takes this one off too.
      if (earlier?.get) earlier.get.call(promise)
      // The app may have frozen the promise since. `then` would then read this getter without end.
      if (Reflect.deleteProperty(promise, 'constructor')) promise.then(observe, () => {})
      return classOf(promise)
    },
    // As without us, an assignment makes a plain property.
    set(value: unknown): void {
      const plain = { value, writable: true, enumerable: true, configurable: true }
      Reflect.defineProperty(promise, 'constructor', plain)
    },
  })
}
