import { toRaw, type ReactiveEffect } from 'vue'
import { capture, type Callable } from '../../report/stack.js'
import type { Key } from '../../schema/node.js'
import type { Change } from '../../validate/type-resolver.js'
import type { PendingActions } from '../actions/open-calls.js'
import { detachedEffect, stopWhenCollected } from '../effects.js'
import { listChanges } from './changes.js'
import { rootKeysAbove, type WatchedContainer } from './container.js'
import { ContainerGraph } from './container-graph.js'
import { changedKeys, readMembers, subscribe } from './members.js'
import { addWrite, blameFor, type Blame, type Write, type WriteBatch } from './writes.js'

/**
 * Keeps a loop of writes fast. The unit of work is comparing one member of an array. Past the limit,
 * writes are still noticed, but are compared only once, at the next check, and have no line.
 */
const MAX_WORK = 2_000_000
const WORK_PER_STACK = 400
const WORK_PER_OBJECT_KEY = 40

/** What has happened to a state between two checks. */
export interface StateChanges {
  /** The keys of the state under which something was written, or could have been unnoticed. */
  suspectKeys: Set<Key>
  blame: Blame
  /** Absent when there are too many to be worth listing. */
  changes?: Change[]
}

interface WatcherOptions {
  /** The keys of the state to watch. Absent for all. */
  rootKeys?: Set<Key>
  /** How many containers may be watched. */
  budget: number
  /** Is called during each write, and answers with the actions in progress. */
  onWrite(): PendingActions
}

/**
 * Notices what changes in a state, and which line changed it. It knows nothing of types.
 *
 * A deep `watch` would walk the whole state after each write, and run when the writer's stack is
 * gone. So each container has an effect of its own, whose scheduler runs inside the assignment.
 */
export class StateWatcher {
  readonly graph: ContainerGraph
  private readonly state: object
  private readonly effects = new Set<ReactiveEffect>()
  /** Effects hold the watcher weakly, or an object that outlives the store would keep it alive. */
  private readonly weakSelf = new WeakRef(this)
  private batch: WriteBatch = new Map()
  /** The containers that were written past the work limit. */
  private readonly uncompared = new Map<WatchedContainer, Write>()
  private work = 0

  constructor(
    state: object,
    private readonly options: WatcherOptions,
  ) {
    this.state = toRaw(state)
    this.graph = new ContainerGraph(this.state, {
      rootKeys: options.rootKeys,
      budget: options.budget,
      startEffect: (raw) =>
        startEffect(raw, {
          onlyKeys: this.keysToWatch(raw),
          watcher: this.weakSelf,
          effects: this.effects,
        }),
      stopEffect: (effect) => {
        this.effects.delete(effect)
        effect.stop()
      },
    })
    stopWhenCollected(this, this.effects)
  }

  /** Whether anything may have happened since the last `collect`. */
  get mayHaveChanged(): boolean {
    return this.batch.size > 0 || this.graph.unwatchedKeys.size > 0
  }

  /** Records a write to `raw`, from inside the assignment. The stack starts above `boundary`. */
  notice(raw: object, boundary: Callable): void {
    const container = this.graph.containers.get(raw)
    if (!container || this.uncompared.has(container)) return
    const actions = this.options.onWrite()
    const { values } = container.members
    this.work += WORK_PER_STACK
    this.work += Array.isArray(values) ? values.length : values.size * WORK_PER_OBJECT_KEY
    if (this.work > MAX_WORK && this.batch.size) this.uncompared.set(container, actions)
    else this.compare(container, { ...actions, trace: capture(boundary) })
  }

  /** Hands over what has happened, and starts afresh. */
  collect(): StateChanges {
    const { graph, batch } = this
    for (const [container, write] of this.uncompared) this.compare(container, write)
    this.uncompared.clear()
    graph.prune()
    this.batch = new Map()
    this.work = 0

    const written = Array.from(batch.values(), ({ container }) => container)
    const suspectKeys = graph.root ? rootKeysAbove(written, graph.root) : new Set<Key>()
    for (const key of batch.get(this.state)?.keys ?? []) suspectKeys.add(key)
    for (const key of graph.unwatchedKeys) suspectKeys.add(key)
    return {
      suspectKeys,
      blame: blameFor(batch, graph, { hasTypePerKey: Boolean(this.options.rootKeys) }),
      changes: listChanges(batch, graph.root),
    }
  }

  stop(): void {
    for (const effect of this.effects) effect.stop()
    this.effects.clear()
  }

  private keysToWatch(raw: object): Set<Key> | undefined {
    return raw === this.state ? this.options.rootKeys : undefined
  }

  private compare(container: WatchedContainer, write: Write): void {
    try {
      const members = readMembers(container.raw, this.keysToWatch(container.raw))
      const changed = changedKeys(container.members, members)
      // `triggerRef` announces a change that no comparison can see.
      const keys = changed.length ? changed : (members.opaqueKeys ?? [])
      this.graph.update(container, members, keys)
      addWrite(this.batch, write, { container, keys })
      // An object may have new keys or refs to subscribe to.
      if (!Array.isArray(container.raw)) container.effect.run()
    } catch {
      // This runs inside the app's own assignment, which must not fail on our account.
    }
  }
}

interface EffectOptions {
  onlyKeys?: Set<Key>
  watcher: WeakRef<StateWatcher>
  effects: Set<ReactiveEffect>
}

/** Not a method, since its closures would then hold the watcher through `this`. */
function startEffect(raw: object, { onlyKeys, watcher, effects }: EffectOptions): ReactiveEffect {
  const effect = detachedEffect(() => subscribe(raw, onlyKeys))
  effect.scheduler = function scheduler() {
    if (effects.has(effect)) watcher.deref()?.notice(raw, scheduler)
  }
  effect.run()
  effects.add(effect)
  return effect
}
