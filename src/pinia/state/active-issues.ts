// Follows each issue of the state from check to check, so that it is reported once.
import { toRaw } from 'vue'
import { gotOf, literalOf } from '../../explain/fields.js'
import { groupBy } from '../../explain/group-by.js'
import { shapeOf, type RawIssue } from '../../explain/raw-issues.js'
import { locateValues } from '../../report/draft.js'
import { locator } from '../../report/locate.js'
import type { Mode, Violation } from '../../report/violation.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import type { StoreCall, Writer } from '../actions/call.js'
import type { StateStep } from './blame.js'
import { isList } from './members.js'
import type { Write } from './writes.js'

/** An issue that is in the state now. It lives from the write that made it until its repair. */
export interface ActiveIssue {
  rawIssue: RawIssue
  /** The innermost list member that it is in, by which it is known when rows move. */
  row: unknown
  /** The member that is bad. Absent if the state is bad as a whole. */
  place?: StateStep
  status: Unreported | Reported
}

export interface Unreported {
  isReported: false
  write: Write
  /** The store's mode when the issue was found. */
  mode: Mode
}

export interface Reported {
  isReported: true
  /** Absent if the issue is ignored. */
  violation?: Violation
  isIgnored?: boolean
  /** What to report if an ignore rule comes to match the issue, and is then taken away. */
  found: Unreported
  /** The call that made it must still throw when it ends. */
  writer: Writer
  /** Tells whether the log has been cleared since. */
  logGeneration: number
}

interface CarryOverOptions {
  state: object
  mode: Mode
  logGeneration: number
  findWrite(steps: StateStep[], value: unknown): Write
}

/** Another library's path may lead nowhere. The part of it that exists is then all we have. */
function stepsAlong(path: Key[], locate: ReturnType<typeof locator>): StateStep[] {
  const location = locate(path)
  if (!location) return path.length ? stepsAlong(path.slice(0, -1), locate) : []
  const { steps, value } = location
  return steps.map((step, index) => ({ ...step, member: steps[index + 1]?.container ?? value }))
}

function pathKeyOf({ rule, path }: RawIssue): string {
  return [rule, ...path].join('\0')
}

function isAnotherLie(now: RawIssue, before: RawIssue): boolean {
  return gotOf(now) !== gotOf(before) || literalOf(now) !== literalOf(before)
}

/**
 * A value that tells the same lie in the same place is the same issue. But until it is reported, the
 * line should be that of the value shown. An ignore rule may allow one value and not the next. And
 * someone who has cleared the log and tries again must not take silence for a cure.
 */
function countsAsNew(rawIssue: RawIssue, earlier: ActiveIssue, logGeneration: number): boolean {
  const { status } = earlier
  if (isAnotherLie(rawIssue, earlier.rawIssue)) return true
  const isIgnored = status.isReported && Boolean(status.isIgnored)
  if (status.isReported && !isIgnored && status.logGeneration === logGeneration) return false
  const value = rawIssue.error.data
  const before = earlier.rawIssue.error.data
  // An object in place of an object may be only a copy.
  const mayBeCopy = isObjectLike(value) && (!isIgnored || isObjectLike(before))
  return !mayBeCopy && !Object.is(value, before)
}

/**
 * Matches the issues of now with those of before: first by their row, which may have moved, and then
 * by their path, where a row was replaced by a copy. The rest are new, and get a write to blame.
 */
export function carryOver(
  before: ActiveIssue[],
  rawIssues: RawIssue[],
  { state, mode, logGeneration, findWrite }: CarryOverOptions,
): ActiveIssue[] {
  if (!rawIssues.length) return []
  const root = toRaw(state)
  locateValues({ kind: 'state', value: root, rawIssues })
  const locate = locator(root)
  const byRow = groupBy(before, ({ row, rawIssue }): unknown => row ?? shapeOf(rawIssue))
  const unmatched = new Set(before)

  const matches = rawIssues.map((rawIssue) => {
    const steps = stepsAlong(rawIssue.path, locate)
    const row = steps.findLast(({ container }) => isList(container))?.member
    const shape = shapeOf(rawIssue)
    const candidates = byRow.get(row ?? shape) ?? []
    const index = candidates.findLastIndex((issue) => shapeOf(issue.rawIssue) === shape)
    const [sameRow] = index < 0 ? [] : candidates.splice(index, 1)
    if (sameRow) unmatched.delete(sameRow)
    return { rawIssue, row, steps, sameRow }
  })

  const byPath = new Map(Array.from(unmatched, (issue) => [pathKeyOf(issue.rawIssue), issue]))
  return matches.map(({ rawIssue, row, steps, sameRow }) => {
    const earlier = sameRow ?? byPath.get(pathKeyOf(rawIssue))
    const place = steps[rawIssue.path.length - 1]
    if (earlier && !countsAsNew(rawIssue, earlier, logGeneration))
      return { rawIssue, row, place, status: earlier.status }
    const write = findWrite(steps, rawIssue.path.length ? place?.member : root)
    return { rawIssue, row, place, status: { isReported: false, write, mode } }
  })
}

/** The call that is known to have made the issue. */
export function callBehind({ status }: ActiveIssue): StoreCall | undefined {
  return (status.isReported ? status.writer : status.write.writer).call
}

export function isUnreported({ status }: ActiveIssue): boolean {
  return !status.isReported
}

/** Whether reporting it now could miss the name of its action. */
export function isWriterUndecided({ status }: ActiveIssue): boolean {
  return !status.isReported && Boolean(status.write.writer.isUndecided)
}

/** Absent until it has been reported, and if it is ignored. */
export function violationOf({ status }: ActiveIssue): Violation | undefined {
  return status.isReported ? status.violation : undefined
}

export function unreportedWriteOf({ status }: ActiveIssue): Write | undefined {
  return status.isReported ? undefined : status.write
}
