import { toRaw, type ReactiveEffect } from 'vue'
import { capture, type Callable } from '../../report/stack.js'
import type { Change } from '../../schema/catalog.js'
import type { Key } from '../../schema/node.js'
import { detachedEffect } from '../effects.js'
import type { Moment } from '../open-calls.js'
import { Graph, type Tracked } from './graph.js'
import { changedKeys, readMembers, subscribe } from './members.js'
import { Writes, type Write } from './writes.js'

/**
 * Finding a write's key compares its container's members, and a stack costs about as much as a few
 * hundred of those. Past the limit, writes are still noticed but their lines are not.
 */
const WORK_PER_WRITE = 400
const MOST_WORK = 2_000_000
/** With more changed containers than this, a full check is the cheaper one. */
const MOST_CHANGES = 200

export interface Noticed {
  /** Absent when there are too many to be worth listing. */
  changes?: Change[]
  writes: Writes
}

/** Stops the effects that a collected store has left on objects that outlive it, as on a server. */
const leftovers = /* @__PURE__ */ new FinalizationRegistry<WeakRef<Set<ReactiveEffect>>>(
  (effects) => {
    for (const effect of effects.deref() ?? []) effect.stop()
  },
)

/** Stands apart from the class so that an effect holds its watcher weakly, and its siblings strongly. */
function startEffect(
  raw: object,
  only: Set<Key> | undefined,
  watcher: WeakRef<Watcher>,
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

/** Notices what changes in a state, and which line changed it. It knows nothing of types. */
export class Watcher {
  readonly graph: Graph
  private readonly effects = new Set<ReactiveEffect>()
  private writes: Writes
  private work = 0
  /** Written past the work limit, and not yet compared. */
  private readonly stale = new Map<Tracked, Write>()

  /** `onWrite` is told of each write, and answers with the actions in progress. */
  constructor(
    state: object,
    keys: Set<Key> | undefined,
    budget: number,
    private readonly onWrite: () => Moment,
  ) {
    const root = toRaw(state)
    const self = new WeakRef(this)
    this.graph = new Graph(root, keys, budget, {
      start: (raw) => startEffect(raw, raw === root ? keys : undefined, self, this.effects),
      stop: (effect) => this.effects.delete(effect) && effect.stop(),
    })
    this.writes = new Writes(this.graph)
    leftovers.register(this, new WeakRef(this.effects))
  }

  get dirty(): boolean {
    return this.writes.keys.size > 0 || this.stale.size > 0
  }

  notice(raw: object, above: Callable): void {
    const node = this.graph.nodes.get(raw)
    if (!node || this.stale.has(node)) return
    const moment = this.onWrite()
    const { values } = node.members
    this.work += WORK_PER_WRITE + (Array.isArray(values) ? values.length : values.size * 40)
    if (this.work > MOST_WORK && this.dirty) this.stale.set(node, moment)
    else this.compare(node, { ...moment, trace: capture(above) })
  }

  /** Hands over what has happened since the last call. */
  collect(): Noticed {
    const { graph, writes } = this
    for (const [node, write] of this.stale) this.compare(node, write)
    this.stale.clear()
    graph.prune()
    this.writes = new Writes(graph)
    this.work = 0
    if (writes.keys.size > MOST_CHANGES) return { writes }
    const changes: Change[] = []
    for (const [node, keys] of writes.keys) {
      const paths = graph.pathsTo(node)
      if (!paths || keys.size > MOST_CHANGES) return { writes }
      for (const path of paths) changes.push({ path, keys: [...keys] })
    }
    return { changes, writes }
  }

  stop(): void {
    for (const effect of this.effects) effect.stop()
    this.effects.clear()
  }

  private compare(node: Tracked, write: Write): void {
    const { graph } = this
    try {
      const members = readMembers(node.raw, node === graph.root ? graph.rootKeys : undefined)
      const changed = changedKeys(node.members, members)
      // `triggerRef` announces a change that no comparison can see.
      const keys = changed.length ? changed : (members.opaque ?? [])
      graph.update(node, members, keys)
      this.writes.add(node, keys, write)
      // An object may have new keys or refs to subscribe to.
      if (!Array.isArray(node.raw)) node.effect.run()
    } catch {
      // This runs inside the app's own assignment, which must not fail on our account.
    }
  }
}
