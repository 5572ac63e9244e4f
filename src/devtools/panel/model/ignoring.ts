import type { IgnoreRule } from '../../../report/ignore/rule.js'
import { coveringRules, IGNORE_FILE, parseRule, ruleIdentity, showRule } from '../../rule-text.js'
import { plural } from '../wording.js'
import type { Guard } from './live-log.js'
import { rulesShape } from './messages.js'
import type { Panel } from './panel.js'
import { siteOf, type Row } from './row.js'

/** The guard whose dev server can write rules for this row. Rules from a file are only ever copied. */
export function writerFor({ log }: Pick<Panel, 'log'>, row: Row): Guard | undefined {
  if (row.status === 'imported') return undefined
  // A paused list keeps the rows of a page that has been loaded again since.
  const isStillThere = log.guards.value.some(({ id }) => id === row.guard.id)
  const isSameGuard = ({ id, name, page }: Guard): boolean =>
    isStillThere
      ? id === row.guard.id
      : name === row.guard.name && siteOf(page) === siteOf(row.page)
  return log.guards.value.find((guard) => guard.ignoreFile?.writable && isSameGuard(guard))
}

/** Lines to paste into the `rules` of the ignore file, or into the `ignore` option. */
export function showRules(rules: IgnoreRule[]): string {
  return rules.map(showRule).join(',\n')
}

/** Writes the rules, and returns a sentence that says what has become of them. */
export async function saveRules(
  panel: Pick<Panel, 'log' | 'frozen'>,
  { guard, rules }: { guard: Guard; rules: IgnoreRule[] },
): Promise<string> {
  const { log, frozen } = panel
  const before = await log.connection.ask({ type: 'rules', guard: guard.id }, rulesShape)
  await log.editRules(guard, { add: rules, remove: [] })

  // The page has taken the rows out of its log, but not out of the panel's own copies.
  const inForce = [...before.map(({ rule }) => rule), ...rules].map(parseRule)
  const isIgnored = (row: Row): boolean =>
    writerFor(panel, row)?.id === guard.id && Boolean(coveringRules(inForce, row))
  log.dropPreserved(isIgnored)
  frozen.value &&= frozen.value.filter((row) => !isIgnored(row))

  const known = new Set(
    before.flatMap(({ rule, source }) => (source === 'file' ? ruleIdentity(rule) : [])),
  )
  const added = rules.filter((rule) => !known.has(ruleIdentity(rule))).length
  if (added) return `Saved ${plural(added, 'rule')} to ${IGNORE_FILE}.`
  return `${IGNORE_FILE} has ${rules.length === 1 ? 'this rule' : 'these rules'} already.`
}
