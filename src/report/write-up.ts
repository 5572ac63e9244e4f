import { explain } from '../explain/issues.js'
import { createRedactor, isSecretKey, type Redact } from '../explain/redactor.js'
import { oneLine } from '../explain/words.js'
import type { ViolationDraft } from './draft.js'
import type { LoggedViolation } from './log.js'
import { takeSnapshot } from './snapshot.js'
import type { Violation } from './violation.js'

const MAX_ISSUES = 50
/** A bare string, or one in a list of arguments. */
const LEVELS_OF_BARE_STRINGS = 2

/** The parts of a violation that take time to make, and that a repeat does without. */
export interface WriteUp extends Pick<LoggedViolation, 'sentences' | 'gaps' | 'node'> {
  fields: Pick<Violation, 'type' | 'message' | 'issues' | 'value'>
}

/** Puts a draft into words, and takes a snapshot of its value. Secrets are masked in both. */
export function writeUp(draft: ViolationDraft, subject: string, redact: Redact): WriteUp {
  const { type, headline, node, showPlace, parameters, headlineOnly } = draft.describe(
    draft.rawIssues,
  )
  // The argument of `setToken` and the result of the getter `token` stand under no key of their
  // own, so the subject's name has to mark them as secret.
  const memberName = subject.slice(subject.lastIndexOf('.') + 1)
  const hasSecretName = draft.kind !== 'state' && isSecretKey(memberName, redact)
  const redactor = createRedactor(redact, {
    nodes: [node],
    maskedStringLevels: hasSecretName ? LEVELS_OF_BARE_STRINGS : 0,
    parameterNames: parameters,
  })

  const explanation = explain(draft, { redactor, maxIssues: MAX_ISSUES, showPath: showPlace })
  const { sentences, lines } = explanation
  const issues = headlineOnly
    ? explanation.issues.map((issue) => ({ ...issue, message: headline }))
    : explanation.issues
  const { value, gaps } = takeSnapshot(
    draft.value,
    issues.map((issue) => issue.path),
    redactor,
  )
  const message = [`${oneLine(subject)}: ${headline}`, ...(headlineOnly ? [] : lines)].join('\n  ')
  return { fields: { type, message, issues, value }, sentences, gaps, node }
}
