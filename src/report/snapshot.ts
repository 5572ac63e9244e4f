import { clipKey } from '../explain/issues.js'
import type { Secrecy } from '../explain/secrets.js'
import { className, clip, counted, showLiteral } from '../explain/words.js'
import { memberKey, read, run, unwrap } from '../schema/engine/runtime.js'
import { isObjectLike, kinds } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'

/** A place where a snapshot is not the value itself. */
export interface Gap {
  path: Key[]
  reason: 'masked' | 'elided' | 'not JSON'
}

export interface Snapshot {
  value: unknown
  gaps: Gap[]
}

/** The key under which a container says what it is, or how much of it is left out. */
export const NOTE = '…'

const MOST_BYTES = 16_000
const MOST_GAPS = 50

/** How much to keep of the parts that lead to no fault, and of how many faults. */
type Allowance = [members: number, depth: number, text: number, faults: number]

const ALLOWANCES: Allowance[] = [
  [Infinity, 100, 8000, Infinity],
  [20, 4, 200, Infinity],
  [8, 2, 80, Infinity],
  [0, 0, 80, Infinity],
  [8, 1, 80, 5],
  [0, 0, 80, 1],
]

const UNREADABLE = {}

class TooLarge extends Error {}

function mark(text: string): string {
  return `‹${text}›`
}

function opaqueName(value: unknown): string | undefined {
  if (typeof value === 'function') return 'function'
  if (!isObjectLike(value)) {
    const isJson =
      value === null || Number.isFinite(value) || /^(string|boolean)$/.test(typeof value)
    return isJson ? undefined : showLiteral(value)
  }
  if (kinds.Date(value)) return `Date ${Date.prototype.toJSON.call(value) ?? 'invalid'}`
  if (isRef(value)) return 'Ref'
  const walkable = Array.isArray(value) || kinds.Map(value) || kinds.Set(value)
  // DOM nodes, promises and the like have tags of their own, and nothing to show.
  const tag = Object.prototype.toString.call(value)
  return walkable || /^\[object (Object|Error)\]$/.test(tag)
    ? undefined
    : (className(value) ?? tag.slice(8, -1))
}

function collectionOf(value: object): Map<Key, unknown> | undefined {
  if (!kinds.Map(value) && !kinds.Set(value)) return undefined
  const entries = [...(value as Map<unknown, unknown>).entries()]
  return new Map(entries.map(([key, member], index) => [memberKey(value, key, index), member]))
}

function memberOf(container: object, key: Key, collection = collectionOf(container)): unknown {
  try {
    if (collection) return unwrap(collection.get(key))
    return Array.isArray(container)
      ? unwrap(container[key as number])
      : read(container, String(key))
  } catch {
    return UNREADABLE
  }
}

function byteSize(leaf: unknown): number {
  // Beyond ASCII, a UTF-16 unit takes up to three bytes.
  return JSON.stringify(leaf).replace(/[^ -~]/g, '...').length
}

function attempt(
  root: unknown,
  faults: Key[][],
  secrecy: Secrecy,
  [members, depth, text]: Allowance,
): Snapshot {
  const gaps: Gap[] = []
  const path: Key[] = []
  const open = new Set<object>()
  let bytes = 0

  function spend<T>(leaf: T): T {
    bytes += byteSize(leaf) + 1
    if (bytes > MOST_BYTES) throw new TooLarge()
    return leaf
  }

  function gap(reason: Gap['reason'], note: string): string {
    if (gaps.length < MOST_GAPS) gaps.push({ path: path.map(clipKey), reason })
    return spend(note)
  }

  function copyContainer(
    value: object,
    below: Key[][],
    secrets: Secrecy,
    depthLeft: number,
  ): unknown {
    const list = Array.isArray(value) ? (value as unknown[]) : undefined
    const collection = collectionOf(value)
    const keys = list ? undefined : collection ? [...collection.keys()] : Object.keys(value)
    const size = (list ?? keys!).length
    const shown = new Set<Key>()
    for (let i = 0; i < Math.min(size, members, MOST_BYTES); i++) shown.add(keys?.[i] ?? i)
    for (const fault of below) shown.add(fault[path.length]!)

    const entries: [Key, unknown][] = []
    for (const key of shown) {
      const onward = below.filter((fault) => fault[path.length] === key)
      path.push(key)
      const member = memberOf(value, key, collection)
      // As in JSON, a property that is undefined is absent.
      if (member !== undefined || list || collection) {
        const copied = copy(member, onward, secrets.at(key), onward.length ? depth : depthLeft - 1)
        entries.push([list ? key : spend(clipKey(String(key))), copied])
      }
      path.pop()
    }

    spend('')
    const omitted = size - shown.size
    if (list && omitted <= 0) return entries.map(([, member]) => member)
    // A list with holes becomes an object keyed by index, so that an issue's path still leads in.
    const name = list ? 'Array' : collection && className(value)
    for (const [key] of list ? entries : []) spend(String(key))
    const rest = omitted > 0 && counted(omitted, 'more member')
    if (name || rest)
      entries.push([
        spend(NOTE),
        gap(rest ? 'elided' : 'not JSON', [name, rest].filter(Boolean).join(', ')),
      ])
    return Object.fromEntries(entries)
  }

  function copy(value: unknown, here: Key[][], secrets: Secrecy, depthLeft: number): unknown {
    try {
      if (value === UNREADABLE) return gap('not JSON', mark('unreadable'))
      if (secrets.hides(value)) return gap('masked', mark('masked'))
      const below = here.filter((fault) => fault.length > path.length)
      const opaque = opaqueName(value)
      if (
        opaque !== undefined &&
        !(below.length && isObjectLike(value) && !kinds.Promise(value) && !isRef(value))
      ) {
        return gap('not JSON', mark(opaque))
      }
      if (typeof value === 'string' && value.length > text) return gap('elided', clip(value, text))
      if (!isObjectLike(value)) return spend(Object.is(value, -0) ? 0 : value)
      if (!below.length && open.has(value)) return gap('not JSON', mark('circular'))
      if (!here.length && depthLeft < 0)
        return gap('elided', mark(Array.isArray(value) ? 'array' : 'object'))
      const reopened = open.has(value)
      open.add(value)
      const result = copyContainer(value, below, secrets, depthLeft)
      if (!reopened) open.delete(value)
      return result
    } catch (thrown) {
      if (thrown instanceof TooLarge) throw thrown
      return gap('not JSON', mark('unreadable'))
    }
  }

  run.reactive = false
  return { value: copy(unwrap(root), faults, secrecy, depth), gaps }
}

/** Only the way to the first fault, for a path so long that even notes on the way do not fit. */
function spine(root: unknown, path: Key[], secrecy: Secrecy): Snapshot {
  let leaf = root
  for (const key of path) leaf = isObjectLike(leaf) ? memberOf(leaf, key) : undefined
  let { value } = attempt(leaf, [], secrecy.along(path), ALLOWANCES.at(-1)!)
  let bytes = byteSize(value) + 20
  for (const key of [...path].reverse()) {
    bytes += byteSize(clipKey(key)) + 5
    if (bytes > MOST_BYTES)
      return { value: { [NOTE]: value }, gaps: [{ path: [], reason: 'elided' }] }
    value = { [clipKey(key)]: value }
  }
  return { value, gaps: [{ path: [], reason: 'elided' }] }
}

/** A JSON-safe copy of at most 16 KB that reaches the faults. Valid parts are left out first. */
export function takeSnapshot(value: unknown, faults: Key[][], secrecy: Secrecy): Snapshot {
  for (const allowance of ALLOWANCES) {
    try {
      return attempt(value, faults.slice(0, allowance[3]), secrecy, allowance)
    } catch {
      // Too large: try again with less.
    }
  }
  try {
    return spine(unwrap(value), faults[0] ?? [], secrecy)
  } catch {
    return { value: mark('unreadable'), gaps: [{ path: [], reason: 'not JSON' }] }
  }
}
