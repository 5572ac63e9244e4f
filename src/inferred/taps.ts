// The Vite plugin makes one kind of edit to the app's code:
//
//   (globalThis.__storeguard?.tap ?? ((value) => value))(EXPRESSION, id)
//
// It needs no import binding, so it works in an import cycle, and where this runtime is absent, as in
// a classic worker, it does nothing.
import { contextOf, type GuardContext } from '../guard/context.js'
import type { Guard } from '../guard/types.js'
import { AppTypes, type AppOptions } from './app-types.js'
import { addressOfTap, type TapAddress, type TapRole } from './messages.js'
import { storeTaps } from './store-link.js'

/** Gives back what the app's code goes on with. `extra` is what some taps know beside the value. */
export type Tap = (value: unknown, extra?: never) => unknown

/** By role, what makes the tap of one place when its code first runs. */
export type TapMakers = Partial<Record<TapRole, (app: AppTypes, address: TapAddress) => Tap>>

/** `globalThis.__storeguard`. Several apps, with a copy of this package each, may share it. */
interface TapRuntime {
  tap(value: unknown, id: string, extra?: never): unknown
  addApp(name: string, makeTap: (id: string) => Tap | undefined): void
}

/** The function of ours that the app's code calls, at which a tap's stack is cut off. */
export function tapBoundary(): TapRuntime['tap'] {
  return sharedRuntime().tap
}

function createRuntime(): TapRuntime {
  const apps = new Map<string, (id: string) => Tap | undefined>()
  const taps = new Map<string, Tap>()
  return {
    tap(value, id, extra) {
      let tap = taps.get(id)
      if (!tap) {
        tap = apps.get(addressOfTap(id).app)?.(id)
        if (!tap) return value
        taps.set(id, tap)
      }
      return tap(value, extra)
    },
    addApp(name, makeTap) {
      apps.set(name, makeTap)
      // A test runner may load the package anew, and the newest copy then takes over.
      for (const id of taps.keys()) if (addressOfTap(id).app === name) taps.delete(id)
    },
  }
}

function sharedRuntime(): TapRuntime {
  const holder = globalThis as { __storeguard?: TapRuntime }
  if (holder.__storeguard) return holder.__storeguard
  const value = createRuntime()
  // It is not enumerable, and this does not throw where the app has frozen the global object.
  Reflect.defineProperty(globalThis, '__storeguard', { value, configurable: true })
  return value
}

/** On a server, a guard outlives the generated module that starts its taps. */
const started = /* @__PURE__ */ new WeakMap<GuardContext, AppTypes>()

/** Makes one app's taps work, and gives the object that takes its types. */
export function startTaps(guard: Guard, options: AppOptions, more: TapMakers = {}): AppTypes {
  const context = contextOf(guard)
  const earlier = started.get(context)
  const types = earlier?.options.app === options.app ? earlier : new AppTypes(context, options)
  started.set(context, types)
  const makers: TapMakers = { ...storeTaps(tapBoundary()), ...more }
  sharedRuntime().addApp(options.app, (id) => {
    const address = addressOfTap(id)
    return makers[address.role]?.(types, address)
  })
  return types
}
