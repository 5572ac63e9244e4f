import type { ReactiveEffect } from 'vue'
import type { Key } from '../../schema/node.js'
import type { Members } from './members.js'

/** Something that containers hold. */
export interface Child {
  /** Each container that holds it, with the keys under which it does. A row can be in two lists. */
  parents: Map<WatchedContainer, Set<Key>>
}

/**
 * One object, array, Map or Set of the state, with the effect that notices writes to it. It links to
 * its parents and keeps no path, so that a row can move or be shared without an update to all that
 * is inside it.
 */
export interface WatchedContainer extends Child {
  raw: object
  effect: ReactiveEffect
  /** As they were after the last write that was looked at. */
  members: Members
}

/** The containers themselves, and all that hold them at any depth. */
function* withAncestors(start: Iterable<WatchedContainer>): Generator<WatchedContainer> {
  // Iterating a Set also visits what is added meanwhile, and each member once, so cycles end.
  const found = new Set(start)
  for (const container of found) {
    yield container
    for (const parent of container.parents.keys()) found.add(parent)
  }
}

/** The container and its ancestors, if none of them is one of `attached`. They have left the state. */
export function findDetached(
  container: WatchedContainer,
  attached: Set<WatchedContainer>,
): WatchedContainer[] {
  const detached: WatchedContainer[] = []
  for (const ancestor of withAncestors([container])) {
    if (attached.has(ancestor)) return []
    detached.push(ancestor)
  }
  return detached
}

/** The keys of `root` under which the containers lie. */
export function rootKeysAbove(
  containers: Iterable<WatchedContainer>,
  root: WatchedContainer,
): Set<Key> {
  const keys = new Set<Key>()
  for (const { parents } of withAncestors(containers)) {
    for (const key of parents.get(root) ?? []) keys.add(key)
  }
  return keys
}
