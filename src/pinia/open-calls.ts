import { allFrames, capture, type Trace } from '../report/stack.js'
import { currentTick } from './effects.js'

// Pinia tells when an action starts and when it settles, but not when an async one gives up the
// thread. Whether an open action is running at this moment is read off the stack.

/** An action that has started and not yet settled. */
export interface OpenCall {
  name: string
  /** What its function is called in a stack. Absent if it is anonymous or hidden by a wrapper. */
  frameName?: string
  declaredAsync: boolean
  tick: number
  /** The caller's stack, where it will be gone by the time the action settles. */
  trace?: Trace
  /** It has been seen to run, or to end, within the tick in which it started. */
  synchronous?: boolean
}

const MOST_CANDIDATES = 8

/** The names of the functions in a stack. `awaiting` adds those that wait for it further out. */
function functionNames(trace: Trace, awaiting: boolean): Set<string | undefined> {
  const names = allFrames(trace).flatMap(({ fn = '' }) =>
    !awaiting && /^async[ *]/.test(fn)
      ? []
      : (/([^ .*/<]+)[/<]*$/.exec(fn.replace(/ \[as .*/, ''))?.[1] ?? []),
  )
  return new Set(names)
}

/** The outermost action that made a write, of those that were open at the time. */
export function actionBehind(calls: OpenCall[], trace: Trace | undefined): OpenCall | undefined {
  if (!calls.length) return undefined
  const names = trace && functionNames(trace, true)
  return (
    calls.find((call) => call.synchronous || names?.has(call.frameName ?? call.name)) ??
    // A `.then` callback leaves no sign of its action in the stack.
    calls.findLast((call) => !names || !call.declaredAsync || !call.frameName)
  )
}

/** The open actions of one store, oldest first. */
export class OpenCalls {
  private readonly calls: OpenCall[] = []

  add(call: OpenCall): void {
    this.calls.push(call)
  }

  /** False if it had ended already. */
  remove(call: OpenCall): boolean {
    const index = this.calls.lastIndexOf(call)
    if (index === this.calls.length - 1) this.calls.pop()
    else if (index >= 0) this.calls.splice(index, 1)
    return index >= 0
  }

  recent(): OpenCall[] {
    return this.calls.slice(-MOST_CANDIDATES)
  }

  /** Whether the code that runs now was called, without an `await` between, by an open action. */
  anyRunning(): boolean {
    if (!this.calls.length) return false
    const calls = this.recent()
    const tick = currentTick()
    if (calls.some((call) => call.tick === tick && (call.synchronous || !call.frameName)))
      return true
    const names = functionNames(capture(), false)
    const running = calls.find((call) => names.has(call.frameName ?? call.name))
    // Remembered, so that a loop of inner actions does not read a stack each time.
    if (running && !running.declaredAsync && running.tick === tick) running.synchronous = true
    return Boolean(running)
  }
}
