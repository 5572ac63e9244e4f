import { toRaw, type ReactiveEffect } from 'vue'
import { capture, type Callable } from '../../report/stack.js'
import type { Change } from '../../validate/type-resolver.js'
import type { Key } from '../../schema/node.js'
import { detachedEffect } from '../effects.js'
import type { PendingActions } from '../actions/open-calls.js'
import { listChanges } from './changes.js'
import { createGraph, keysAbove, type Graph, type Tracked } from './graph.js'
import { changedKeys, readMembers, subscribe } from './members.js'
import { addWrite, blameFor, type Blame, type Write, type Writes } from './writes.js'

/**
 * Finding a write's key compares its container's members, and a stack costs about as much as a few
 * hundred of those. Past the limit, writes are still noticed but their lines are not.
 */
const WORK_PER_WRITE = 400
const MAX_WORK = 2_000_000

export interface Noticed {
  /** The keys of the state under which something was written, or may have been unseen. */
  suspects: Set<Key>
  blame: Blame
  /** Absent when there are too many to be worth listing. */
  changes?: Change[]
}

/** Notices what changes in a state, and which line changed it. It knows nothing of types. */
export interface Watcher {
  graph: Graph
  /** Whether anything may have happened since the last `collect`. */
  hasNews(): boolean
  collect(): Noticed
  stop(): void
  notice(raw: object, above: Callable): void
}

/** Stops the effects that a collected store has left on objects that outlive it, as on a server. */
const leftovers = /* @__PURE__ */ new FinalizationRegistry<WeakRef<Set<ReactiveEffect>>>(
  (effects) => {
    for (const effect of effects.deref() ?? []) effect.stop()
  },
)

/** Stands apart so that an effect holds its watcher weakly, and its siblings strongly. */
function startEffect(
  raw: object,
  only: Set<Key> | undefined,
  watcher: Pick<WeakRef<Watcher>, 'deref'>,
  siblings: Set<ReactiveEffect>,
): ReactiveEffect {
  const effect = detachedEffect(() => subscribe(raw, only))
  effect.scheduler = function scheduler() {
    if (siblings.has(effect)) watcher.deref()?.notice(raw, scheduler)
  }
  effect.run()
  siblings.add(effect)
  return effect
}

/** `onWrite` is told of each write, and answers with the actions in progress. */
export function watchState(
  reactiveState: object,
  rootKeys: Set<Key> | undefined,
  budget: number,
  onWrite: () => PendingActions,
): Watcher {
  const state = toRaw(reactiveState)
  const effects = new Set<ReactiveEffect>()
  /** Written past the work limit, and not yet compared. */
  const stale = new Map<Tracked, Write>()
  let writes: Writes = new Map()
  let work = 0

  const keysOf = (raw: object): Set<Key> | undefined => (raw === state ? rootKeys : undefined)

  function compare(node: Tracked, write: Write): void {
    try {
      const members = readMembers(node.raw, keysOf(node.raw))
      const changed = changedKeys(node.members, members)
      // `triggerRef` announces a change that no comparison can see.
      const keys = changed.length ? changed : (members.opaque ?? [])
      graph.update(node, members, keys)
      addWrite(writes, node, keys, write)
      // An object may have new keys or refs to subscribe to.
      if (!Array.isArray(node.raw)) node.effect.run()
    } catch {
      // This runs inside the app's own assignment, which must not fail on our account.
    }
  }

  const watcher = {
    hasNews: () => writes.size + graph.blindKeys().size > 0,

    notice(raw, above) {
      const node = graph.nodes.get(raw)
      if (!node || stale.has(node)) return
      const moment = onWrite()
      const { values } = node.members
      work += WORK_PER_WRITE + (Array.isArray(values) ? values.length : values.size * 40)
      if (work > MAX_WORK && writes.size) stale.set(node, moment)
      else compare(node, { ...moment, trace: capture(above) })
    },

    collect() {
      for (const [node, write] of stale) compare(node, write)
      stale.clear()
      graph.prune!()
      const written = writes
      writes = new Map()
      work = 0
      const nodes = Array.from(written.values(), ({ node }) => node)
      const suspects = keysAbove(nodes, graph.root, written.get(state)?.keys)
      for (const key of graph.blindKeys()) suspects.add(key)
      const blame = blameFor(written, graph, Boolean(rootKeys))
      return { suspects, blame, changes: listChanges(written, graph) }
    },

    stop() {
      for (const effect of effects) effect.stop()
      effects.clear()
    },
  } as Watcher
  const self = new WeakRef(watcher)
  const graph = (watcher.graph = createGraph(
    state,
    rootKeys,
    budget,
    (raw) => startEffect(raw, keysOf(raw), self, effects),
    ({ effect }) => effects.delete(effect) && effect.stop(),
  ))
  leftovers.register(watcher, new WeakRef(effects))
  return watcher
}
