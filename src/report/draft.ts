import type { RawIssue, RawIssues } from '../explain/raw-issues.js'
import { explain } from '../explain/issues.js'
import { createRedactor, isSecretKey, type Redact } from '../explain/redactor.js'
import { oneLine } from '../explain/words.js'
import type { Key, SchemaNode } from '../schema/node.js'
import type { Entry, FaultRecord } from './log.js'
import { takeSnapshot } from './snapshot.js'
import type { CallSite } from './stack.js'
import type { Frame, Mode, Violation } from './violation.js'

/** Something wrong, before it is known to be new. The words are only made if it is. */
export interface Finding extends RawIssues {
  kind: Violation['kind']
  subject: string
  action?: string
  mode: Mode
  value: unknown
  describe(faults: RawIssue[]): Description
  origin: CallSite
  /** The caller throws it, so the console need not show it. */
  thrown?: boolean
  /** One violation, whatever the call site. */
  anywhere?: boolean
  /** Set by the reporter if it was one of a flood. */
  flood?: FaultRecord
}

export interface Description {
  type: string
  /** Follows the subject: "argument 1 is not an Item". */
  headline: string
  node?: SchemaNode
  showPlace?: (path: Key[]) => string
  /** Of a function whose arguments are the value. */
  parameters?: string[]
  /** The headline says it all, and the issue only repeats it. */
  complete?: boolean
}

const MAX_ISSUES = 50

/** Puts a finding into words, with a snapshot. The reporter adds the id and the counts. */
export function entryFor(finding: Finding, stack: Frame[], redact: Redact): Entry {
  const { kind, subject, action, rawIssues } = finding
  const description = finding.describe(rawIssues)
  const { type, headline, node, showPlace, complete } = description
  const parameters = description.parameters
  // The argument of `setToken` and the result of the getter `token` have no key of their own.
  const namedSecret = kind !== 'state' && isSecretKey(subject.split('.').pop()!, redact)
  const secrecy = createRedactor(redact, '', [node], namedSecret ? 2 : 0, parameters)
  const { issues, sentences, lines } = explain(finding, secrecy, MAX_ISSUES, showPlace)
  const paths = issues.map((issue) => issue.path)
  const { value, gaps } = takeSnapshot(finding.value, paths, secrecy)
  if (complete) issues[0]!.message = headline
  const message = [`${oneLine(subject)}: ${headline}`, ...(complete ? [] : lines)].join('\n  ')
  const violation = {
    id: '',
    kind,
    subject,
    ...(action !== undefined && { action }),
    type,
    message,
    issues,
    value,
    stack,
  } as Violation
  return { violation, sentences, gaps, node }
}
