// What the panel and the dev server agree on about the ignore file.
import type { IgnoreRule } from '../report/ignore/rule.js'

export const IGNORE_FILE = 'storeguard.ignore.json'

/** One line of JSON, with the keys always in one order. It is also valid JavaScript. */
export function showRule({ subject, path, rule, values, reason }: IgnoreRule): string {
  const show = (value: unknown): string =>
    Array.isArray(value) ? `[${value.map(show).join(', ')}]` : JSON.stringify(value)
  const members = Object.entries({ subject, path, rule, values, reason })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `"${key}": ${show(value)}`)
  return `{ ${members.join(', ')} }`
}
