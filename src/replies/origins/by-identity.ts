// Finds a bad value among the very objects that were parsed from a text. The app may have sorted,
// filled or edited those since, so the value counts only if the text itself has it too.
import type { Location, Step } from '../../report/locate.js'
import type { Key } from '../../schema/node.js'
import type { ReceivedText } from './history.js'
import { isContainer, isEqual, keysOf, memberOf, walk } from './json-data.js'

/** How far into a row its members are compared, as for `edges[].node.id`. */
const COMPARED_DEPTH = 3
const MAX_COMPARED_MEMBERS = 50

/** The way from an object that the app was given to the bad value, as the data is now. */
export interface Trail {
  /** Where that object was in the text. */
  start: Key[]
  steps: Step[]
}

/** The trail to the bad value's container or, if it is an object, to the value itself. */
export function findTrail(received: ReceivedText, { steps, value }: Location): Trail | undefined {
  const last = steps.at(-1)
  const seen = new Set<object>()
  let trail: Trail | undefined
  for (const { object, path: start } of received.entrances) {
    const entrance = object.deref()
    if (!entrance) continue
    const visit = (container: object, way: Step[]): boolean => {
      if (container === value) trail = { start, steps: [...way] }
      else if (container === last?.container) trail = { start, steps: [...way, last] }
      return trail !== undefined
    }
    walk(entrance, visit, seen)
    if (trail) return trail
  }
  return undefined
}

interface Likeness {
  equal: number
  changed: number
}

/** Counts the received primitives that the live object still has, other than the bad one. */
function likenessOf(live: object, received: unknown, bad: Step | undefined): Likeness {
  const likeness = { equal: 0, changed: 0 }
  function compare(now: object, then: object, depth: number): void {
    for (const key of keysOf(then).slice(0, MAX_COMPARED_MEMBERS)) {
      if (now === bad?.container && key === bad.key) continue
      const [member, original] = [memberOf(now, key), memberOf(then, key)]
      if (member === original) likeness.equal++
      else if (!isContainer(member) || !isContainer(original)) likeness.changed++
      else if (depth > 1) compare(member, original, depth - 1)
    }
  }
  if (isContainer(received)) compare(live, received, COMPARED_DEPTH)
  else likeness.changed++
  return likeness
}

/** Where a live row was in the received list, which the app may have reordered or added to. */
function originalIndex(list: unknown[], { container, key }: Step, bad?: Step): number | undefined {
  const row = memberOf(container, key)
  const index = Number(key)
  if (!isContainer(row)) {
    // A missing item is traced only if the list still has its length.
    if (row === undefined) return keysOf(container).length === list.length ? index : undefined
    if (list[index] === row) return index
    // If the list now has this value more often than it came, one of them is the app's.
    const timesNow = (container as unknown[]).filter((item) => item === row).length
    const isSingle = timesNow === 1 && list.indexOf(row) === list.lastIndexOf(row)
    return isSingle && list.includes(row) ? list.indexOf(row) : undefined
  }
  if (likenessOf(row, list[index], bad).changed === 0) return index

  const scores = list.map((each) => likenessOf(row, each, bad))
  const most = scores.reduce((max, { equal }) => Math.max(max, equal), 0)
  const best = scores.filter(({ equal }) => equal === most)
  const [winner] = best
  // A row of the app's own shares a few values with the others, but lacks most of theirs.
  if (!winner || best.length > 1 || winner.equal < winner.changed) return undefined
  return scores.indexOf(winner)
}

/** The bad value's path in the text, or nothing if the app has made it what it is. */
export function confirmInText(
  received: ReceivedText,
  { start, steps }: Trail,
  { value }: Location,
): Key[] | undefined {
  let original = received.parse()
  for (const key of start) original = isContainer(original) ? memberOf(original, key) : undefined
  const path = [...start]
  const bad = steps.at(-1)
  for (const step of steps) {
    if (!isContainer(original) || Array.isArray(original) !== Array.isArray(step.container))
      return undefined
    // The app may have put an object of its own in place of the one that came, or emptied that.
    if (step === bad && value === undefined) {
      const { equal, changed } = likenessOf(step.container, original, bad)
      if (equal === 0 && changed > 0) return undefined
    }
    const key = Array.isArray(original) ? originalIndex(original, step, bad) : step.key
    if (key === undefined) return undefined
    path.push(key)
    original = memberOf(original, key)
  }
  if (!isEqual(value, original)) return undefined
  // A missing key is not in the text, so the path ends at the object that lacks it.
  return value === undefined ? path.slice(0, -1) : path
}
