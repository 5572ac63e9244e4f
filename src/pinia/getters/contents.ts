import { isReactive, type ReactiveEffect } from 'vue'
import { isObjectLike } from '../../schema/kinds.js'
import { toRaw } from '../../schema/reactive.js'
import { listenForWrite, stopWhenCollected } from '../effects.js'
import { isCollection, isContainer, isOpaque, readMembers, subscribe } from '../state/members.js'

/** How many members of a value are looked at, nearest its top first. This runs with every check. */
const MAX_MEMBERS = 1000

/** Subscribes the running effect to the reactive containers in a value. */
function subscribeToContents(value: unknown): void {
  // A getter often makes plain containers around reactive rows. Those cannot tell of a write.
  const queue = [{ value, isInReactive: false }]
  const seen = new Set<object>()
  let membersLeft = MAX_MEMBERS
  for (const { value, isInReactive } of queue) {
    const raw = toRaw(value)
    if (membersLeft <= 0) return
    if (isOpaque(value) || !isContainer(raw) || seen.has(raw)) continue
    seen.add(raw)
    const isObject = !Array.isArray(raw) && !isCollection(raw)
    const onlyKeys = isObject ? new Set(Object.keys(raw).slice(0, membersLeft)) : undefined
    const isWatchable = isInReactive || isReactive(value)
    if (isWatchable) subscribe(raw, onlyKeys)
    // A long list leaves half of what remains for the insides of its first rows.
    const limit = isObject ? membersLeft : Math.ceil(membersLeft / 2)
    let count = 0
    for (const member of readMembers(raw, onlyKeys).values.values()) {
      if (count >= limit) break
      count++
      if (isObjectLike(member)) queue.push({ value: member, isInReactive: isWatchable })
    }
    membersLeft -= count
  }
}

/**
 * Notices that a getter's value has changed in place. A computed that returns a reactive list does not
 * run again when something is pushed onto that list, so nothing else would tell.
 */
export class ContentsWatcher {
  /** The effect that is listening, if any. It removes itself when it hears of a write. */
  private readonly effects = new Set<ReactiveEffect>()
  private isWatching = false

  constructor() {
    stopWhenCollected(this, this.effects)
  }

  get hasChanged(): boolean {
    return this.isWatching && this.effects.size === 0
  }

  watch(value: unknown): void {
    this.stop()
    if (!isObjectLike(value)) return
    this.isWatching = true
    listenOnce(value, this.effects)
  }

  stop(): void {
    for (const effect of this.effects) effect.stop()
    this.effects.clear()
    this.isWatching = false
  }
}

/** Not a method, since its closures would then keep the watcher alive through `this`. */
function listenOnce(value: unknown, effects: Set<ReactiveEffect>): void {
  function subscribeSafely(): void {
    try {
      subscribeToContents(value)
    } catch {
      // What throws when it is looked at stays unwatched.
    }
  }
  const effect = listenForWrite(subscribeSafely, () => {
    effects.delete(effect)
    effect.stop()
  })
  effects.add(effect)
}
