import type { RawIssue, RawIssues } from '../explain/raw-issues.js'
import { tracking } from '../schema/globals.js'
import type { Key, SchemaNode } from '../schema/node.js'
import { locator } from './locate.js'
import type { Origin } from './origin.js'
import type { CallSite } from './stack.js'
import type { Mode, Violation } from './violation.js'

/**
 * What a check has found, before anyone knows whether it is news. Most drafts repeat a logged
 * violation and are only counted, so the costly parts (words, snapshot, stack) are not made yet.
 */
export interface ViolationDraft extends RawIssues {
  kind: Violation['kind']
  /** For state: the action that broke it. */
  action?: string
  /** The file that declares the subject, where that is known and subjects may be namesakes. */
  file?: string
  /** For a prop: the parent. From another one, it is another fault. */
  passedBy?: string
  warnedByVue?: boolean
  /** The live value that the issues' paths start from. For arguments, the list of them. */
  value: unknown
  /** Where `value` is only an excerpt, as of a store's state: the object that it was taken from. */
  root?: object
  /** Where the value came from, if the check itself knows. */
  origin?: Origin
  /** The violation that this follows from, if the check itself knows. */
  cause?: Violation
  /** Not called in a flood of repeats. */
  describe(rawIssues: RawIssue[]): Description
  /** Checks the same value against its type as that is now. Nothing, if the type is broken. */
  findIssues?(): RawIssue[] | undefined
  /** The line does not matter, as for a broken schema: it is one violation wherever it is met. */
  sameFromAnyLine?: boolean
}

/** How a draft's message begins, and what else it takes to write it. */
export interface Description {
  /** The type in words. */
  type: string
  /** Follows the subject: "argument 1 is not an Item". */
  headline: string
  /** The type that the draft's whole value must fit. */
  node?: SchemaNode
  /** Writes an issue's path, where the usual `items[0].qty` would not do. */
  showPlace?: (path: Key[]) => string
  /** Where the value is a list of arguments: the parameters' names, which may mark one as secret. */
  parameters?: string[]
  /** The headline says it all, so no line for the issue follows it. */
  headlineOnly?: boolean
}

/** Who reports a draft, from which line, and in which mode. */
export interface ReportOptions {
  subject: string
  mode: Mode
  callSite: CallSite
  /** The caller throws the violation, so the console need not show it. */
  thrown: boolean
  /** No test runner hears of it. */
  advisory?: boolean
}

/** A draft that has one sentence to say, and no value to show. */
export function sentenceDraft(
  message: string,
  { kind, rule, type }: { kind: Violation['kind']; rule: string; type: string },
): ViolationDraft {
  return {
    kind,
    rawIssues: [{ path: [], rule, error: { keyword: 'standard', schema: rule, message } }],
    value: null,
    describe: () => ({ type, headline: message, headlineOnly: true }),
  }
}

/** A Standard Schema's errors come without their values, which telling lies apart needs. */
export function locateValues(
  draft: Pick<ViolationDraft, 'kind' | 'value' | 'root' | 'rawIssues'>,
): void {
  const lacksValue = (rawIssue: RawIssue): boolean =>
    rawIssue.error.keyword === 'standard' && !('data' in rawIssue.error) && !rawIssue.located
  if (draft.kind === 'schema' || draft.kind === 'port' || !draft.rawIssues.some(lacksValue)) return
  const locate = locator(draft.root ?? draft.value)
  for (const rawIssue of draft.rawIssues.filter(lacksValue)) {
    const location = tracking.pause(() => locate(rawIssue.path))
    rawIssue.located = location && { value: location.value }
  }
}

/** The draft with these of its issues first. */
export function startingWith(first: RawIssue[], draft: ViolationDraft): ViolationDraft {
  const { rawIssues, origin, value } = draft
  if (first.every((rawIssue, index) => rawIssue === rawIssues[index])) return draft
  const reordered = { ...draft, rawIssues: [...new Set([...first, ...rawIssues])] }
  if (!origin?.path) return reordered
  // A check that knows the origin has the whole reply, and has given the place of its first issue.
  const { path } = first[0]!
  const isMissing = locator(value)(path)?.value === undefined
  return { ...reordered, origin: { ...origin, path: isMissing ? path.slice(0, -1) : path } }
}
