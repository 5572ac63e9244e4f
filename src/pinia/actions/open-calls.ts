import { allFrames } from '../../report/frames.js'
import { capture, type Trace } from '../../report/stack.js'
import { currentTick } from '../effects.js'

// Pinia tells when an action starts and when it settles, but not when an async one gives up the
// thread. Whether an open action is running at this moment is read off the stack.

/** How an action is recognised. */
export interface ActionSource {
  name: string
  /** What its function is called in a stack. Absent if it is anonymous or hidden by a wrapper. */
  frameName?: string
  declaredAsync: boolean
  text: string
}

/** An action that has started and not yet settled. */
export interface PendingAction {
  action: ActionSource
  tick: number
  /** The caller's stack, where it will be gone by the time the action settles. */
  trace?: Trace
  /** It has been seen to run, or to end, within the tick in which it started. */
  synchronous?: boolean
}

/** The actions that were open at some moment. */
export interface PendingActions {
  calls: PendingAction[]
  tick: number
}

const MAX_CANDIDATES = 8
const SEARCHED_FRAMES = 200
const ARROW = /^(async\s*)?(\(|[\w$]+\s*=>)/

function functionsIn(trace: Trace): string[] {
  return allFrames(trace).map(({ fn = '' }) => fn.replace(/ \[as .*/, ''))
}

/** V8 shows that a function's `this` is a proxy, which tells an action from a handler of the same name. */
function isIn(
  functions: string[],
  { name, frameName = name, text }: ActionSource,
  trace: Trace,
): boolean {
  const needsProxy = /^\s+at /m.test(String(trace.stack)) && !ARROW.test(text)
  return functions.some(
    (fn) =>
      /([^ .*/<]+)[/<]*$/.exec(fn)?.[1] === frameName && (!needsProxy || fn.includes('Proxy.')),
  )
}

/** A `.then` callback leaves no sign of its action in the stack, so the action's text must tell. */
function mayCallBack({ action, tick }: PendingAction, now: number, word: string): boolean {
  return tick !== now && !action.declaredAsync && action.text.split(/[^\w$]+/).includes(word)
}

/** The outermost action that wrote under the state's `key`, of those that were open at the time. */
export function actionBehind(
  { calls, tick }: PendingActions,
  trace: Trace | undefined,
  key: string,
): PendingAction | undefined {
  if (!calls.length) return undefined
  const functions = trace ? functionsIn(trace) : []
  return (
    calls.find(
      (call) =>
        (call.synchronous && call.tick === tick) || (trace && isIn(functions, call.action, trace)),
    ) ?? calls.findLast((call) => !trace || !call.action.frameName || mayCallBack(call, tick, key))
  )
}

/** False if it had ended already. */
export function removeCall(calls: PendingAction[], call: PendingAction): boolean {
  const index = calls.lastIndexOf(call)
  if (index < 0) return false
  // The usual case, in which `splice` would cost more than all the checks.
  if (index === calls.length - 1) calls.pop()
  else calls.splice(index, 1)
  return true
}

/** `calls` are the open actions of one store, oldest first. */
export function momentOf(calls: PendingAction[]): PendingActions {
  return { calls: calls.slice(-MAX_CANDIDATES), tick: currentTick() }
}

/** Whether an open action made the present call of `callee`: another action, or `$patch`. */
export function isNested(open: PendingAction[], callee: string): boolean {
  if (!open.length) return false
  const { calls, tick } = momentOf(open)
  if (calls.some((call) => call.tick === tick && call.synchronous)) return true
  const trace = capture(undefined, SEARCHED_FRAMES)
  const functions = functionsIn(trace)
  const running = calls.find((call) => isIn(functions, call.action, trace))
  // Remembered, so that a loop of inner actions does not read a stack each time.
  if (running && !running.action.declaredAsync && running.tick === tick) running.synchronous = true
  return (
    Boolean(running) ||
    calls.some((call) =>
      call.tick === tick
        ? !call.action.frameName && unnamedMayRun(functions, callee)
        : mayCallBack(call, tick, callee),
    )
  )
}

/** An action without a name shows only as one more frame of Pinia's hook, unless that is minified. */
function unnamedMayRun(functions: string[], callee: string): boolean {
  const hooks = functions.filter((fn) => fn.endsWith('wrappedAction')).length
  return callee[0] === '$' ? hooks > 0 : hooks !== 1
}
