import type { Redactor } from '../explain/redactor.js'
import { MASK, MAX_SHOWN_LENGTH } from '../explain/secret-text.js'
import { className, clip, counted, showLiteral } from '../explain/words.js'
import { currentValidation } from '../schema/globals.js'
import { isObjectLike, kinds, tagOf } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { isRef, UNREAD } from '../schema/reactive.js'
import { keyedMembers, read, unwrap } from '../validate/runtime.js'

/** A place where a snapshot is not the value itself. */
export interface Gap {
  path: Key[]
  reason: 'masked' | 'elided' | 'not JSON'
}

export interface Snapshot {
  value: unknown
  gaps: Gap[]
}

/** How much to keep of the parts of a value that lead to no issue. */
interface Detail {
  /** Per container. */
  members: number
  /** How many levels below the way to an issue. */
  depth: number
  textLength: number
  /** How many issues are reached. Default: all. */
  issues?: number
  /** Leaves out the notes on what is missing, or all containers around the bad value. */
  omit?: 'notes' | 'containers'
}

/** The key under which a container says what it is, or how much of it is left out. */
export const NOTE = '…'

const MAX_BYTES = 16_000
const MAX_GAPS = 50

/** Where the writer stands in the value. */
interface Position {
  /** The issues that are here or further down. */
  issuePaths: Key[][]
  redactor: Redactor
  depthLeft: number
  /** The value is an object's property, and not an item of a list or a collection. */
  isProperty: boolean
}

/** An array, Map, Set or object, read in one way. */
interface Container {
  isObject: boolean
  size: number
  keyAt(index: number): Key
  get(key: Key): unknown
}

function containerOf(value: object): Container {
  if (Array.isArray(value))
    return {
      isObject: false,
      size: value.length,
      keyAt: (index) => index,
      get: (key) => value[key as number],
    }
  const isCollection = kinds.Map(value) || kinds.Set(value)
  const members = isCollection ? keyedMembers(value as Set<unknown>) : undefined
  const keys = members ? [...members.keys()] : Object.keys(value)
  return {
    isObject: !members,
    size: keys.length,
    keyAt: (index) => keys[index]!,
    get: (key) => (members ? members.get(key) : read(value, String(key))),
  }
}

/** What to call a value that JSON cannot hold; nothing if it can. */
function nonJsonName(value: unknown): string | undefined {
  if (value === UNREAD) return 'not read'
  if (typeof value === 'function') return 'function'
  if (!isObjectLike(value)) {
    const isJson =
      value === null || Number.isFinite(value) || kinds.string(value) || kinds.boolean(value)
    return isJson ? undefined : showLiteral(value)
  }
  if (kinds.Date(value)) return `Date ${Date.prototype.toJSON.call(value) ?? 'invalid'}`
  if (isRef(value)) return 'Ref'
  // DOM nodes, promises and the like have tags of their own, and nothing to show.
  const tag = tagOf(value)
  return /^(Object|Array|Map|Set|Error)$/.test(tag) ? undefined : (className(value) ?? tag)
}

/** Makes one attempt at a snapshot, and throws as soon as it gets too large. */
class SnapshotWriter {
  private readonly gaps: Gap[] = []
  /** With the keys as they are shown. */
  private readonly path: Key[] = []
  private readonly ancestors: unknown[] = []
  private bytes = 0

  constructor(private readonly detail: Detail) {}

  write(root: unknown, issuePaths: Key[][], redactor: Redactor): Snapshot {
    const { depth, omit } = this.detail
    if (omit) this.gaps.push({ path: [], reason: 'elided' })
    currentValidation.sawProxy = false
    const value = this.copy(() => root, {
      issuePaths,
      redactor,
      depthLeft: depth,
      isProperty: false,
    })
    return { value: omit === 'containers' ? { [NOTE]: value } : value, gaps: this.gaps }
  }

  /** Takes a function, since merely reading the member may run a getter that throws. */
  private copy(readValue: () => unknown, position: Position): unknown {
    try {
      return this.copyValue(unwrap(readValue()), position)
    } catch {
      // If it was `spend` that threw, it does so again here, and ends the attempt.
      return this.gap('‹unreadable›', 'not JSON')
    }
  }

  private copyValue(value: unknown, position: Position): unknown {
    const { path, ancestors } = this
    // As in JSON, a property that is undefined is absent.
    if (position.isProperty && value === undefined) return undefined
    if (position.redactor.hides(value)) return this.gap(MASK, 'masked')
    if (typeof value === 'string') return this.copyText(value, position.redactor)

    const issuesBelow = position.issuePaths.filter((issuePath) => issuePath.length > path.length)
    const mustOpen =
      issuesBelow.length > 0 && isObjectLike(value) && !kinds.Promise(value) && !isRef(value)
    const name = nonJsonName(value)
    if (name && !mustOpen) return this.gap(`‹${name}›`, 'not JSON')
    // JSON has no -0.
    if (!isObjectLike(value)) return this.spend(value === 0 ? 0 : value)

    ancestors.length = path.length
    if (!issuesBelow.length && ancestors.includes(value)) return this.gap('‹circular›', 'not JSON')
    if (!position.issuePaths.length && position.depthLeft < 0)
      return this.gap(Array.isArray(value) ? '‹array›' : '‹object›', 'elided')
    ancestors.push(value)
    return this.copyContainer(value, { ...position, issuePaths: issuesBelow })
  }

  private copyText(text: string, redactor: Redactor): string {
    const masked = redactor.maskText(text)
    const shown = clip(masked, this.detail.textLength)
    if (shown === text) return this.spend(text)
    return this.gap(shown, masked === text ? 'elided' : 'masked')
  }

  private copyContainer(value: object, { issuePaths, redactor, depthLeft }: Position): unknown {
    const { path, detail } = this
    const container = containerOf(value)
    const level = path.length
    const shown = new Set<Key>()
    // No snapshot holds more members than bytes.
    const leading = Math.min(container.size, detail.members, MAX_BYTES)
    for (let index = 0; index < leading; index++) shown.add(container.keyAt(index))
    for (const issuePath of issuePaths) shown.add(issuePath[level]!)
    const omitted = container.size - shown.size
    // A shortened list becomes an object keyed by index, so that an issue's path still leads in.
    const staysList = Array.isArray(value) && omitted <= 0

    const entries: [Key, unknown][] = []
    for (const key of shown) {
      const onward = issuePaths.filter((issuePath) => issuePath[level] === key)
      const shownKey = redactor.showKey(key)
      path[level] = shownKey
      const member = this.copy(() => container.get(key), {
        issuePaths: onward,
        redactor: redactor.at(key, value),
        depthLeft: onward.length ? detail.depth : depthLeft - 1,
        isProperty: container.isObject,
      })
      path.length = level
      if (detail.omit === 'containers') return member
      if (member !== undefined)
        entries.push([staysList ? key : this.spend(String(shownKey)), member])
    }

    // For the brackets.
    this.spend('')
    if (staysList) return entries.map(([, member]) => member)
    const note = [
      !container.isObject && className(value),
      omitted > 0 && counted(omitted, 'more member'),
    ]
      .filter(Boolean)
      .join(', ')
    if (note && !detail.omit)
      entries.push([this.spend(NOTE), this.gap(note, omitted > 0 ? 'elided' : 'not JSON')])
    return Object.fromEntries(entries)
  }

  /** Writes `text` in place of the value at the present path. */
  private gap(text: string, reason: Gap['reason']): string {
    if (this.gaps.length < MAX_GAPS) this.gaps.push({ path: [...this.path], reason })
    return this.spend(text)
  }

  /** Counts a key or a primitive against the size limit, and hands it back. */
  private spend<T>(leaf: T): T {
    // Beyond ASCII, a UTF-16 unit takes up to three bytes.
    this.bytes += JSON.stringify(leaf).replace(/[^ -~]/g, '...').length + 1
    if (this.bytes > MAX_BYTES) throw new RangeError('The snapshot is too large.')
    return leaf
  }
}

/** Tried in this order, until the copy is small enough. */
const LEVELS_OF_DETAIL: Detail[] = [
  { members: Infinity, depth: 100, textLength: MAX_SHOWN_LENGTH },
  { members: 20, depth: 4, textLength: 200 },
  { members: 8, depth: 2, textLength: 80 },
  { members: 0, depth: 0, textLength: 80 },
  { members: 8, depth: 1, textLength: 80, issues: 5 },
  { members: 0, depth: 0, textLength: 80, issues: 1 },
  // For an issue so deep that the way to it fills the snapshot.
  { members: 0, depth: 0, textLength: 80, issues: 1, omit: 'notes' },
  { members: 0, depth: 0, textLength: 80, issues: 1, omit: 'containers' },
]

/**
 * A JSON-safe, masked copy of at most 16 KB. The log keeps it in place of the value, which may change
 * or be huge. Parts without issues are left out first, so that the issues' paths still lead somewhere.
 */
export function takeSnapshot(value: unknown, issuePaths: Key[][], redactor: Redactor): Snapshot {
  for (const detail of LEVELS_OF_DETAIL) {
    try {
      return new SnapshotWriter(detail).write(value, issuePaths.slice(0, detail.issues), redactor)
    } catch {
      // Too large: try again with less.
    }
  }
  return { value: '‹unreadable›', gaps: [] }
}
