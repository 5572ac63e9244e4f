import { isObjectLike } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { toRaw } from '../schema/reactive.js'

/** How many envelopes a client may put around a body, or take off it: `response.data.data`. */
const MAX_DEPTH = 2
/** An envelope has few members. An object with more is data. */
const MAX_MEMBERS = 30
const MAX_OBJECTS = 60

export interface EnvelopePart {
  object: object
  path: Key[]
}

function keysOf(object: object): Key[] {
  if (Array.isArray(object)) return object.length > MAX_MEMBERS ? [] : [...object.keys()]
  const keys = Object.keys(object)
  return keys.length > MAX_MEMBERS ? [] : keys
}

/** The value and the objects just inside it, outermost first. No getter is run. */
export function unwrapEnvelope(value: unknown, maxDepth = MAX_DEPTH): EnvelopePart[] {
  if (!isObjectLike(value)) return []
  const parts: EnvelopePart[] = [{ object: toRaw(value), path: [] }]
  // The loop comes to the parts that it adds, too.
  for (const { object, path } of parts) {
    if (path.length === maxDepth || parts.length >= MAX_OBJECTS) break
    for (const key of keysOf(object)) {
      const member: unknown = Object.getOwnPropertyDescriptor(object, key)?.value
      if (isObjectLike(member)) parts.push({ object: toRaw(member), path: [...path, key] })
    }
  }
  return parts
}
