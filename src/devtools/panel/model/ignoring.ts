import type { IgnoreRule } from '../../../report/ignore/rule.js'
import { IGNORE_FILE, showRule } from '../../rule-text.js'
import { plural } from '../wording.js'
import type { Guard } from './live-log.js'
import type { Panel } from './panel.js'
import { siteOf, type Row } from './row.js'

/** The guard whose dev server can write rules for this row. Rules from a file are only ever copied. */
export function writerFor({ log }: Panel, row: Row): Guard | undefined {
  if (row.status === 'imported') return undefined
  const isSameGuard = ({ id, name, page }: Guard): boolean =>
    row.status === 'live'
      ? id === row.guard.id
      : name === row.guard.name && siteOf(page) === siteOf(row.page)
  return log.guards.value.find((guard) => guard.ignoreFile?.writable && isSameGuard(guard))
}

/** Lines to paste into the `rules` of the ignore file, or into the `ignore` option. */
export function showRules(rules: IgnoreRule[]): string {
  return rules.map(showRule).join(',\n')
}

/** Writes the rules, and returns a sentence that says so. `rows` are those that they were made for. */
export async function saveRules(
  { log, frozen }: Panel,
  { guard, rules, rows }: { guard: Guard; rules: IgnoreRule[]; rows: Row[] },
): Promise<string> {
  await log.editRules(guard, { add: rules, remove: [] })
  // The page has taken the rows out of its log, but not out of the panel's own copies.
  const keys = new Set(rows.map(({ key }) => key))
  log.dropPreserved(keys)
  frozen.value &&= frozen.value.filter(({ key }) => !keys.has(key))
  return `Saved ${plural(rules.length, 'rule')} to ${IGNORE_FILE}.`
}
