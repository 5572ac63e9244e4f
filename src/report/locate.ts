import { isObjectLike } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { readMember, toRaw } from '../schema/reactive.js'
import { keyedMembers } from '../validate/runtime.js'

/** A container on the way to a bad value, and the key by which the way leaves it. */
export interface Step {
  /** Never a Vue proxy, so that one object has one identity. */
  container: object
  key: Key
}

/** Where an issue is in the live data. The same object may be met again under another path. */
export interface Location {
  /** Outermost first. Empty if the checked value is bad as a whole. */
  steps: Step[]
  /** What is at the end of the steps: `undefined` for a missing key. */
  value: unknown
}

/**
 * Returns a function that follows a path from `root`. That gives nothing if the path leads nowhere,
 * as another library's may. Maps and Sets are indexed once, however many issues they hold.
 */
export function locator(root: unknown): (path: Key[]) => Location | undefined {
  let indexed: Map<object, Map<Key, unknown>> | undefined

  function memberOf(container: object, key: Key): unknown {
    if (!(container instanceof Map || container instanceof Set)) return readMember(container, key)
    indexed ??= new Map()
    const members = indexed.get(container) ?? keyedMembers(container)
    indexed.set(container, members)
    return toRaw(members.get(key))
  }

  return (path) => {
    const steps: Step[] = []
    try {
      let value = toRaw(root)
      for (const key of path) {
        if (!isObjectLike(value)) return undefined
        steps.push({ container: value, key })
        value = memberOf(value, key)
      }
      return { steps, value }
    } catch {
      // A getter on the way has thrown.
      return undefined
    }
  }
}
