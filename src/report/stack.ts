// Captures stacks. `frames.ts` reads them.

/** A captured stack. Capturing is cheap next to reading, so it is read only when it is needed. */
export interface Trace {
  stack?: string
}

export type Callable = (...args: never[]) => unknown

/**
 * Tells the reporter where a violation's stack comes from:
 * - a trace that was captured earlier, when the line at fault was running;
 * - a running function of ours that the app has called, so that the stack starts at its caller;
 * - nothing, for the whole present stack.
 */
export type CallSite = Trace | Callable | undefined

interface ErrorStatics {
  stackTraceLimit?: number
  captureStackTrace?: (target: object, boundary?: Callable) => void
}

/** Vue's and Pinia's frames come first, and the app's line may be the fifteenth. */
const CAPTURED_FRAMES = 40

/**
 * Safari's engine drops the frame of a function that ends in a call. A boundary may then be missing
 * from the stack, and `captureStackTrace` would leave out everything. No way of writing our
 * functions prevents that, since a minifier turns calls into tail calls too.
 */
function probeTailCalls(): boolean {
  const trace: Trace = {}
  const { captureStackTrace } = Error as ErrorStatics
  const endsInCall = (callee: () => void): void => callee()
  endsInCall(() => captureStackTrace?.(trace, endsInCall))
  // While `Error.prepareStackTrace` is replaced, the stack may be no text. That is V8, which drops none.
  return typeof trace.stack === 'string' && !trace.stack.includes(':')
}

/** What `probeTailCalls` has found. It is a fact of the engine, so it is asked for once. */
let dropsTailCalls: boolean | undefined

/** `boundary` is a running function of ours. It and all that it has called are left out. */
export function capture(boundary?: Callable, maxFrames = CAPTURED_FRAMES): Trace {
  const statics = Error as ErrorStatics
  const limit = statics.stackTraceLimit
  // Reflect.set does not throw where the app has frozen the built-ins.
  Reflect.set(statics, 'stackTraceLimit', maxFrames)
  const trace: Trace = statics.captureStackTrace ? {} : new Error()
  dropsTailCalls ??= probeTailCalls()
  // Without a boundary our own frames are captured too, and left out when the stack is read.
  statics.captureStackTrace?.(trace, dropsTailCalls ? undefined : boundary)
  Reflect.set(statics, 'stackTraceLimit', limit)
  return trace
}

export function traceOf(callSite: CallSite): Trace {
  return typeof callSite === 'object' ? callSite : capture(callSite)
}
