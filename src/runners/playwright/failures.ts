// Puts what the pages have sent into words.
import { framesOf, type Row } from '../../devtools/panel/model/row.js'
import { groupBy } from '../../explain/group-by.js'
import type { Frame, Violation } from '../../report/violation.js'
import { showViolations } from '../../testing/report.js'
import { failure } from '../failure.js'

const MAX_SHOWN_ADDRESSES = 5

/** The row's violation, with its stack at the original lines. */
export function originalViolation(row: Row): Violation {
  const stack = framesOf(row).map(({ raw, original: { line, column }, path }): Frame => {
    const position = { file: path, line, column }
    return raw.fn ? { fn: raw.fn, ...position } : position
  })
  return { ...row.violation, stack }
}

/** Playwright finds the line to print among the frames in the message. */
export function violationFailure(rows: Row[], advice: string): Error {
  const groups = Array.from(groupBy(rows, ({ guard }) => guard.id).values(), (ofOneGuard) => ({
    heading: `On ${[...new Set(ofOneGuard.map(({ page }) => page))].join(', ')}:`,
    violations: ofOneGuard.map(originalViolation),
  }))
  return failure([showViolations(groups), advice])
}

export function typesFailure(cause: string): Error {
  return failure([`[storeguard] Types cannot be checked. ${cause}`])
}

export function noGuardFailure(status: 'bypassed' | 'none', addresses: string[]): Error {
  const shown = addresses.slice(0, MAX_SHOWN_ADDRESSES).map((address) => `\n  ${address}`)
  const problem =
    status === 'bypassed'
      ? "Every guard was in bypass mode, so nothing was checked. Set the mode to 'warn' or 'throw'."
      : 'No page had a guard, so nothing was checked. Test a dev server, or a build that keeps its guards and calls _t.configure({ devtools: true }).'
  return failure([
    `[storeguard] ${problem}`,
    `The test loaded:${shown.join('')}`,
    'For a test that is not about the app, write test.use({ requireGuard: false }).',
  ])
}
