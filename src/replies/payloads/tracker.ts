// Ties a value to the payload that it came with. A tap asks about every value that passes it, most of
// which are the app's own, so all that takes a search is done only just after something has come in.
import type { Location } from '../../report/locate.js'
import { storageKeyOf, type Origin } from '../../report/origin.js'
import { BoundedMap } from '../../schema/bounded-map.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { toRaw } from '../../schema/reactive.js'
import type { Delivery, Match } from '../delivery.js'
import { unwrapEnvelope } from '../envelope.js'
import { isTelling } from '../origins/by-contents.js'
import { isContainer } from '../origins/json-data.js'
import { later } from '../patches/patch.js'
import { matchCopy } from './copies.js'
import { FreshPayloads, isLoneValue } from './fresh.js'
import type { Payload } from './payload.js'

/** How long a client may take to hand on a body. Some wait for a timer, or for other requests. */
const RECENT_MS = 1000
/** How far in a client may find what it hands on. In a batch, that is `[0].result.data.json`. */
const MAX_BODY_DEPTH = 4
const MAX_RECENT = 20
const SEARCHES_PER_PAYLOAD = 100
/** The rows of a longer list are marked only once a value has not been found. */
const MAX_ROWS_AT_ONCE = 1000
const MAX_LONG_LISTS = 20
const MAX_STORED_VALUES = 200

/** Where a parsed object is in its payload. The rows of a list share the list's `path`. */
interface Mark {
  payload: Payload
  path: Key[]
  row?: number
}

/** A parsed body that copies are compared with. The app's objects are not kept alive. */
interface Recent {
  payload: Payload
  parts: { object: WeakRef<object>; path: Key[] }[]
}

function pathOf({ path, row }: Mark): Key[] {
  return row === undefined ? path : [...path, row]
}

export class PayloadTracker {
  readonly fresh = new FreshPayloads()
  /** False on a server, where what was just read may be another user's. */
  guesses = true
  private marks = new WeakMap<object, Mark>()
  private longLists: { list: WeakRef<unknown[]>; mark: Mark }[] = []
  /** Newest first. */
  private recent: Recent[] = []
  private searchesLeft = 0
  /** By label: the latest lone value of each storage key and cookie. */
  private readonly stored = new BoundedMap<string, Payload>(MAX_STORED_VALUES)

  /** The app is handed the payload: as a text, or without one as parsed JSON. */
  noteHanded(payload: Payload, text?: string): void {
    if (text !== undefined) payload.noteText(text)
    if (!this.guesses) return
    this.fresh.add(payload, text)
    if (payload.source.kind !== 'storage') return
    if (payload.lone) this.stored.set(payload.source.label, payload)
    else this.stored.delete(payload.source.label)
  }

  noteParsed(payload: Payload, root: unknown): void {
    payload.format = 'json'
    payload.list().noteJson(payload)
    if (!isObjectLike(root)) return
    payload.root = new WeakRef(root)
    const parts = unwrapEnvelope(root, MAX_BODY_DEPTH)
    for (const { object, path } of parts) {
      const mark = { payload, path }
      this.marks.set(object, mark)
      if (!Array.isArray(object)) continue
      if (object.length <= MAX_ROWS_AT_ONCE) this.markRows(object, mark)
      else
        this.longLists = [
          { list: new WeakRef(object), mark },
          ...this.longLists.slice(0, MAX_LONG_LISTS),
        ]
    }
    this.fresh.noteParsed(payload, parts)

    const weakParts = parts.map(({ object, path }) => ({ object: new WeakRef(object), path }))
    const recent = { payload, parts: weakParts }
    const others = this.recent.filter((each) => each.payload !== payload)
    this.recent = [recent, ...others.slice(0, MAX_RECENT - 1)]
    this.searchesLeft = SEARCHES_PER_PAYLOAD
    later(() => {
      this.recent = this.recent.filter((each) => each !== recent)
      if (!this.recent.length) this.searchesLeft = 0
    }, RECENT_MS)
  }

  clear(): void {
    this.fresh.clear()
    this.stored.clear()
    this.marks = new WeakMap()
    this.longLists = []
    this.recent = []
    this.searchesLeft = 0
  }

  deliveryOf(value: unknown, isExpected: boolean): Delivery | undefined {
    if (!isObjectLike(value)) return this.fresh.deliveryOf(value)
    try {
      const object = toRaw(value)
      const mark = this.markOf(object)
      if (mark) return mark.payload.deliver('identity', { path: pathOf(mark) })
      if (!isExpected && this.searchesLeft === 0) return undefined
      if (!isExpected) this.searchesLeft--
      return this.inEnvelope(object) ?? this.asCopy(object)
    } catch {
      // A proxy of the app's has thrown.
      return undefined
    }
  }

  /**
   * The origin of a bad primitive that is a whole body or stored value, whichever check has met it.
   *
   * @param isInitial It is in a store's first state, which may be checked long after it was read.
   */
  originOfLone({ steps, value }: Location, isInitial: boolean): Origin | undefined {
    if (Object(value) === value || value === undefined) return undefined
    const fresh = this.fresh.withBody(value)
    const stored = isInitial
      ? [...this.stored.values()].filter((each) => isLoneValue(each, value))
      : []
    const name = steps.at(-1)?.key
    const isBare = steps.length <= 1
    const found = (fresh ? [fresh] : stored).filter(({ source }) => {
      if (source.kind !== 'storage') return isBare
      // A `1` or a `true` is in storage under many keys, so for those the names must agree.
      const isNamesake =
        typeof name === 'string' && storageKeyOf(source)?.toLowerCase().includes(name.toLowerCase())
      return isTelling(value) || isNamesake
    })
    return found.length === 1 ? found[0]!.originAt([], { certain: false }) : undefined
  }

  private markRows(list: unknown[], { payload, path }: Mark): void {
    for (let row = 0; row < list.length; row++) {
      const item = list[row]
      if (isObjectLike(item) && !this.marks.has(item)) this.marks.set(item, { payload, path, row })
    }
  }

  private markOf(object: object): Mark | undefined {
    const known = this.marks.get(object)
    if (known || !this.longLists.length) return known
    for (const { list, mark } of this.longLists.splice(0)) this.markRows(list.deref() ?? [], mark)
    return this.marks.get(object)
  }

  /** An object that holds parts of several bodies is the app's own, and no client's envelope. */
  private inEnvelope(envelope: object): Delivery | undefined {
    const inside = unwrapEnvelope(envelope).flatMap(({ object, path: wrapping }) => {
      const mark = this.marks.get(object)
      return mark ? [{ mark, wrapping }] : []
    })
    // An axios response also holds the request's settings, which may have come from storage.
    const nearest = inside.filter(({ wrapping }) => wrapping.length === inside[0]!.wrapping.length)
    const [first] = nearest
    if (!first || nearest.some(({ mark }) => mark.payload !== first.mark.payload)) return undefined
    const { mark, wrapping } = first
    // A shallow copy holds parts of the body too, and has the body's own members beside them.
    const copy = pathOf(mark).length ? this.asCopy(envelope) : undefined
    if (copy?.payload === mark.payload && copy.match === 'contents') return copy
    // A sorted or filtered list has the rows, but not at their places.
    const isOneOfSeveral = nearest.length > 1 || Array.isArray(envelope)
    return mark.payload.deliver('identity', isOneOfSeveral ? {} : { path: pathOf(mark), wrapping })
  }

  private asCopy(copy: object): Delivery | undefined {
    if (!this.guesses || !isContainer(copy)) return undefined
    const found: { payload: Payload; path: Key[]; match: Match }[] = []
    for (const { payload, parts } of this.recent) {
      for (const { object, path } of parts) {
        const original = object.deref()
        const match = original && matchCopy(copy, original)
        if (match === 'contents' || (match && this.fresh.has(payload)))
          found.push({ payload, path, match })
      }
    }
    const telling = found.filter(({ match }) => match === 'contents')
    const candidates = telling.length ? telling : found
    const [newest] = candidates
    if (!newest) return undefined
    const { payload, path, match } = newest
    // Where two sources have sent the same, only the one that has just done so can be told apart.
    const hasRival = candidates.some(
      (each) =>
        each.payload.source.label !== payload.source.label &&
        (!this.fresh.has(payload) || this.fresh.has(each.payload)),
    )
    return hasRival ? undefined : payload.deliver(match, { path })
  }
}
