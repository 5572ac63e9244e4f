// A computed or a custom ref runs the app's code when it is read, and may send a request. So a store's
// guard leaves the reading to the app. It checks what the app got last, and hears of each new value.
import { shallowRef, triggerRef, unref, type Ref } from 'vue'
import { withLastReads } from '../../guard/unread-refs.js'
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

/** Runs a check or a report. It subscribes to nothing, and each lazy ref stands for what it gave last. */
export function unobtrusively<T>(run: () => T): T {
  return withLastReads(() => untracked(run))
}
