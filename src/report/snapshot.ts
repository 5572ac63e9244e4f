import { clipKey } from '../explain/issues.js'
import type { Redactor } from '../explain/redactor.js'
import { className, clip, counted, showLiteral } from '../explain/words.js'
import { keyedMembers, read, run, unwrap } from '../validate/runtime.js'
import { isObjectLike, kinds, tagOf } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'

/** A place where a snapshot is not the value itself. */
export interface Gap {
  path: Key[]
  reason: 'masked' | 'elided' | 'not JSON'
}

export interface Snapshot {
  value: unknown
  /** For the panel. */
  gaps?: Gap[]
}

/** The key under which a container says what it is, or how much of it is left out. */
export const NOTE = '…'

const MAX_BYTES = 16_000
const MAX_GAPS = 50

/** For a path so long that the way to the fault has no room for notes, or no room at all. */
const NO_NOTES = -1
const NO_WAY = -2

/** How much to keep of the parts that lead to no fault, and of how many faults. */
type Allowance = [members: number, depth: number, text: number, faults?: number]

const FOR_LONG_PATHS: Allowance[] = [
  [NO_NOTES, 0, 80, 1],
  [NO_WAY, 0, 80, 1],
]
const ALLOWANCES: Allowance[] = [
  [MAX_BYTES, 100, 8000],
  [20, 4, 200],
  [8, 2, 80],
  [0, 0, 80],
  [8, 1, 80, 5],
  [0, 0, 80, 1],
  ...FOR_LONG_PATHS,
]

/** What to call a value that JSON cannot hold; nothing if it can. */
function opaqueName(value: unknown): string | undefined {
  if (typeof value === 'function') return 'function'
  if (!isObjectLike(value)) {
    const isJson =
      value === null || Number.isFinite(value) || /^(string|boolean)$/.test(typeof value)
    return isJson ? undefined : showLiteral(value)
  }
  if (kinds.Date(value)) return `Date ${Date.prototype.toJSON.call(value) ?? 'invalid'}`
  if (isRef(value)) return 'Ref'
  // DOM nodes, promises and the like have tags of their own, and nothing to show.
  const tag = tagOf(value)
  return /^(Object|Array|Map|Set|Error)$/.test(tag) ? undefined : (className(value) ?? tag)
}

/** Throws if the copy gets too large. */
function attempt(
  root: unknown,
  faults: Key[][],
  secrecy: Redactor,
  [members, depth, text]: Allowance,
): Snapshot {
  const gaps: Gap[] = members < 0 ? [{ path: [], reason: 'elided' }] : []
  const path: Key[] = []
  const ancestors: unknown[] = []
  let bytes = 0

  function spend<T>(leaf: T): T {
    // Beyond ASCII, a UTF-16 unit takes up to three bytes.
    bytes += JSON.stringify(leaf).replace(/[^ -~]/g, '...').length + 1
    if (bytes > MAX_BYTES) throw new RangeError()
    return leaf
  }

  function gap(note: string, reason: Gap['reason'] | false = 'not JSON'): string {
    if (gaps.length < MAX_GAPS)
      gaps.push({ path: path.map(clipKey), reason: reason as Gap['reason'] })
    return spend(note)
  }

  function copyContainer(
    value: object,
    below: Key[][],
    secrets: Redactor,
    depthLeft: number,
  ): unknown {
    const isArray = Array.isArray(value)
    const collection = (kinds.Map(value) || kinds.Set(value)) && keyedMembers(value as Set<unknown>)
    const keys = isArray ? undefined : collection ? [...collection.keys()] : Object.keys(value)
    const { length } = keys ?? (value as unknown[])
    const level = path.length
    const shown = new Set<Key>()
    for (let i = 0; i < length && i < members; i++) shown.add(keys?.[i] ?? i)
    for (const fault of below) shown.add(fault[level]!)
    const omitted = length - shown.size
    // A list with holes becomes an object keyed by index, so that an issue's path still leads in.
    const isList = isArray && omitted <= 0

    const entries: [Key, unknown][] = []
    for (const key of shown) {
      const onward = below.filter((fault) => fault[level] === key)
      path[level] = key
      const copied = copy(
        () =>
          collection
            ? collection.get(key)
            : isArray
              ? value[key as number]
              : read(value, String(key)),
        onward,
        secrets.at(key),
        onward.length ? depth : depthLeft - 1,
        !isArray && !collection,
      )
      path.length = level
      if (members === NO_WAY) return copied
      if (copied !== undefined) entries.push([isList ? key : spend(clipKey(String(key))), copied])
    }

    spend('')
    if (isList) return entries.map(([, member]) => member)
    const name = (isArray || collection) && className(value)
    const rest = omitted > 0 && counted(omitted, 'more member')
    const note = [name, rest].filter(Boolean).join(', ')
    if (note && members >= 0) entries.push([spend(NOTE), gap(note, rest ? 'elided' : 'not JSON')])
    return Object.fromEntries(entries)
  }

  function copy(
    get: () => unknown,
    here: Key[][],
    secrets: Redactor,
    depthLeft: number,
    isProperty?: boolean,
  ): unknown {
    try {
      const value = unwrap(get())
      // As in JSON, a property that is undefined is absent.
      if (isProperty && value === undefined) return undefined
      if (secrets.hides(value)) return gap('‹masked›', 'masked')
      const below = here.filter((fault) => fault.length > path.length)
      const opaque = opaqueName(value)
      const leadsOn = below.length && isObjectLike(value) && !kinds.Promise(value) && !isRef(value)
      if (opaque && !leadsOn) return gap(`‹${opaque}›`)
      if (typeof value === 'string' && value.length > text) return gap(clip(value, text), 'elided')
      if (!isObjectLike(value)) return spend(value === 0 ? 0 : value)
      ancestors.length = path.length
      if (!below.length && ancestors.includes(value)) return gap('‹circular›')
      if (!here.length && depthLeft < 0)
        return gap(Array.isArray(value) ? '‹array›' : '‹object›', 'elided')
      ancestors.push(value)
      return copyContainer(value, below, secrets, depthLeft)
    } catch {
      // If it was `spend` that threw, it does so again.
      return gap('‹unreadable›')
    }
  }

  run.reactive = false
  const value = copy(() => root, faults, secrecy, depth)
  return {
    value: members === NO_WAY ? { [NOTE]: value } : value,
    gaps,
  }
}

/** A JSON-safe copy of at most 16 KB that reaches the faults. Valid parts are left out first. */
export function takeSnapshot(value: unknown, faults: Key[][], secrecy: Redactor): Snapshot {
  for (const allowance of ALLOWANCES) {
    try {
      return attempt(value, faults.slice(0, allowance[3]), secrecy, allowance)
    } catch {
      // Too large: try again with less.
    }
  }
  return { value: '‹unreadable›' }
}
