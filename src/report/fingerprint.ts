// Tells a repeat from a new violation: a repeat has the same fingerprint and the same line.
import { offendingKey } from '../explain/errors.js'
import { rowShapeOf, type RawIssue } from '../explain/raw-issues.js'
import { clip } from '../explain/words.js'
import type { ViolationDraft } from './draft.js'
import type { Frame } from './violation.js'

const MAX_SHAPES = 50
const MAX_LENGTH = 4000

/** What sets two mistakes apart although their paths and rules are alike. */
function detailOf({ kind, action = '', rawIssues: [first] }: ViolationDraft): unknown {
  // A shape leaves indexes out, but argument 1 and argument 2 are different mistakes.
  if (kind === 'argument') return first?.path[0]
  return kind === 'schema' || kind === 'port' ? first?.error.message : action
}

/** An object that lacks one key now and another later has one fault. So it is with surplus keys. */
function variantsOf(rawIssue: RawIssue): string {
  const { path, error } = rawIssue
  return rowShapeOf(rawIssue, offendingKey(error) === undefined ? path.length : path.length - 1)
}

/** Equal for the same mistake in the same subject, whatever the values and the rows of a list or map. */
export function fingerprintOf(draft: ViolationDraft, subject: string): string {
  const shapes = [...new Set(draft.rawIssues.map(variantsOf))].slice(0, MAX_SHAPES).sort()
  return clip([draft.kind, subject, detailOf(draft), ...shapes].join('\0'), MAX_LENGTH)
}

/** The position of the stack's first frame. */
export function lineOf([frame]: Frame[]): string {
  if (!frame) return ''
  // A dev server stamps a module's URL anew on each hot reload.
  const file = frame.file.replace(/\bt=\d+&?/, '').replace(/\?$/, '')
  return `${file}:${frame.line}:${frame.column}`
}
