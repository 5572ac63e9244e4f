// The dev server's side of the panel's Ignore: a POST of `{ add, remove }`, both lists of rules.
import type { RulesEdit } from '../../devtools/protocol.js'
import { whyNotARule, type IgnoreRule } from '../../report/ignore/rule.js'
import { isRecord } from '../../schema/kinds.js'

function readRules(rules: unknown): IgnoreRule[] {
  if (!Array.isArray(rules)) throw new TypeError('"add" and "remove" must be lists of rules.')
  const problem = rules.map(whyNotARule).find(Boolean)
  if (problem) throw new TypeError(`A rule is not valid. ${problem}`)
  return rules as IgnoreRule[]
}

export function readEdit(body: unknown): RulesEdit {
  const { add, remove } = isRecord(body) ? body : ({} as Record<string, unknown>)
  return { add: readRules(add), remove: readRules(remove) }
}
