import {
  computed,
  isReadonly,
  markRaw,
  toRaw,
  type ComputedRef,
  type WritableComputedRef,
} from 'vue'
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

  function check(value: unknown): void {
    const start = performance.now()
    site.prepare(slot)
    const errors = slot.errorsOf(value)
    coverage.checks++
    coverage.ms += performance.now() - start
    if (errors) site.failValue('getter', 'the getter', slot, value, errors, get)
  }

  function get(): unknown {
    const { value } = original
    if (site.active) untracked(() => check(value))
    return value
  }

  const guarded: ComputedRef | WritableComputedRef<unknown> = isReadonly(original)
    ? computed(get)
    : computed({ get, set: (value) => (original.value = value) })
  members[coverage.name] = markRaw(guarded)
  return () => {
    if (members[coverage.name] === guarded) members[coverage.name] = original
  }
}
