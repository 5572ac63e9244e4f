// A page does not wait for its types. What it meets before they come is kept here, and checked then.
import { originTracking } from '../report/origin.js'
import { isPlainObject, toRaw } from '../schema/reactive.js'
import type { InferredFile } from './app-types.js'

/** docs/how-it-works.md states these caps. The one for a place leaves room for others beside a loop. */
const MAX_VALUES = 1000
const MAX_VALUES_OF_A_PLACE = 50
/** Of a larger value, the rest is not copied, and is checked as it is by then. */
const MAX_COPIED_OBJECTS = 500

type Container = Record<string, unknown>

function isContainer(value: unknown): value is Container {
  return Array.isArray(value) || isPlainObject(value)
}

/**
 * Gives a function that returns the value as it is now. The app may spoil or repair its objects
 * before the check, which would then blame the wrong line, or none. No getter is run.
 */
export function remember<T>(value: T): () => T {
  const copies = new Map<Container, Container>()
  function copyOf(given: unknown): unknown {
    const raw = toRaw(given)
    if (!isContainer(raw)) return given
    if (!copies.has(raw) && copies.size < MAX_COPIED_OBJECTS)
      copies.set(raw, (Array.isArray(raw) ? [] : {}) as Container)
    return copies.get(raw) ?? given
  }
  /** Each original with its members, one after the other, to compare with later. */
  const contents = (): unknown[] =>
    [...copies.keys()].flatMap((raw) =>
      Object.keys(raw).flatMap((key) => [key, Object.getOwnPropertyDescriptor(raw, key)?.value]),
    )
  try {
    const root = copyOf(value) as T
    // The loop comes to the copies that it adds, too.
    for (const [raw, copy] of copies) {
      for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(raw))) {
        if ('value' in member) member.value = copyOf(member.value)
        Object.defineProperty(copy, key, member)
      }
    }
    const before = contents()
    // The very objects are better, since echoes and origins are found by their identity.
    return () => {
      const now = contents()
      const isSame = now.length === before.length && now.every((x, at) => Object.is(x, before[at]))
      return isSame ? value : root
    }
  } catch {
    // A proxy of the app's has thrown.
    return () => value
  }
}

/** The checks that wait for types, in the order in which their values came. */
export class LateChecks {
  /** How many values have not been kept, because of the caps. */
  skipped = 0
  private waiting: { file: InferredFile; check(): void; received?: number; isLast?: boolean }[] = []
  private readonly counts = new Map<object, number>()
  private isRunning = false

  /** Whether a value that comes now has others before it. */
  get isWaiting(): boolean {
    return this.isRunning || this.waiting.some(({ file }) => file.isPending)
  }

  /**
   * @param place Stands for the place in the code, such as its guard.
   * @param prepare Gathers what the check needs, and gives the check. It is not called past the caps.
   */
  add(file: InferredFile, place: object, prepare: () => () => void): void {
    const count = this.counts.get(place) ?? 0
    if (count >= MAX_VALUES_OF_A_PLACE || this.waiting.length >= MAX_VALUES) {
      this.skipped++
      return
    }
    this.counts.set(place, count + 1)
    this.waiting.push({ file, check: prepare(), received: originTracking.received ?? 0 })
  }

  /** For a place that has a cap of its own. */
  addAlways(file: InferredFile, check: () => void): void {
    this.waiting.push({ file, check })
  }

  /**
   * For a check that keeps only the latest of its values, and so needs no cap. That value may follow
   * from any of the others, so they go first.
   */
  addLast(file: InferredFile, check: () => void): void {
    this.waiting.push({ file, check, isLast: true })
  }

  /** Runs those whose files have types. The others wait on, as for a compiler that is out of order. */
  run(): void {
    const due = this.waiting.filter(({ file }) => file.types)
    if (!due.length) return
    due.sort((a, b) => Number(a.isLast ?? false) - Number(b.isLast ?? false))
    this.waiting = this.waiting.filter(({ file }) => !file.types)
    this.counts.clear()
    this.isRunning = true
    try {
      for (const { check, received } of due) {
        originTracking.receivedThen = received
        check()
      }
    } finally {
      originTracking.receivedThen = undefined
      this.isRunning = false
    }
    // A check may have met a newer value, such as what a ref holds by now.
    this.run()
  }
}
