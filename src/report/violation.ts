import type { Issue } from '../explain/issues.js'
import { showFrames, type Frame } from './frames.js'

export type { Frame }

/** `warn` logs a violation, `throw` also stops the call, and `bypass` checks nothing. */
export type Mode = 'warn' | 'throw' | 'bypass'

/** One mistake from one line, however often it happened. */
export interface Violation {
  id: string
  kind: 'value' | 'argument' | 'return' | 'this' | 'state' | 'getter' | 'port' | 'schema'
  /** `'cart.add'`, `'cart'` for state, a function's name, the given name, or the type. */
  subject: string
  /** For state: the action that broke it. */
  action?: string
  type: string
  message: string
  issues: Issue[]
  /** A bounded, redacted, JSON-safe snapshot that reaches the issues. */
  value: unknown
  /** The app's own frames, innermost first. */
  stack: Frame[]
  mode: Mode
  count: number
  firstSeen: number
  lastSeen: number
}

/** What a bad call throws in `throw` mode. */
export class ViolationError extends Error {
  override name = 'ViolationError'

  constructor(
    readonly violation: Violation,
    prefix = '[storeguard]',
  ) {
    super(`${prefix} ${violation.message}`)
    // The stack then starts in the app: at the assignment or the call, not in a microtask.
    if (violation.stack.length)
      this.stack = `${this.name}: ${this.message}${showFrames(violation.stack)}`
  }
}
