// A computed or a custom ref runs the app's code when it is read, and may send a request. So a store's
// guard leaves the reading to the app. It checks what the app got last, and hears of each new value.
import { shallowRef, triggerRef, unref, type Ref } from 'vue'
import type { LazyValidator } from '../../guard/lazy-validator.js'
import { locator } from '../../report/locate.js'
import { lazyRefs } from '../../schema/globals.js'
import type { Key, ValidatorError } from '../../schema/node.js'
import { lastRead, UNREAD } from '../../schema/reactive.js'
import { untracked } from '../effects.js'

/** What Vue's computed, custom and getter refs have in common, in 3.5 and 3.6. */
interface LazyRef {
  value: unknown
  _value?: unknown
  /** Of a custom ref. */
  _set?(value: unknown): void
  /** Of a writable computed. */
  setter?(value: unknown): void
}

/** Is triggered when a lazy ref has given a new value. */
type Signal = Ref<undefined> & { dep?: { subs?: unknown } }

/** By the setter that we have put on the ref, which is the same through any proxy of it. */
const signals = new WeakMap<object, Signal>()
let isAnnouncing = false
let unreadCount = 0

/** Whether the change that is being noticed came to light by a read. The running line did not make it. */
export function isAnnouncingRead(): boolean {
  return isAnnouncing
}

/** False in bypass mode, and once the ref has left the state. */
function isWatched({ dep }: Signal): boolean {
  return Boolean(dep?.subs)
}

function signalOf(ref: LazyRef): Signal {
  const earlier = Object.getOwnPropertyDescriptor(ref, '_value')?.set
  const known = earlier && signals.get(earlier)
  if (known) return known

  const signal: Signal = shallowRef()
  let latest = ref._value
  let isReadingBack = false
  function set(value: unknown): void {
    if (Object.is(value, latest)) return
    latest = value
    isAnnouncing = !isReadingBack
    try {
      triggerRef(signal)
    } finally {
      isAnnouncing = false
    }
  }
  signals.set(set, signal)
  Reflect.defineProperty(ref, '_value', { get: () => latest, set, configurable: true })

  // A ref that the app has read before is read back after a write, so that the write gets the blame.
  const name = ref._set ? '_set' : 'setter'
  const write = ref[name]
  if (!write) return signal
  Reflect.set(ref, name, function (this: LazyRef, value: unknown): void {
    write.call(this, value)
    if (latest === undefined || !isWatched(signal)) return
    isReadingBack = true
    try {
      untracked(() => ref.value)
    } catch {
      // The app's own next read will throw.
    }
    isReadingBack = false
  })
  return signal
}

/** Subscribes the running effect to the values that a lazy ref gives the app. */
export function subscribeToReads(ref: object): void {
  unref(signalOf(ref as LazyRef))
}

function readInstead(ref: unknown): unknown {
  const value = lastRead(ref)
  if (value === UNREAD) unreadCount++
  return value
}

/** Runs a check or a report. It subscribes to nothing, and each lazy ref stands for what it gave last. */
export function unobtrusively<T>(run: () => T): T {
  const outer = lazyRefs.readInstead
  lazyRefs.readInstead = readInstead
  try {
    return untracked(run)
  } finally {
    lazyRefs.readInstead = outer
  }
}

/** Like `validator.errorsOf`, inside `unobtrusively`. A ref that is unread fits any type. */
export function knownErrorsOf(
  validator: LazyValidator,
  value: unknown,
): ReturnType<LazyValidator['errorsOf']> {
  if (value === UNREAD) return null
  const before = unreadCount
  const errors = validator.errorsOf(value)
  if (!Array.isArray(errors) || unreadCount === before) return errors
  const known = withoutUnread(errors, value)
  return known.length ? known : null
}

function withoutUnread(all: ValidatorError[], root: unknown): ValidatorError[] {
  const locate = locator(root)
  const isUnread = (path: Key[]): boolean => locate(path)?.value === UNREAD
  /** An object that is in the value twice has the same errors in both places. */
  const done = new Map<ValidatorError, ValidatorError[]>()

  function keepOf(errors: ValidatorError[], path: Key[]): ValidatorError[] {
    if (isUnread(path)) return []
    const kept = errors.flatMap((error) => {
      if (!done.has(error)) done.set(error, keep(error, path))
      return done.get(error)!
    })
    // An `if` error only repeats that `then` or `else` failed.
    return kept.every(({ keyword }) => keyword === 'if') ? [] : kept
  }

  function keep(error: ValidatorError, path: Key[]): ValidatorError[] {
    if (error.keyword === 'at') {
      const errors = keepOf(error.errors, [...path, error.key])
      return errors.length ? [{ ...error, errors }] : []
    }
    if (error.keyword !== 'anyOf' && error.keyword !== 'oneOf') return [error]
    const { tag } = error.parentSchema
    const branches = error.params.branches?.map((branch) => branch && keepOf(branch, path))
    const mayFit =
      (tag && isUnread([...path, tag.key])) ||
      (!error.params.count && branches?.some((branch) => branch?.length === 0))
    return mayFit ? [] : [{ ...error, params: { ...error.params, branches } }]
  }

  return keepOf(all, [])
}
