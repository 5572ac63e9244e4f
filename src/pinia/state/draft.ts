import type { RawIssue } from '../../explain/raw-issues.js'
import { oneLine, quote } from '../../explain/words.js'
import { mismatchPhrase } from '../../guard/label.js'
import type { ViolationDraft } from '../../report/draft.js'
import type { StateRule } from './state-guard.js'

export type State = Record<string, unknown>

/** Without a key, the whole state. */
export function valueUnder(state: State, key?: string): unknown {
  try {
    return key === undefined ? state : state[key]
  } catch {
    return undefined
  }
}

export function complaintAbout(
  state: State,
  { key, slot }: StateRule,
  rawIssues: RawIssue[],
  action?: string,
): ViolationDraft {
  const isWhole = key === undefined
  return {
    kind: 'state',
    action,
    rawIssues,
    value: isWhole ? state : { [key]: valueUnder(state, key) },
    describe: () => ({
      type: slot.label,
      headline: `the state${isWhole ? '' : `'s ${quote(key)}`} ${mismatchPhrase(slot.label)}${action === undefined ? '' : ` after ${oneLine(action)}()`}`,
      node: isWhole ? slot.node : { required: [key], properties: { [key]: slot.node } },
    }),
  }
}
