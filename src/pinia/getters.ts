import { computed, isReadonly, markRaw, toRaw, type WritableComputedRef } from 'vue'
import type { GuardedSubject } from '../guard/guarded-subject.js'
import type { LazyValidator } from '../guard/lazy-validator.js'
import type { Member } from './contract.js'
import { untracked } from './effects.js'

/** Replaces a getter by a computed that checks it, so it stays lazy and cached. Returns the undo. */
export function guardGetter(
  store: object,
  site: GuardedSubject,
  slot: LazyValidator,
  member: Member,
): () => void {
  const { name } = member
  const members = toRaw(store) as Record<string, unknown>
  const original = members[name] as WritableComputedRef<unknown>
  site.tally = member.coverage

  // Vue often computes before any reader is on the stack, and a computed that throws hands its stale
  // value to the next reader. So computing finds the errors, and reading reports and throws.
  let unreported: ReturnType<LazyValidator['errorsOf']> = null
  let failure: unknown

  function check(value: unknown): void {
    const start = performance.now()
    site.prepare(slot)
    unreported = slot.errorsOf(value)
    member.coverage!.checks++
    member.coverage!.ms += performance.now() - start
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
      if (errors && site.active)
        site.reportMismatch({ kind: 'getter', validator: slot, value, errors }, { callSite: read })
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
  members[name] = markRaw(guarded)
  return () => {
    if (members[name] === guarded) members[name] = original
  }
}
