// Reads and compares the app's live data and freshly parsed JSON alike.
import type { Key } from '../../schema/node.js'
import { isPlainObject, readMember } from '../../schema/reactive.js'
import type { Step } from '../../report/locate.js'

/** An array or a plain object: all that JSON can hold other values in. */
export function isContainer(value: unknown): value is object {
  return Array.isArray(value) || isPlainObject(value)
}

export function keysOf(container: object): Key[] {
  return Array.isArray(container) ? [...container.keys()] : Object.keys(container)
}

/** `undefined` for an inherited member, such as `constructor`. */
export function memberOf(container: object, key: Key): unknown {
  return Object.hasOwn(container, key) ? readMember(container, key) : undefined
}

/** It ends on a cyclic `live` value, because `received` has no cycles. */
export function isEqual(live: unknown, received: unknown): boolean {
  if (!isContainer(live) || !isContainer(received)) return live === received
  if (Array.isArray(live) !== Array.isArray(received)) return false
  const keys = keysOf(received)
  return (
    keys.length === keysOf(live).length &&
    keys.every((key) => isEqual(memberOf(live, key), memberOf(received, key)))
  )
}

/**
 * Visits the containers in `root`, with the steps that lead to each, until `visit` returns true.
 * The list of steps is reused, so a visitor that keeps it must copy it.
 *
 * @param seen Needed for live data, in which the app may have made cycles.
 */
export function walk(
  root: object,
  visit: (container: object, steps: Step[]) => boolean | void,
  seen?: Set<object>,
): void {
  const steps: Step[] = []
  function enter(container: object): boolean {
    if (seen?.has(container)) return false
    seen?.add(container)
    if (visit(container, steps)) return true
    for (const key of keysOf(container)) {
      const member = readMember(container, key)
      if (!isContainer(member)) continue
      steps.push({ container, key })
      if (enter(member)) return true
      steps.pop()
    }
    return false
  }
  enter(root)
}
