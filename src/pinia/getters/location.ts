// Finds a getter's line. When its value is checked the getter has returned, so no stack shows it.
import { allFrames, appFrames, showFrames, type Frame } from '../../report/frames.js'
import { capture, type Callable, type Trace } from '../../report/stack.js'

/** The fields of Vue's computed that we use. */
export interface ComputedInternals {
  /** The function that computes the value. */
  fn?: Callable
  /** The debugging hook, which Vue's development build calls for each dependency. */
  onTrack?(event: unknown): void
}

/** Two stacks from the same moment. What only the first has is the inside of the getter. */
interface GetterStacks {
  whole: Trace
  belowGetter: Trace
}

/** By computed. `undefined` while we wait for it to run. */
const stacksByComputed = /* @__PURE__ */ new WeakMap<object, GetterStacks | undefined>()

/** Takes the stack once, when the getter next reads something reactive. */
export function locateGetter(computed: ComputedInternals): void {
  if (stacksByComputed.has(computed)) return
  stacksByComputed.set(computed, undefined)
  const { onTrack } = computed
  computed.onTrack = (event) => {
    computed.onTrack = onTrack
    const whole = capture(undefined, Infinity)
    stacksByComputed.set(computed, { whole, belowGetter: capture(computed.fn, Infinity) })
    onTrack?.(event)
  }
}

function getterFrame(computed: object): Frame | undefined {
  const stacks = stacksByComputed.get(computed)
  if (!stacks) return undefined
  const frames = allFrames(stacks.whole)
  const depthBelow = allFrames(stacks.belowGetter).length
  if (!depthBelow) return undefined
  // The outermost of them is the getter, and any others are functions that it has called.
  return appFrames({ stack: showFrames(frames.slice(0, -depthBelow)) }).at(-1)
}

/** The getter's own line if it is known, else the store's, and below it the stack of the reader. */
export function getterTrace(
  computed: object,
  { boundary, definedAt }: { boundary: Callable; definedAt: Trace },
): Trace {
  const reader = capture(boundary)
  return {
    // Built when it is read, which the reporter does not do for a flood of repeats.
    get stack() {
      const own = getterFrame(computed) ?? appFrames(definedAt)[0]
      return showFrames([...(own ? [own] : []), ...appFrames(reader)])
    },
  }
}
