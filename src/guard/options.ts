// eslint-disable-next-line import-x/no-restricted-paths -- a module that production builds swap
import { announce } from '#bridge'
import { whyNotARule } from '../report/ignore/rule.js'
import { isRecord } from '../schema/kinds.js'
import type { GuardContext } from './context.js'
import { assertMode, GLOBAL } from './modes.js'
import { assertKeys } from './assert-keys.js'
import type { GuardOptions } from './types.js'

declare const process: { env: { NODE_ENV?: string } }

const KEYS = [
  'mode',
  'log',
  'redact',
  'unmask',
  'ignore',
  'limit',
  'formats',
  'keywords',
  'devtools',
]

export function isProduction(): boolean {
  try {
    // Bundlers replace this expression; without one, `process` may not exist.
    return process.env.NODE_ENV === 'production'
  } catch {
    return false
  }
}

function assertRules(rules: unknown): void {
  if (!Array.isArray(rules))
    throw new TypeError(
      "\"ignore\" must be a list of rules, such as [{ subject: 'cart', path: 'note' }].",
    )
  for (const [index, rule] of rules.entries()) {
    const problem = whyNotARule(rule)
    if (problem) throw new TypeError(`Rule ${index + 1} of "ignore" is not valid. ${problem}`)
  }
}

function assertOptions(options: unknown): asserts options is GuardOptions {
  if (!isRecord(options))
    throw new TypeError("Expected an object of options, such as { mode: 'throw' }.")
  assertKeys(options, KEYS, "a guard's options")
  const { mode, limit, redact, unmask, ignore } = options
  if (ignore !== undefined) assertRules(ignore)
  if (mode !== undefined) assertMode(mode)
  if (limit !== undefined && !(typeof limit === 'number' && limit >= 0)) {
    throw new TypeError('"limit" must be a number from 0: how many violations the log keeps.')
  }
  const isKey = (key: unknown): boolean =>
    (typeof key === 'string' && key !== '') || key instanceof RegExp
  if (redact !== undefined && redact !== false && !(Array.isArray(redact) && redact.every(isKey))) {
    throw new TypeError(
      '"redact" must be a list of further keys to mask, such as [\'iban\'], or false.',
    )
  }
  if (unmask !== undefined && !(Array.isArray(unmask) && unmask.every(isKey)))
    throw new TypeError('"unmask" must be a list of keys to show, such as [\'designTokens\'].')
}

/** Applies the given options, and leaves the others as they are. */
export function configure(context: GuardContext, options: GuardOptions): void {
  assertOptions(options)
  const { mode, log, redact, unmask, ignore, limit, formats, keywords, devtools } = options
  const { reporter } = context
  if (formats || keywords) context.resolver.extend({ formats, keywords })
  if (log !== undefined) reporter.printing = Boolean(log)
  if (redact !== undefined) reporter.masking.redact = redact
  if (unmask !== undefined) reporter.masking.unmask = unmask
  if (ignore !== undefined) reporter.ignored.set('option', ignore)
  if (limit !== undefined) reporter.log.setLimit(limit)
  if (mode !== undefined) context.modes.set(GLOBAL, mode)
  if (devtools !== undefined) announce(context, devtools)
}
