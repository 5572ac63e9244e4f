import type { Trace } from '../../report/stack.js'
import { UNKNOWN_WRITER, type StoreCall } from '../actions/call.js'
import type { Write } from './writes.js'

const UNKNOWN_WRITE: Write = { writer: UNKNOWN_WRITER }

/**
 * Decides who is to blame for a write that the watcher did not see, in an unwatched part of the state
 * or past its work limit. That is known only if one action alone has run since the state was known.
 */
export class UnseenWrites {
  /** The name of the only action that has run since the state was last known, if there is one. */
  private soleWriter?: string
  /** The first call whose check was put off. The next check reports its faults under this call. */
  private deferred?: Write

  /** The write to blame in a check that no call has asked for. */
  get withoutCall(): Write {
    return this.deferred ?? UNKNOWN_WRITE
  }

  /** The write to blame in the check at the end of `call`, which was made from `trace`. */
  atEndOf(call: StoreCall, trace: Trace): Write {
    const isCertain = call.ended === 'synchronously' && this.soleWriter === call.name
    if (isCertain) return { trace, writer: { call } }
    return { trace, writer: UNKNOWN_WRITER, noticedAfter: call.name }
  }

  noteStart(call: StoreCall, { isStateKnown }: { isStateKnown: boolean }): void {
    if (isStateKnown) {
      this.soleWriter = call.name
      this.deferred = undefined
      return
    }
    const continuesLoop = this.deferred && this.soleWriter === call.name
    if (!continuesLoop) this.noteOtherWriter()
  }

  noteDeferredCheck(describe: () => Write): void {
    this.deferred ??= describe()
  }

  noteCheck(): void {
    this.deferred = undefined
  }

  noteOtherWriter(): void {
    this.soleWriter = undefined
    if (this.deferred) this.deferred = UNKNOWN_WRITE
  }
}
