// Turns writes into paths, so that a type can be checked against what changed and not the whole value.
import type { Key } from '../../schema/node.js'
import type { Change } from '../../validate/type-resolver.js'
import type { WatchedContainer } from './container.js'
import type { WriteBatch } from './writes.js'

/** With more changed containers than this, or keys in one, a full check is the cheaper one. */
const MAX_CHANGES = 200
/** How many places one shared container may have in the state. */
const MAX_PATHS = 16
/** Ends the search in a cycle, where the paths are endless. */
const MAX_PATH_STEPS = 400

/** Every path from the root to the container; nothing if they are too many. */
function pathsTo(container: WatchedContainer, root?: WatchedContainer): Key[][] | undefined {
  const paths: Key[][] = []
  const queue = [{ from: container, path: [] as Key[] }]
  for (const { from, path } of queue) {
    if (from === root) paths.push(path)
    if (paths.length > MAX_PATHS) return undefined
    for (const [parent, keys] of from.parents) {
      if (queue.length + keys.size > MAX_PATH_STEPS) return undefined
      for (const key of keys) queue.push({ from: parent, path: [key, ...path] })
    }
  }
  return paths
}

/** The changes, with paths from the state's root; nothing if they are too many to be worth listing. */
export function listChanges(batch: WriteBatch, root?: WatchedContainer): Change[] | undefined {
  if (batch.size > MAX_CHANGES) return undefined
  const changes: Change[] = []
  for (const { container, keys } of batch.values()) {
    const paths = pathsTo(container, root)
    if (!paths || keys.size > MAX_CHANGES) return undefined
    for (const path of paths) changes.push({ path, keys: [...keys] })
  }
  return changes
}
