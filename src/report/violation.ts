import type { Issue } from '../explain/issues.js'
import { oneLine } from '../explain/words.js'
import { showFrames, unmappedFrames, type Frame } from './frames.js'
import { showOrigin, type Origin } from './origin.js'

export type { Frame }

/** `warn` logs a violation, `throw` also stops the call, and `bypass` checks nothing. */
export type Mode = 'warn' | 'throw' | 'bypass'

/** One mistake from one line, however often it happened. */
export interface Violation {
  id: string
  kind: 'value' | 'argument' | 'return' | 'this' | 'state' | 'getter' | 'prop' | 'port' | 'schema'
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
  /** The id of an earlier violation that this one is an echo of. */
  cause?: string
  /** Where the first issue's value came from. */
  origin?: Origin
  /** Where the first issue's type or property is declared. `fn` is its name, such as `Ship.heading`. */
  declaredAt?: Frame
  /** True once an edit to a type has made the value fit. It goes if the fault happens again. */
  mended?: boolean
  /** True if it is from a check that only advises: it is never thrown, and fails no test. */
  advisory?: boolean
  /** True for a prop that Vue has warned of itself. It is not printed again. */
  warnedByVue?: boolean
  mode: Mode
  count: number
  firstSeen: number
  lastSeen: number
}

/** The message, followed by where the value came from and where its type is declared. */
export function showReport({ message, origin, declaredAt }: Violation): string {
  const lines = [message]
  if (origin) lines.push(showOrigin(origin))
  if (declaredAt) {
    const { fn = 'The type', file, line } = declaredAt
    lines.push(`${oneLine(fn)} is declared at ${oneLine(file)}:${line}`)
  }
  return lines.join('\n  ')
}

/** What a bad call throws in `throw` mode. */
export class ViolationError extends Error {
  override name = 'ViolationError'

  constructor(
    readonly violation: Violation,
    prefix = '[storeguard]',
  ) {
    super(`${prefix} ${showReport(violation)}`)
    // The stack then starts in the app: at the assignment or the call, not in a microtask.
    // A dev server maps the stack of an error that it catches, and must not do so a second time.
    const frames = unmappedFrames.get(violation.stack) ?? violation.stack
    if (frames.length) this.stack = `${this.name}: ${this.message}${showFrames(frames)}`
  }
}
