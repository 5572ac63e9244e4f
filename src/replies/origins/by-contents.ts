// Finds where a copied value probably came from: a received object that has the same bad value, and
// the same values beside it. A rare value is worth more points than a common one.
import type { Location, Step } from '../../report/locate.js'
import type { Key } from '../../schema/node.js'
import type { ReceivedText } from './history.js'
import { isContainer, isEqual, keysOf, memberOf, walk } from './json-data.js'

export interface ContentMatch {
  received: ReceivedText
  path: Key[]
  points: number
}

const RARE = 2
const COMMON = 1
/** What another value under the same key costs, such as another `id`. */
const CONFLICT = 3
const MIN_POINTS = 2
/** Nearly every object lacks a given key, so for that the neighbours must say more. */
const MIN_POINTS_IF_MISSING = 3
const MAX_COMPARED_MEMBERS = 50

/** How much it says that two objects share this value. `null`, `true` and `0` say nothing. */
export function pointsFor(value: unknown): number {
  if (isContainer(value)) return keysOf(value).length ? RARE : 0
  if (!value || value === true) return 0
  return String(value).length >= 3 ? RARE : COMMON
}

/** Whether a value is unlikely to turn up twice by chance, as a word or a long number is. */
export function isTelling(value: unknown): boolean {
  return pointsFor(value) === RARE
}

/** The primitives that stand beside one step of the way to the bad value, and are worth points. */
interface Neighbours {
  key: Key
  members: { key: Key; value: unknown; worth: number }[]
}

function neighboursOf({ container, key }: Step): Neighbours {
  const members = keysOf(container)
    .slice(0, MAX_COMPARED_MEMBERS)
    .filter((each) => each !== key)
    .map((each) => ({ key: each, value: memberOf(container, each) }))
    .filter(({ value }) => Object(value) !== value)
    .map((member) => ({ ...member, worth: pointsFor(member.value) }))
  return { key, members: members.filter(({ worth }) => worth > 0) }
}

function pointsOfNeighbours({ members }: Neighbours, candidate: object): number {
  let points = 0
  let values: unknown[] | undefined
  for (const { key, value, worth } of members) {
    const other = memberOf(candidate, key)
    if (other === value) {
      points += worth
    } else if (other !== undefined) {
      // A value of another type has been converted.
      if (typeof other === typeof value) points -= CONFLICT
    } else if (worth === RARE && !Array.isArray(candidate)) {
      // The app may have renamed the key.
      values ??= Object.values(candidate)
      if (values.includes(value)) points += RARE
    }
  }
  return points
}

/** Adds the objects around the two, as long as both stand under the same keys. */
function pointsOfContext(levels: Neighbours[], candidate: object, way: Step[]): number {
  let points = 0
  for (const [height, level] of levels.entries()) {
    const outer = way.at(-height)
    if (height > 0 && (outer?.key !== level.key || typeof level.key === 'number')) break
    points += pointsOfNeighbours(level, height > 0 && outer ? outer.container : candidate)
  }
  return points
}

/** Under which key the candidate has the bad value, and what that is worth. */
function findValue(
  candidate: object,
  { container, key }: Step,
  value: unknown,
): { keys: Key[]; points: number } | undefined {
  if (isEqual(value, memberOf(candidate, key))) {
    const isWholeCopy = keysOf(candidate).every((each) => Object.hasOwn(container, each))
    const points = pointsFor(value) + (isWholeCopy ? COMMON : 0)
    return { keys: value === undefined ? [] : [key], points }
  }
  if (value === undefined || Array.isArray(candidate) || Object.hasOwn(candidate, key))
    return undefined
  // Under another name, which the copy does not have. Alone that is never enough.
  const keys = keysOf(candidate).filter(
    (each) => !Object.hasOwn(container, each) && isEqual(value, memberOf(candidate, each)),
  )
  return keys.length === 1 ? { keys, points: Math.min(pointsFor(value), COMMON) } : undefined
}

/** The best matches in one text, if they are good enough. Several are a tie. */
export function matchContents(received: ReceivedText, { steps, value }: Location): ContentMatch[] {
  const bad = steps.at(-1)
  const root = bad && received.parse()
  if (!bad || !isContainer(root)) return []
  const levels = steps.map(neighboursOf).reverse()
  let best: ContentMatch[] = []
  let contextOfBest = 0
  let bestContextWithoutValue = -Infinity

  walk(root, (candidate, way) => {
    if (Array.isArray(candidate) !== Array.isArray(bad.container)) return
    const context = pointsOfContext(levels, candidate, way)
    const found = findValue(candidate, bad, value)
    if (!found) {
      bestContextWithoutValue = Math.max(bestContextWithoutValue, context)
      return
    }
    const points = context + found.points
    const needed = best[0]?.points ?? (value === undefined ? MIN_POINTS_IF_MISSING : MIN_POINTS)
    if (points < needed) return
    if (points > needed) best = []
    contextOfBest = context
    best.push({ received, path: [...way.map(({ key }) => key), ...found.keys], points })
  })
  // The copy is then of that other object, and the app has changed the value.
  return bestContextWithoutValue > contextOfBest ? [] : best
}
