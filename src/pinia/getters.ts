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

  // Vue often computes before any reader is on the stack, and a computed that throws hands its stale
  // value to the next reader. So computing finds the errors, and reading reports and throws.
  let unreported: ReturnType<Slot['errorsOf']> = null
  let failure: unknown

  function check(value: unknown): void {
    const start = performance.now()
    site.prepare(slot)
    unreported = slot.errorsOf(value)
    coverage.checks++
    coverage.ms += performance.now() - start
  }

  function get(): unknown {
    const { value } = original
    unreported = failure = null
    if (site.active) untracked(() => check(value))
    return value
  }

  const guarded = isReadonly(original)
    ? computed(get)
    : computed({ get, set: (value) => (original.value = value) })
  const inherited = Object.getPrototypeOf(guarded) as object

  function read(): unknown {
    const value: unknown = Reflect.get(inherited, 'value', guarded)
    const errors = unreported
    unreported = null
    try {
      if (errors && site.active) site.failValue('getter', 'the getter', slot, value, errors, read)
    } catch (violation) {
      failure = violation
    }
    if (failure && site.active && site.mode === 'throw') throw failure
    return value
  }

  Object.defineProperty(guarded, 'value', {
    get: read,
    set: (value) => Reflect.set(inherited, 'value', value, guarded),
  })
  members[coverage.name] = markRaw(guarded)
  return () => {
    if (members[coverage.name] === guarded) members[coverage.name] = original
  }
}
