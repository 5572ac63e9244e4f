import { toRaw, type ReactiveEffect } from 'vue'
import { capture, type Callable, type Trace } from '../../report/stack.js'
import type { Key } from '../../schema/node.js'
import type { Change } from '../../validate/type-resolver.js'
import { UNKNOWN_WRITER } from '../actions/call.js'
import { listenForWrite, stopWhenCollected } from '../effects.js'
import { blameFor, type Blame } from './blame.js'
import { rootKeysAbove, type WatchedContainer } from './container.js'
import { ContainerGraph } from './container-graph.js'
import { isAnnouncingRead } from './lazy-refs.js'
import { changedKeys, readMembers, subscribe } from './members.js'
import { addWrite, listChanges, type Write, type WriteBatch } from './writes.js'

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

export interface WriteListener {
  /** Is called inside each write. */
  onWrite(): void
  /** Is called next, unless the work limit has been reached. */
  describeWrite(trace: Trace): Write
}

interface WatcherOptions {
  /** The keys of the state to watch. Absent for all. */
  rootKeys?: Set<Key>
  /** How many containers may be watched. */
  budget: number
  listener: WriteListener
}

/**
 * Notices what changes in a state, and which line changed it. It knows nothing of types.
 *
 * A deep `watch` would walk the whole state after each write, and run when the writer's stack is
 * gone. So each container has an effect of its own, whose scheduler runs inside the assignment.
 */
export class StateWatcher {
  readonly graph: ContainerGraph
  /** Whether a write has been noticed since the last `collect`. */
  hasWrites = false
  private readonly state: object
  private readonly effects = new Set<ReactiveEffect>()
  /** Effects hold the watcher weakly, or an object that outlives the store would keep it alive. */
  private readonly weakSelf = new WeakRef(this)
  private batch: WriteBatch = new Map()
  private writesByKey = new Map<Key, Write[]>()
  /** The containers that were written past the work limit. */
  private readonly uncompared = new Set<WatchedContainer>()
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

  /** Records a write to `raw`, from inside the assignment. The stack starts above `boundary`. */
  notice(raw: object, boundary: Callable): void {
    const container = this.graph.containers.get(raw)
    if (!container) return
    const { listener } = this.options
    this.hasWrites = true
    listener.onWrite()
    if (this.uncompared.has(container)) return
    const { values } = container.members
    this.work += WORK_PER_STACK
    this.work += Array.isArray(values) ? values.length : values.size * WORK_PER_OBJECT_KEY
    if (this.work > MAX_WORK && this.batch.size) this.uncompared.add(container)
    else if (isAnnouncingRead()) this.compare(container, { writer: UNKNOWN_WRITER })
    else this.compare(container, listener.describeWrite(capture(boundary)))
  }

  /** Hands over what has happened, and starts afresh unless it `keepsWrites`. */
  collect({ keepsWrites = false } = {}): StateChanges {
    const { graph, batch, writesByKey } = this
    for (const container of this.uncompared) this.compare(container, { writer: UNKNOWN_WRITER })
    this.uncompared.clear()
    graph.prune()
    this.hasWrites = false
    if (!keepsWrites) {
      this.batch = new Map()
      this.writesByKey = new Map()
      this.work = 0
    }

    const written = Array.from(batch.values(), ({ container }) => container)
    const suspectKeys = graph.root ? rootKeysAbove(written, graph.root) : new Set<Key>()
    for (const key of batch.get(this.state)?.keys ?? []) suspectKeys.add(key)
    for (const key of graph.unwatchedKeys) suspectKeys.add(key)
    return {
      suspectKeys,
      blame: blameFor(batch, { graph, writesByKey, hasTypePerKey: Boolean(this.options.rootKeys) }),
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
      if (write.trace) this.fileByKey(write, container, keys)
      // Listens for the next write. An object may also have new keys or refs by now.
      container.effect.run()
    } catch {
      // This runs inside the app's own assignment, which must not fail on our account.
    }
  }

  private fileByKey(write: Write, container: WatchedContainer, keys: Key[]): void {
    const { root } = this.graph
    const stateKeys = root && container !== root ? rootKeysAbove([container], root) : keys
    for (const key of stateKeys) {
      const writes = this.writesByKey.get(key)
      if (writes) writes.push(write)
      else this.writesByKey.set(key, [write])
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
  function onWrite(): void {
    if (effects.has(effect)) watcher.deref()?.notice(raw, onWrite)
  }
  const effect = listenForWrite(() => subscribe(raw, onlyKeys), onWrite)
  effects.add(effect)
  return effect
}
