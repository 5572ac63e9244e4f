// The app may repair or spoil a reply as soon as it has it, and Drift tells what came. So a check
// leaves a copy behind, of which a large list has only some rows.
import { isObjectLike } from '../schema/kinds.js'
import { isPlainObject, isRef, toRaw } from '../schema/reactive.js'

/** How many values one check may copy of one reply. docs/reference/drift.md states what that comes to. */
export const MAX_VALUES = 8000
const MAX_DEPTH = 100
const MAX_PROPERTIES = 200
/** A long string is not copied, but is kept alive. So many characters weigh as much as a value. */
const CHARACTERS_A_VALUE = 100
const GOLDEN_SECTION = 0.618

type Container = Record<string, unknown>

/** A step by which a walk around a list meets each index once, and is evenly spread wherever it stops. */
function spreadingStep(length: number): number {
  const divisor = (a: number, b: number): number => (b ? divisor(b, a % b) : a)
  let step = Math.round(length * GOLDEN_SECTION)
  while (divisor(step, length) > 1) step++
  return step
}

/** What one check has seen of one reply. A check in a loop sees many values of it. */
export class Sample {
  readonly values: unknown[] = []
  /** The copied lists and maps that lack some of their members. */
  readonly shortened = new Set<unknown>()
  /** The copies that stand for an object of which an earlier check made the first copy. */
  readonly repeats = new Map<object, object>()
  /** In values. */
  weight = 0
  isPartial = false
  private spent = 0
  private readonly copies = new WeakMap<object, object>()

  /** @param earlier The other checks' samples of the same reply. */
  constructor(private readonly earlier: Sample[]) {}

  /** Whether anything has changed. It runs no getter, and never throws. */
  add(value: unknown): boolean {
    if (!isObjectLike(value)) return false
    try {
      const raw = toRaw(value)
      if (this.copies.has(raw)) return false
      if (this.spent >= MAX_VALUES) this.isPartial = true
      else this.values.push(this.copy(raw, 0))
    } catch {
      // A proxy of the app's has thrown, or the value is no data.
      this.isPartial = true
    }
    return true
  }

  private copy(value: unknown, depth: number): unknown {
    this.spent++
    this.weight += typeof value === 'string' ? 1 + value.length / CHARACTERS_A_VALUE : 1
    if (typeof value !== 'object' || value === null) return value
    const raw = toRaw(value)
    const known = this.copies.get(raw)
    if (known) return known
    if (depth > MAX_DEPTH || isRef(raw)) throw new RangeError('This is no data from outside.')
    if (Array.isArray(raw)) return this.copyList(raw, depth + 1)
    if (isPlainObject(raw)) return this.copyObject(raw as Container, depth + 1)
    // A copy of an instance would lack its private fields.
    return raw instanceof Date ? new Date(raw) : raw
  }

  private register<T extends object>(original: object, copy: T): T {
    this.copies.set(original, copy)
    for (const { copies } of this.earlier) {
      const first = copies.get(original)
      if (!first) continue
      this.repeats.set(copy, first)
      break
    }
    return copy
  }

  private shorten(copy: object): void {
    this.shortened.add(copy)
    this.isPartial = true
  }

  /** A list gets half of what is left, so that those after it get something too. */
  private get limit(): number {
    return (this.spent + MAX_VALUES) / 2
  }

  private copyList(list: unknown[], depth: number): unknown[] {
    const copy = this.register<unknown[]>(list, [])
    const { length } = list
    const { limit } = this
    const step = spreadingStep(length)
    const taken: [index: number, item: unknown][] = []
    for (
      let index = 0;
      taken.length < length && this.spent < limit;
      index = (index + step) % length
    )
      taken.push([index, this.copy(list[index], depth)])
    for (const [, item] of taken.sort(([a], [b]) => a - b)) copy.push(item)
    if (copy.length < length) this.shorten(copy)
    return copy
  }

  private copyObject(object: Container, depth: number): Container {
    const copy = this.register<Container>(object, {})
    const keys = Object.keys(object)
    // An object with so many keys is a map. Any other is copied whole, or it would seem to lack some.
    const limit = keys.length > MAX_PROPERTIES ? this.limit : 2 * MAX_VALUES
    for (const key of keys) {
      if (this.spent >= limit) {
        this.shorten(copy)
        break
      }
      const property = Object.getOwnPropertyDescriptor(object, key)!
      if (property.get) throw new RangeError('A getter can only be read by the app.')
      const value = this.copy(property.value, depth)
      if (key === '__proto__') Object.defineProperty(copy, key, { ...property, value })
      else copy[key] = value
    }
    return copy
  }
}
