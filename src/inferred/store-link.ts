// A Pinia plugin runs when a store is first used, and sees only the store's options. So the tap in
// a `defineStore` call adds a link to those, which leads to the store's line and to its types.
import { appFrames, showFrames } from '../report/frames.js'
import { capture, type Callable, type Trace } from '../report/stack.js'
import type { AppTypes, InferredFile } from './app-types.js'
import type { InferredContract } from './messages.js'
import type { TapMakers } from './taps.js'

const LINK = /* @__PURE__ */ Symbol.for('storeguard.inferred')

export interface StoreLink {
  /** The line of the `defineStore` call. Empty in a build. */
  definedAt: Trace
  /** Absent for a store whose types are not inferred. */
  file?: InferredFile
  /** That of the call in its file. */
  name: string
}

export function linkOf(options: object): StoreLink | undefined {
  return (options as { [LINK]?: StoreLink })[LINK]
}

export function contractOf(link: StoreLink | undefined): InferredContract | undefined {
  const stores = link?.file?.types?.stores
  return (stores && Object.hasOwn(stores, link.name) && stores[link.name]) || undefined
}

/** The frames below the call only tell who imported the store's module first. */
function firstLineOf(trace: Trace): Trace {
  return {
    get stack() {
      return showFrames(appFrames(trace).slice(0, 1))
    },
  }
}

export function storeTaps(boundary: Callable): TapMakers {
  function addLink(given: unknown, app: AppTypes, link: Omit<StoreLink, 'definedAt'>): unknown {
    const args = given as unknown[]
    // Pinia 2 also takes the options alone, with the id among them.
    const at = typeof args[1] === 'function' ? 2 : typeof args[0] === 'object' ? 0 : 1
    const isAnothersFunction = link.file?.types?.stores[link.name] === null
    const definedAt = app.options.isLive ? firstLineOf(capture(boundary)) : {}
    if (!isAnothersFunction) args[at] = { ...(args[at] as object), [LINK]: { ...link, definedAt } }
    return args
  }
  return {
    store:
      (app, { file, name }) =>
      (args) =>
        addLink(args, app, { file: app.file(file), name }),
    definition:
      (app, { name }) =>
      (args) =>
        addLink(args, app, { name }),
    variables:
      (app, { file, name }) =>
      (variables) =>
        void app.file(file).setupVariables.set(name, variables as Record<string, unknown>),
  }
}
