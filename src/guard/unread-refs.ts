// A computed or a custom ref runs the app's code when it is read. Checks that the app has not asked for
// leave the reading to the app, and take what it got last.
import { locator } from '../report/locate.js'
import { lazyRefs } from '../schema/globals.js'
import type { Key, ValidatorError } from '../schema/node.js'
import { lastRead, UNREAD } from '../schema/reactive.js'
import type { LazyValidator } from './lazy-validator.js'

let unreadCount = 0

function readInstead(ref: unknown): unknown {
  const value = lastRead(ref)
  if (value === UNREAD) unreadCount++
  return value
}

/** Runs a check or a report, in which each lazy ref stands for what it gave last. */
export function withLastReads<T>(run: () => T): T {
  const outer = lazyRefs.readInstead
  lazyRefs.readInstead = readInstead
  try {
    return run()
  } finally {
    lazyRefs.readInstead = outer
  }
}

/** Like `validator.errorsOf`, inside `withLastReads`. A ref that is unread fits any type. */
export function knownErrorsOf(
  validator: LazyValidator,
  value: unknown,
): ReturnType<LazyValidator['errorsOf']> {
  if (value === UNREAD) return null
  const before = unreadCount
  const errors = validator.errorsOf(value)
  if (!Array.isArray(errors) || unreadCount === before) return errors
  const known = withoutUnread(errors, value)
  return known.length ? known : null
}

function withoutUnread(all: ValidatorError[], root: unknown): ValidatorError[] {
  const locate = locator(root)
  const isUnread = (path: Key[]): boolean => locate(path)?.value === UNREAD
  /** An object that is in the value twice has the same errors in both places. */
  const done = new Map<ValidatorError, ValidatorError[]>()

  function keepOf(errors: ValidatorError[], path: Key[]): ValidatorError[] {
    if (isUnread(path)) return []
    const kept = errors.flatMap((error) => {
      if (!done.has(error)) done.set(error, keep(error, path))
      return done.get(error)!
    })
    // An `if` error only repeats that `then` or `else` failed.
    return kept.every(({ keyword }) => keyword === 'if') ? [] : kept
  }

  function keep(error: ValidatorError, path: Key[]): ValidatorError[] {
    if (error.keyword === 'at') {
      const errors = keepOf(error.errors, [...path, error.key])
      return errors.length ? [{ ...error, errors }] : []
    }
    if (error.keyword !== 'anyOf' && error.keyword !== 'oneOf') return [error]
    const { tag } = error.parentSchema
    const branches = error.params.branches?.map((branch) => branch && keepOf(branch, path))
    const mayFit =
      (tag && isUnread([...path, tag.key])) ||
      (!error.params.count && branches?.some((branch) => branch?.length === 0))
    return mayFit ? [] : [{ ...error, params: { ...error.params, branches } }]
  }

  return keepOf(all, [])
}
