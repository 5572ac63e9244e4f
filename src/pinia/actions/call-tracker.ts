import type { Trace } from '../../report/stack.js'
import { environment } from '../globals.js'
import { currentTick } from '../ticks.js'
import { currentAwaiters } from './awaiters.js'
import { StoreCall, UNKNOWN_WRITER, type Writer } from './call.js'
import { writerByLastStep, type PendingNames } from './last-step.js'

/**
 * Knows which of one store's calls are in progress, and answers two questions from evidence alone:
 * who is writing now, and could this call be a step in the work of another?
 *
 * Pinia tells when an action starts and when it settles, but not when an async one gives up the
 * thread or takes it back. The wrappers in `wrap-calls.ts` supply the first. For the second there is
 * the call's own `this`, and else the stack.
 */
export class CallTracker {
  /** The calls whose code is known to be on the stack, the outermost first. */
  readonly running: StoreCall[] = []
  /** The calls that have given up the thread and not yet settled, the oldest first. */
  private readonly waiting = new Set<StoreCall>()
  /**
   * Calls that passed no wrapper, as when a setup store calls a function made by `action()`. During
   * the tick in which one starts, we cannot tell whether it still runs or already waits.
   */
  private unwrapped: StoreCall[] = []

  constructor(private readonly pendingNames: PendingNames) {}

  /** Whether the code that runs now may be that of a call which started in this tick. */
  get mayBeRunning(): boolean {
    return this.running.length > 0 || this.unwrappedInThisTick().length > 0
  }

  /** The call that Pinia is announcing to `$onAction` subscribers. */
  announce(name: string): StoreCall {
    const innermost = this.running.at(-1)
    const isWrapped = innermost?.name === name && !innermost.isAnnounced
    const call = isWrapped ? innermost : new StoreCall('action', name)
    call.isAnnounced = true
    if (isWrapped) return call
    // Inside a running call it does not matter when this one gives up the thread.
    if (innermost) this.waiting.add(call)
    else this.unwrapped.push(call)
    return call
  }

  /** Whether no other call is known to have made this one. */
  isOutermost(call: StoreCall): boolean {
    return (this.running[0] ?? call) === call
  }

  wait(call: StoreCall): void {
    this.waiting.add(call)
  }

  end(call: StoreCall): void {
    call.ended = call.startTick === currentTick() ? 'synchronously' : 'later'
    if (this.waiting.size) this.waiting.delete(call)
    if (this.unwrapped.length) this.unwrapped = this.unwrapped.filter((other) => other !== call)
  }

  /** The outermost call that is making the present write, whose stack is `trace`. */
  currentWriter(trace: Trace): Writer {
    const [outermost] = this.running
    // A waiting call is on that list only while its own `this` is in use, which settles the matter.
    if (outermost && this.waiting.has(outermost)) return { call: outermost }
    const synchronous = this.synchronousWriter()
    const resumable = this.resumable()
    if (!resumable.length) return synchronous
    if (environment.showsAwaiters) {
      const [nearest] = currentAwaiters()
      const call = nearest && resumable.find(({ marker }) => marker === nearest)
      return call ? { call } : synchronous
    }
    const unmistakable = resumable.filter(
      ({ functionName }) => functionName && this.pendingNames.get(functionName) === 1,
    )
    return unmistakable.length ? writerByLastStep(trace, unmistakable, synchronous) : synchronous
  }

  /**
   * For a call that is ending synchronously, and is the outermost that we know of: whether it could
   * still be a step in another call's work. That one may be about to repair the state.
   */
  mayBeStepOfAnother(call: StoreCall): boolean {
    if (call.isFromOwnCode || this.unwrappedInThisTick().length) return true
    const resumable = this.resumable()
    if (!resumable.length) return false
    const passedNoWrapper = this.running[0] !== call
    if (passedNoWrapper || !environment.showsAwaiters) return true
    const awaiters = currentAwaiters()
    return resumable.some(({ marker }) => !marker || awaiters.includes(marker))
  }

  private synchronousWriter(): Writer {
    const [outermost] = this.running
    const unwrapped = this.unwrappedInThisTick()
    if (!unwrapped.length) return outermost ? { call: outermost } : UNKNOWN_WRITER
    return {
      // One that ends without giving up the thread was running all along.
      get call() {
        return unwrapped.find(({ ended }) => ended === 'synchronously') ?? outermost
      },
    }
  }

  private unwrappedInThisTick(): StoreCall[] {
    if (!this.unwrapped.length) return []
    const now = currentTick()
    return this.unwrapped.filter(({ startTick }) => startTick === now)
  }

  /** The waiting calls that could have taken the thread back. None can in the tick of its start. */
  private resumable(): StoreCall[] {
    if (!this.waiting.size && !this.unwrapped.length) return []
    const now = currentTick()
    return [...this.waiting, ...this.unwrapped].filter(({ startTick }) => startTick !== now)
  }
}
