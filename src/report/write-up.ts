import { declarationOf } from '../explain/applied-nodes.js'
import { explain } from '../explain/issues.js'
import { linesOf } from '../explain/lines.js'
import type { RawIssue } from '../explain/raw-issues.js'
import {
  createRedactor,
  followPath,
  type Redactor,
  type RedactorOptions,
} from '../explain/redactor.js'
import { isSecretKey, isSecretRequest, takesSecret, type Masking } from '../explain/secret-keys.js'
import { oneLine, showPath } from '../explain/words.js'
import type { ViolationDraft } from './draft.js'
import { renameFiles } from './frames.js'
import { locator } from './locate.js'
import type { LoggedViolation } from './log.js'
import { storageKeyOf, type Origin } from './origin.js'
import { takeSnapshot } from './snapshot.js'
import type { Violation } from './violation.js'

const MAX_ISSUES = 50
/** A subject that is a name or a route, and not a type that is written out. */
const NAMED_SUBJECT = /^[\w$]+$|^[A-Z]+ \//

/** The parts of a violation that the reporter has found out. Each may still have a secret in it. */
type UnmaskedParts = Pick<Violation, 'subject' | 'stack' | 'origin'>

/** The parts of a violation that take time to make, and that a repeat does without. */
export interface WriteUp extends Pick<LoggedViolation, 'sentences' | 'gaps' | 'node'> {
  /** Those that were put into words, in the order of the issues. */
  rawIssues: RawIssue[]
  fields: UnmaskedParts & Pick<Violation, 'type' | 'message' | 'issues' | 'value' | 'declaredAt'>
}

/**
 * The argument of `setToken` and the `data` that `refreshToken` gives have no telling key, so the
 * name of the subject or of the request has to mark them as secret.
 */
function maskedStringsOf(
  { kind }: ViolationDraft,
  { subject, origin }: UnmaskedParts,
  masking: Masking,
): RedactorOptions['maskedStrings'] {
  if (kind === 'state') return undefined
  if (origin?.kind === 'request' && isSecretRequest(origin.label, masking)) return 'all'
  const name = subject.slice(subject.lastIndexOf('.') + 1)
  const isHandedOver = kind === 'argument' || kind === 'prop'
  const isSecret = isHandedOver ? takesSecret(name, masking) : isSecretKey(name, masking)
  if (!isSecret) return undefined
  return NAMED_SUBJECT.test(name) ? 'all' : 'bare'
}

/** A value that is all that a storage key holds stands under that key, wherever the app has put it. */
function isStoredSecret(origin: Origin | undefined, masking: Masking): boolean {
  return origin?.path?.length === 0 && isSecretKey(storageKeyOf(origin) ?? '', masking)
}

function maskOrigin(origin: Origin, redactor: Redactor): Origin {
  const { label, path } = origin
  return {
    ...origin,
    label: redactor.maskText(label),
    ...(path && { path: followPath(redactor, path).shownPath }),
  }
}

/** Puts a draft into words, and takes a snapshot of its value. All that it returns is masked. */
export function writeUp(draft: ViolationDraft, unmasked: UnmaskedParts, masking: Masking): WriteUp {
  const { rawIssues, uncounted = 0 } = draft
  const description = draft.describe(rawIssues)
  const { type, headline, node, headlineOnly } = description
  const redactor = createRedactor(masking, {
    nodes: [node, isStoredSecret(unmasked.origin, masking) ? { secret: true } : undefined],
    maskedStrings: maskedStringsOf(draft, unmasked, masking),
    parameterNames: description.parameters,
  })

  const options = { node, redactor, locate: locator(draft.value), maxIssues: MAX_ISSUES }
  const explained = explain(rawIssues, options)
  const lines = headlineOnly
    ? []
    : linesOf(explained, {
        ...options,
        showPath: description.showPlace ?? showPath,
        isArguments: draft.kind === 'argument',
        total: rawIssues.length + uncounted,
      })
  const paths = explained.map(({ rawIssue }) => rawIssue.path)
  const { value, gaps } = takeSnapshot(draft.value, paths, redactor)
  const declaredAt = rawIssues[0] && declarationOf(node, rawIssues[0])

  const { stack, origin } = unmasked
  const subject = redactor.maskText(unmasked.subject)
  const fields: WriteUp['fields'] = {
    subject,
    type,
    message: [`${oneLine(subject)}: ${headline}`, ...lines].join('\n  '),
    issues: explained.map(({ issue }) => (headlineOnly ? { ...issue, message: headline } : issue)),
    value,
    // The frames of an inline script have the page's URL, query and all.
    stack: renameFiles(stack, (file) => redactor.maskText(file)),
    ...(origin && { origin: maskOrigin(origin, redactor) }),
    ...(declaredAt && { declaredAt }),
  }
  const sentences = explained.map(({ sentence }) => sentence)
  return { fields, sentences, rawIssues: explained.map(({ rawIssue }) => rawIssue), gaps, node }
}
