// Finds the write that is to blame for an issue.
import type { Step } from '../../report/locate.js'
import type { Key } from '../../schema/node.js'
import type { ContainerGraph } from './container-graph.js'
import { isList } from './members.js'
import type { Write, WriteBatch } from './writes.js'

/** One step on the way from the state's root to an issue: `container[key]` is `member`. */
export interface StateStep extends Step {
  member: unknown
}

/** Tells which write made an issue, from the steps that lead to it and the value at their end. */
export type Blame = (steps: StateStep[], value: unknown) => Write | undefined

interface BlameOptions {
  graph: ContainerGraph
  /** The batch's writes in their order, by the key of the state under which they were made. */
  writesByKey: Map<Key, Write[]>
  hasTypePerKey: boolean
}

/** For each raw container, the latest write to it or to anything inside it. */
function findLastWritesInside(batch: WriteBatch): Map<unknown, Write> {
  const found = new Map<unknown, Write>()
  for (const { container, last } of [...batch.values()].reverse()) {
    const queue = [container]
    for (const { raw, parents } of queue) {
      if (found.has(raw)) continue
      found.set(raw, last)
      for (const parent of parents.keys()) queue.push(parent)
    }
  }
  return found
}

/** The write, but with no call named unless the same call made all of `rivals` too. */
function withCommonCall(write: Write, rivals: Write[]): Write {
  if (rivals.every((rival) => rival === write)) return write
  const writer = {
    get isUndecided() {
      return [write, ...rivals].some((each) => each.writer.isUndecided)
    },
    get call() {
      const { call } = write.writer
      return rivals.every((rival) => rival.writer.call === call) ? call : undefined
    },
  }
  return { ...write, writer }
}

/**
 * Blames the deepest write on the way to an issue. If there is none, a rule that relates two members
 * was broken from the other side, and the latest write to the nearest container around it is blamed.
 */
export function blameFor(
  batch: WriteBatch,
  { graph, writesByKey, hasTypePerKey }: BlameOptions,
): Blame {
  let lastWritesInside: Map<unknown, Write> | undefined
  /** Issues that one write has made are reported together, so it must stay one object. */
  const checkedWrites = new Map<Write, Write>()

  function amongRivals(write: Write, findRivals: () => Write[]): Write {
    const result = checkedWrites.get(write) ?? withCommonCall(write, findRivals())
    checkedWrites.set(write, result)
    return result
  }

  function nearestWrite(steps: StateStep[], value: unknown): Write | undefined {
    // In an unwatched container, a write that we never saw is the likelier cause.
    const innermost = steps.at(-1)?.container
    if (innermost && !graph.containers.has(innermost)) return undefined
    const around = [...steps.map(({ container }) => container), value]
    // With a type per key, a write to another key of the state cannot be the cause.
    if (hasTypePerKey) around.shift()
    lastWritesInside ??= findLastWritesInside(batch)
    return around.map((container) => lastWritesInside?.get(container)).findLast(Boolean)
  }

  return (steps, value) => {
    const [first] = steps
    const writesUnderKey = (): Write[] =>
      first ? (writesByKey.get(first.key) ?? []) : [...writesByKey.values()].flat()
    const onTheWay = steps.map(({ container, key, member }) =>
      batch.get(container)?.byMember.get(isList(container) ? member : key),
    )
    const depth = onTheWay.findLastIndex(Boolean)
    const write = onTheWay[depth]
    const step = steps[depth]

    // For a rule such as `maxItems`, any write to the value could be the one that broke it.
    const lastToValue = batch.get(value)?.last
    if (lastToValue || !write || !step) {
      const likeliest = lastToValue ?? nearestWrite(steps, value)
      return likeliest && amongRivals(likeliest, writesUnderKey)
    }
    if (depth === steps.length - 1 || isList(step.container)) return write
    // A whole object was assigned. It may be a copy of one that an earlier write had spoilt.
    return amongRivals(write, () => writesUnderKey().slice(0, writesUnderKey().indexOf(write) + 1))
  }
}
