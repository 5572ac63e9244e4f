import type { Store } from 'pinia'
import { toRaw, type ComputedRef } from 'vue'
import type { GuardContext } from '../../guard/context.js'
import { GuardedSubject, type ThrowOptions } from '../../guard/guarded-subject.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { ViolationDraft } from '../../report/draft.js'
import type { Trace } from '../../report/stack.js'
import type { SchemaNode } from '../../schema/node.js'
import type { Member } from '../contract.js'
import { knownErrorsOf } from '../../guard/unread-refs.js'
import { unobtrusively } from '../state/lazy-refs.js'
import type { StateGuard } from '../state/state-guard.js'
import { findCause } from './cause.js'
import { ContentsWatcher } from './contents.js'
import { getterTrace, locateGetter, type ComputedInternals } from './location.js'

interface GetterOptions {
  context: GuardContext
  member: Member
  /** The store's `defineStore` call. Empty where that is not known. */
  definedAt: Trace
  /** The state guards of all stores in the same Pinia. A getter can read any of them. */
  allStates(): StateGuard[]
}

/** Adds to each of a getter's violations the state violation that it follows from. */
class GetterSubject extends GuardedSubject {
  findCause?: (draft: ViolationDraft) => ViolationDraft['cause']

  override report(draft: ViolationDraft, options: ThrowOptions): void {
    const { findIssues } = draft
    if (findIssues) draft.findIssues = () => unobtrusively(findIssues)
    if (draft.kind === 'getter') draft.cause = this.findCause?.(draft)
    super.report(draft, options)
  }
}

const NOT_CHECKED = /* @__PURE__ */ Symbol()

/**
 * Checks a getter when it is read through the store, if its value is new or has changed in place.
 *
 * The store gets a proxy of the computed, and no second computed around it. So the getter stays as
 * lazy and cached as it was, and a tool that reaches into it, as @pinia/testing does to mock it,
 * reaches the one that the store's own code reads too.
 *
 * @returns The undo.
 */
export function guardGetter(store: Store, options: GetterOptions): () => void {
  const { context, member, definedAt, allStates } = options
  const { name, coverage, file } = member
  const members = toRaw(store) as unknown as Record<string, unknown>
  const original = members[name] as ComputedRef<unknown> & ComputedInternals
  const ownFunction = original.fn
  const subject = new GetterSubject(context, `${store.$id}.${name}`)
  const validator = new LazyValidator(context.resolver, member.type)
  const contents = new ContentsWatcher()
  let checkedValue: unknown = NOT_CHECKED
  /** What the check of that value has thrown. Each further read throws it again. */
  let failure: unknown
  let checkedNode: SchemaNode | undefined
  /** The latest read while the type was being read. */
  let unchecked: { value: unknown; callSite: Trace } | undefined

  function check(value: unknown, late?: { callSite: Trace }): void {
    checkedValue = value
    checkedNode = validator.node
    failure = undefined
    const start = performance.now()
    subject.prepare(validator)
    const errors = knownErrorsOf(validator, value)
    contents.watch(value)
    coverage.checks++
    coverage.ms += performance.now() - start
    if (!errors) return
    const callSite = late?.callSite ?? getterTrace(original, { boundary: get, definedAt })
    try {
      subject.reportMismatch(
        { kind: 'getter', validator, value, errors },
        { callSite, canThrow: !late },
      )
    } catch (error) {
      failure = error
    }
  }

  function checkLater(value: unknown): void {
    if (unchecked && Object.is(value, unchecked.value)) return
    const isWaiting = Boolean(unchecked)
    unchecked = { value, callSite: getterTrace(original, { boundary: get, definedAt }) }
    if (isWaiting) return
    file?.app.page?.late.addLast(file, () => {
      const read = unchecked
      unchecked = undefined
      if (read && subject.active) unobtrusively(() => check(read.value, read))
    })
  }

  function get(target: object, key: string | symbol): unknown {
    const value: unknown = Reflect.get(target, key)
    if (key !== 'value') return value
    const isMocked = original.fn !== ownFunction
    if (!subject.active || isMocked) {
      if (checkedValue !== NOT_CHECKED) contents.stop()
      checkedValue = NOT_CHECKED
      return value
    }
    if (file?.isPending) {
      checkLater(value)
      return value
    }
    const isNew = contents.hasChanged || !Object.is(value, checkedValue)
    if (isNew || (file && checkedNode !== validator.node)) unobtrusively(() => check(value))
    if (failure && subject.mode === 'throw') throw failure
    return value
  }

  subject.tally = coverage
  subject.findCause = (draft) => findCause(draft, { computed: original, states: allStates() })
  locateGetter(original)
  const guarded = new Proxy(original, {
    get,
    set: (target, key, value) => Reflect.set(target, key, value),
  })
  members[name] = guarded
  return () => {
    contents.stop()
    if (members[name] === guarded) members[name] = original
  }
}
