import { computed, isReadonly, markRaw, toRaw, type WritableComputedRef } from 'vue'
import type { MemberCoverage } from '../guard/coverage.js'
import type { Site } from '../guard/site.js'
import type { Slot } from '../guard/slot.js'
import { untracked } from './effects.js'

/** Replaces a getter by a computed that checks it, so it stays lazy and cached. Returns the undo. */
export function guardGetter(
  store: object,
  site: Site,
  slot: Slot,
  coverage: MemberCoverage,
): () => void {
  const members = toRaw(store) as Record<string, unknown>
  const original = members[coverage.name] as WritableComputedRef<unknown>
  site.tally = coverage

  let failure: unknown

  function check(value: unknown): void {
    const start = performance.now()
    site.prepare(slot)
    const errors = slot.errorsOf(value)
    coverage.checks++
    coverage.ms += performance.now() - start
    try {
      if (errors) site.failValue('getter', 'the getter', slot, value, errors, get)
    } catch (violation) {
      failure = violation
    }
  }

  function get(): unknown {
    const { value } = original
    failure = undefined
    if (site.active) untracked(() => check(value))
    return value
  }

  const guarded = isReadonly(original)
    ? computed(get)
    : computed({ get, set: (value) => (original.value = value) })
  // A computed that throws hands its stale value to the next reader, so the read throws instead.
  const inherited = Object.getPrototypeOf(guarded) as object
  Object.defineProperty(guarded, 'value', {
    get() {
      const value: unknown = Reflect.get(inherited, 'value', guarded)
      if (failure && site.active && site.mode === 'throw') throw failure
      return value
    },
    set: (value) => Reflect.set(inherited, 'value', value, guarded),
  })
  members[coverage.name] = markRaw(guarded)
  return () => {
    if (members[coverage.name] === guarded) members[coverage.name] = original
  }
}
