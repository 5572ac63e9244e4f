// Tells whether an object is a copy of one that came in, as a client's cache or the app's own spread
// makes them. It runs on values that are probably fine, so it compares only a sample.
import type { Key } from '../../schema/node.js'
import { toRaw } from '../../schema/reactive.js'
import type { Match } from '../delivery.js'
import { pointsFor } from '../origins/by-contents.js'
import { isContainer } from '../origins/json-data.js'

const MAX_DEPTH = 4
const SAMPLED_KEYS = 20
const SAMPLED_ROWS = 3
const MIN_POINTS = 2

interface Tally {
  /** Primitives that both have, and what those are worth. */
  equal: number
  points: number
  /** Members that the copy has under no name. */
  dropped: number
}

/** No getter is run. */
function dataAt(container: object, key: Key): unknown {
  return toRaw(Object.getOwnPropertyDescriptor(container, key)?.value)
}

/** False at the first value that rules a copy out, such as another `id`. */
function compare(copy: object, original: object, tally: Tally, depth: number): boolean {
  const isList = Array.isArray(original)
  if (isList !== Array.isArray(copy)) return false
  if (isList && original.length !== (copy as unknown[]).length) return false
  const keys: Key[] = isList
    ? [...original.slice(0, SAMPLED_ROWS).keys()]
    : Object.keys(original).slice(0, SAMPLED_KEYS)

  for (const key of keys) {
    const [member, received] = [dataAt(copy, key), dataAt(original, key)]
    if (isContainer(member) && isContainer(received)) {
      if (depth > 1 && !compare(member, received, tally, depth - 1)) return false
    } else if (member === received || (member === undefined && isRenamed(copy, received))) {
      // All objects of a GraphQL type have this in common.
      if (key === '__typename') continue
      tally.equal++
      tally.points += pointsFor(received)
    } else if (member === undefined) {
      tally.dropped++
    } else if (typeof member === typeof received && Object(member) !== member) {
      // A value of another type has been converted, as a date is.
      return false
    }
  }
  return true
}

function isRenamed(copy: object, received: unknown): boolean {
  if (!pointsFor(received)) return false
  return Object.keys(copy)
    .slice(0, SAMPLED_KEYS)
    .some((key) => dataAt(copy, key) === received)
}

/** How surely `copy` is one of `original`. `timing` if they agree, but in nothing that is telling. */
export function matchCopy(copy: object, original: object): Match | undefined {
  const tally: Tally = { equal: 0, points: 0, dropped: 0 }
  if (!compare(copy, original, tally, MAX_DEPTH)) return undefined
  if (tally.points >= MIN_POINTS && tally.equal > tally.dropped) return 'contents'
  const addsKeys = !Array.isArray(copy) && Object.keys(copy).length > Object.keys(original).length
  return tally.dropped || addsKeys ? undefined : 'timing'
}
