import { showFrames } from './frames.js'
import { showReport, type Violation } from './violation.js'

const PRINTED_FRAMES = 3

export function showViolation(violation: Violation): string {
  return `[storeguard] ${showReport(violation)}${showFrames(violation.stack.slice(0, PRINTED_FRAMES))}`
}

/** The text is the only argument, so that `%c` or `%s` in a user's value formats nothing. */
export function print(level: 'warn' | 'error' | 'info', text: string): void {
  try {
    console[level](text)
  } catch {
    // A console that throws, as in some test set-ups, must not change what the app does.
  }
}
