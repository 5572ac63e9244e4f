// The text of a failed test.
import { showFrames } from '../report/frames.js'
import { showReport, type Violation } from '../report/violation.js'

/** More than the console prints, so that the stack reaches from a store up to the test. */
const SHOWN_FRAMES = 8

/** Violations that are reported together. They are of one guard, since only there ids are unique. */
export interface ViolationGroup {
  violations: Violation[]
  /** Says where or when they happened. */
  heading?: string
}

function showCount({ count }: Violation): string {
  return count > 1 ? `\n  (${count} times)` : ''
}

/** An echo has the same bad value as its cause, so its first line and one frame are enough. */
function showEcho({ message, stack: [frame], count }: Violation): string {
  const [headline] = message.split('\n', 1)
  const position = frame ? `, at ${frame.file}:${frame.line}:${frame.column}` : ''
  return `\n  echo: ${headline}${position}${count > 1 ? ` (${count} times)` : ''}`
}

/** The violations that are shown in full. An echo is one of them if its cause is not at hand. */
function causesIn(violations: Violation[]): Violation[] {
  const ids = new Set(violations.map(({ id }) => id))
  return violations.filter(({ cause }) => cause === undefined || !ids.has(cause))
}

function showGroup({ violations, heading }: ViolationGroup): string[] {
  const reports = causesIn(violations).map((violation) => {
    const frames = showFrames(violation.stack.slice(0, SHOWN_FRAMES))
    const echoes = violations.filter(({ cause }) => cause === violation.id).map(showEcho)
    return `[storeguard] ${showReport(violation)}${frames}${showCount(violation)}${echoes.join('')}`
  })
  return heading ? [heading, ...reports] : reports
}

/** The full report, with each echo under its cause. Echoes are not counted as further violations. */
export function showViolations(groups: ViolationGroup[]): string {
  const count = groups.flatMap(({ violations }) => causesIn(violations)).length
  return [`Expected no violations, but found ${count}.`, ...groups.flatMap(showGroup)].join('\n\n')
}
