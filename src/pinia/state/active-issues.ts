import { toRaw } from 'vue'
import { shapeOf, type RawIssue } from '../../explain/raw-issues.js'
import { groupBy } from '../../explain/group-by.js'
import type { Violation } from '../../report/violation.js'
import { keyedMembers } from '../../validate/runtime.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { readMember } from '../../schema/reactive.js'
import { isCollection, isList } from './members.js'
import { type Blame, type Step, type Write } from './writes.js'

/** A fault that is in the state now. It lives from the write that made it until its repair. */
export interface ActiveIssue {
  fault: RawIssue
  /** The innermost list member that it is in, by which it is known when rows move. */
  row: unknown
  /** The number of the evaluation that first saw it. */
  since: number
  write?: Write
  /** Absent until it has been reported. */
  violation?: Violation
  /** Of the log, when it was reported. */
  generation?: number
}

/** Finds the containers along paths. Maps and Sets are indexed once, however many faults they hold. */
function pathReader(state: object): (path: Key[]) => Step[] {
  const indexed = new Map<object, Map<Key, unknown>>()
  const memberOf = (container: object, key: Key): unknown => {
    if (!isCollection(container)) return readMember(container, key)
    if (!indexed.has(container)) indexed.set(container, keyedMembers(container))
    return toRaw(indexed.get(container)!.get(key))
  }
  return (path) => {
    const steps: Step[] = []
    let container: unknown = state
    try {
      for (const key of path) {
        if (!isObjectLike(container)) break
        const member = memberOf(container, key)
        steps.push({ container, key, member })
        container = member
      }
    } catch {
      // A getter that throws ends the way there.
    }
    return steps
  }
}

/**
 * Matches the faults of now with those of before: first by their row, which may have moved, and then
 * by their path, where a row was replaced by a copy. The rest are new, and get a write to blame.
 */
export function carryOver(
  before: ActiveIssue[],
  faults: RawIssue[],
  state: object,
  blame: Blame,
  now: number,
  generation: number,
): ActiveIssue[] {
  if (!faults.length) return []
  const root = toRaw(state)
  const stepsTo = pathReader(root)
  const byRow = groupBy(before, (standing): unknown => standing.row ?? shapeOf(standing.fault))
  const unmatched = new Set(before)

  const current = faults.map((fault) => {
    const steps = stepsTo(fault.path)
    const row = steps.findLast(({ container }) => isList(container))?.member
    const shape = shapeOf(fault)
    const candidates = byRow.get(row ?? shape) ?? []
    const index = candidates.findLastIndex((standing) => shapeOf(standing.fault) === shape)
    const [earlier] = index < 0 ? [] : candidates.splice(index, 1)
    if (earlier) unmatched.delete(earlier)
    return { fault, row, steps, earlier }
  })

  const placeOf = ({ rule, path }: RawIssue): string => `${rule}\0${path.join('\0')}`
  const byPlace = new Map(Array.from(unmatched, (standing) => [placeOf(standing.fault), standing]))
  return current.map(({ fault, row, steps, earlier = byPlace.get(placeOf(fault)) }) => {
    // Someone who has cleared the log and tries another bad value must not take silence for a cure.
    const retried =
      earlier?.violation &&
      earlier.generation !== generation &&
      !isObjectLike(fault.error.data) &&
      !Object.is(fault.error.data, earlier.fault.error.data)
    if (earlier && !retried) return { ...earlier, fault, row }
    const value = fault.path.length ? steps[fault.path.length - 1]?.member : root
    return {
      fault,
      row,
      since: earlier ? earlier.since : now,
      write: blame(steps, value),
    }
  })
}
