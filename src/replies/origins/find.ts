import type { Location } from '../../report/locate.js'
import { originTracking, type Origin } from '../../report/origin.js'
import type { Key } from '../../schema/node.js'
import { matchContents } from './by-contents.js'
import { confirmInText, findTrail } from './by-identity.js'
import type { History, ReceivedText } from './history.js'
import { isContainer, isEqual, memberOf } from './json-data.js'
import type { SearchBudget } from './search-budget.js'

/** Letters, digits and spaces, which a JSON text has no reason to escape. */
const PLAIN_STRING = /^[\w ]+$/

const textsByOrigin = /* @__PURE__ */ new WeakMap<Origin, WeakRef<ReceivedText>>()

/** The text in which a search has found this origin. A label alone may stand for many. */
export function textOf(origin: Origin): ReceivedText | undefined {
  return textsByOrigin.get(origin)?.deref()
}

function foundIn(received: ReceivedText, place: Pick<Origin, 'path' | 'certain'>): Origin {
  const origin = { ...received.source, ...place }
  textsByOrigin.set(origin, new WeakRef(received))
  return origin
}

/** Spares the parsing of a text that cannot have the value. */
function mayHold({ text }: ReceivedText, value: unknown): boolean {
  if (typeof value === 'string' && PLAIN_STRING.test(value)) return text.includes(`"${value}"`)
  return value === null ? text.includes('null') : !Number.isNaN(value)
}

function probableOrigin(location: Location, texts: ReceivedText[]): Origin | undefined {
  const matches = texts.flatMap((received) => matchContents(received, location))
  const most = matches.reduce((max, { points }) => Math.max(max, points), 0)
  const best = matches.filter(({ points }) => points === most)
  const [newest] = best
  if (!newest) return undefined
  const { source } = newest.received
  if (best.some(({ received }) => received.source.label !== source.label)) return undefined
  // Equal objects in one text leave no doubt about the source, but the place cannot be told.
  const isPlaceKnown = best.filter(({ received }) => received === newest.received).length === 1
  return foundIn(newest.received, { ...(isPlaceKnown && { path: newest.path }), certain: false })
}

/**
 * The origin of a bad value that is expected in one text. Nothing if the text does not have it.
 *
 * @param path Where it would be, if the app's object is a faithful copy.
 */
export function originInText(
  received: ReceivedText,
  location: Location,
  path: Key[] | undefined,
): Origin | undefined {
  const { source } = received
  const trail = findTrail(received, location)
  if (trail) {
    const confirmed = confirmInText(received, trail, location)
    return confirmed && { ...source, path: confirmed, certain: true }
  }
  const { value } = location
  if (path && hasAt(received.parse(), path, value))
    return { ...source, path: value === undefined ? path.slice(0, -1) : path, certain: false }
  return probableOrigin(location, [received])
}

function hasAt(root: unknown, path: Key[], value: unknown): boolean {
  let member = root
  for (const key of path) {
    if (!isContainer(member)) return false
    member = memberOf(member, key)
  }
  return isEqual(value, member)
}

/** Where a bad value came from: for certain by the identity of objects, or else by their contents. */
export function findOrigin(
  location: Location,
  history: History,
  budget: SearchBudget,
): Origin | undefined {
  const { receivedThen = Infinity } = originTracking
  let texts = history.texts.filter((received) => mayHold(received, location.value))
  for (const received of texts) {
    const trail = findTrail(received, location)
    if (!trail) continue
    const path = confirmInText(received, trail, location)
    if (path) return foundIn(received, { path, certain: true })
    // The object came from here, and its bad value did not. It may have been merged in from another.
    texts = texts.filter((each) => each !== received)
  }
  return probableOrigin(location, budget.take(texts.filter(({ number }) => number <= receivedThen)))
}
