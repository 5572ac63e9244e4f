import { showFrames } from '../report/frames.js'
import { showViolations, type ViolationGroup } from '../testing/report.js'

/**
 * The error that fails a test. Its stack is that of the first violation, so that the runner prints
 * the line at fault and not one of ours.
 */
export function failureFor(groups: ViolationGroup[], advice?: string): Error {
  const report = showViolations(groups)
  const error = new Error(advice ? `${report}\n\n${advice}` : report)
  const [headline] = report.split('\n', 1)
  error.stack = `Error: ${headline}${showFrames(groups[0]?.violations[0]?.stack ?? [])}`
  return error
}
