// eslint-disable-next-line import-x/no-restricted-paths -- a module that production builds swap
import { announce } from '#bridge'
import { isRecord } from '../schema/kinds.js'
import type { GuardContext } from './context.js'
import { assertMode, GLOBAL } from './modes.js'
import { assertKeys } from './assert-keys.js'
import type { GuardOptions } from './types.js'

declare const process: { env: { NODE_ENV?: string } }

const KEYS = ['mode', 'log', 'redact', 'limit', 'formats', 'keywords', 'devtools']

export function isProduction(): boolean {
  try {
    // Bundlers replace this expression; without one, `process` may not exist.
    return process.env.NODE_ENV === 'production'
  } catch {
    return false
  }
}

function assertOptions(options: unknown): asserts options is GuardOptions {
  if (!isRecord(options))
    throw new TypeError("Expected an object of options, such as { mode: 'throw' }.")
  assertKeys(options, KEYS, "a guard's options")
  const { mode, limit, redact } = options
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
}

/** Applies the given options, and leaves the others as they are. */
export function configure(context: GuardContext, options: GuardOptions): void {
  assertOptions(options)
  const { mode, log, redact, limit, formats, keywords, devtools } = options
  const { reporter } = context
  if (formats || keywords) context.resolver.extend({ formats, keywords })
  if (log !== undefined) reporter.printing = Boolean(log)
  if (redact !== undefined) reporter.redact = redact
  if (limit !== undefined) reporter.log.setLimit(limit)
  if (mode !== undefined) context.modes.set(GLOBAL, mode)
  if (devtools !== undefined) announce(context, devtools)
}
