import { isThenable } from '../schema/kinds.js'
import { toRaw } from '../schema/reactive.js'

/**
 * Only a native promise can be checked, since checking means handing back one derived from it. A
 * subclass may keep state that the derived one would lack, so it counts as any other thenable.
 */
export function classifyThenable(value: unknown): 'native' | 'other' | undefined {
  try {
    const raw = toRaw(value)
    if (!isThenable(raw)) return undefined
    return Symbol.toStringTag in raw && raw.constructor.name === 'Promise' ? 'native' : 'other'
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
