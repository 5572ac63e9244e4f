// Replies are checked by their TypeScript types at the taps that the Vite plugin has put into the app's
// code. A tap decides when to check, and with which stack: `strict-tap.ts` and `outside-tap.ts` are
// the two kinds. `check.ts` does the checking for both.
import type { TapMakers } from '../../inferred/taps.js'
import { tapBoundary } from '../../inferred/taps.js'
import { capture, type Trace } from '../../report/stack.js'
import { OutsideTap } from './outside-tap.js'
import { ReplyPlace } from './place.js'
import { isWatching, passStrictTap } from './strict-tap.js'

/** Up to the frame of the tap, which engines that drop tail calls leave in. */
const OWN_FRAMES = /^[^]*__storeguard_enter.*\n/
const FIRST_OF_SEVERAL_FRAMES = /^.*:\d+:\d+.*\n(?=.*:\d+:\d+)/m

/** The stack without the API function itself. It is read only if there is a violation. */
export function fromCaller(trace: Trace): Trace {
  return {
    get stack() {
      return trace.stack?.replace(OWN_FRAMES, '').replace(FIRST_OF_SEVERAL_FRAMES, '')
    },
  }
}

/** For a build, and for a server's requests. */
export const strictTaps: TapMakers = {
  enter(app, address) {
    const place = new ReplyPlace(app, address)
    return function __storeguard_enter() {
      return isWatching(place) ? fromCaller(capture(tapBoundary())) : undefined
    }
  },
  reply(app, address) {
    const place = new ReplyPlace(app, address)
    return (value, extras) => passStrictTap(place, value, extras)
  },
}

/** For a page of a dev server, and for tests. */
export function allTaps(): TapMakers {
  const outside =
    (isFromCall: boolean): TapMakers['value'] =>
    (app, address) => {
      const tap = new OutsideTap(new ReplyPlace(app, address), isFromCall)
      return (value, holder) => {
        tap.pass(value, holder)
        return value
      }
    }
  return {
    ...strictTaps,
    // Only its type tells which kind this is. A strict one may also bring a ref, to be followed.
    reply(app, address) {
      const place = new ReplyPlace(app, address)
      const tap = new OutsideTap(place, true)
      return (value, extras) => {
        const passed = passStrictTap(place, value, extras)
        tap.pass(value)
        return passed
      }
    },
    call: outside(true),
    value: outside(false),
  }
}
