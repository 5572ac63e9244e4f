// Lets a write be checked by itself. That takes the compiler, so a precompiled build does without.
import type { Change } from '../../validate/type-resolver.js'
import type { Key } from '../../schema/node.js'
import type { Graph, Tracked } from './graph.js'
import type { StateRule } from './state-guard.js'
import type { Writes } from './writes.js'

/** With more changed containers than this, a full check is the cheaper one. */
const MAX_CHANGES = 200
const MAX_PATHS = 16
const MAX_PATH_STEPS = 400

/** Every path from the root to the node; nothing if they are too many, as in a cycle. */
function pathsTo(node: Tracked, root?: Tracked): Key[][] | undefined {
  const paths: Key[][] = []
  const pending: [Tracked, Key[]][] = [[node, []]]
  for (const [current, below] of pending) {
    if (current === root && paths.push(below) > MAX_PATHS) return undefined
    for (const [parent, keys] of current.parents) {
      for (const key of keys)
        if (pending.push([parent, [key, ...below]]) > MAX_PATH_STEPS) return undefined
    }
  }
  return paths
}

/** Nothing if they are too many to be worth listing. */
export function listChanges(writes: Writes, graph: Graph): Change[] | undefined {
  if (writes.size > MAX_CHANGES) return undefined
  const changes: Change[] = []
  for (const { node, keys } of writes.values()) {
    const paths = pathsTo(node, graph.root)
    if (!paths || keys.size > MAX_CHANGES) return undefined
    for (const path of paths) changes.push({ path, keys: [...keys] })
  }
  return changes
}

/** For a value that fitted the rule before the change: true if it surely still does. */
export function stillFits(
  { key, slot }: StateRule,
  value: unknown,
  { path, keys }: Change,
): boolean {
  try {
    if (key === undefined) return slot.owner.stillFits(slot.node, value, { path, keys })
    if (!path.length) return !keys.includes(key)
    return path[0] !== key || slot.owner.stillFits(slot.node, value, { path: path.slice(1), keys })
  } catch {
    return false
  }
}
