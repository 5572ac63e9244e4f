// What generated validators call while they run. Precompiled builds ship this without Ajv.
import { currentValidation } from '../schema/globals.js'
import { isObjectLike } from '../schema/kinds.js'
import type { Key, ValidatorError, Validate } from '../schema/node.js'
import { isRef, peekRef, toRaw } from '../schema/reactive.js'

/** Past this many bad members of one container, errors are only counted. */
const MAX_ERRORS = 50_000

/** The data behind a Vue proxy, which is faster to read and subscribes no effect. */
export function unwrap(value: unknown): unknown {
  const raw = toRaw(value)
  if (isObjectLike(raw) && raw !== value) currentValidation.sawProxy = true
  return raw
}

/** For calling the app's code from a validation. A validation that it starts would reset `sawProxy`. */
export function callOut<T>(appCode: () => T): T {
  const { sawProxy } = currentValidation
  try {
    return appCode()
  } finally {
    currentValidation.sawProxy = sawProxy
  }
}

/** Reads a ref, which may be a computed. Apart from its caller, whose other paths need no closure. */
function readRef(ref: unknown): unknown {
  return callOut(() => peekRef(ref))
}

/** Like `unwrap`, for the value of a property. In a reactive object, a ref stands for its value. */
export function unwrapProperty(value: unknown): unknown {
  const raw = unwrap(value)
  return currentValidation.sawProxy && isRef(raw) ? readRef(raw) : raw
}

/** Reads a property such as `toString`. What every object inherits does not count as present. */
export function readInherited(object: object, key: string): unknown {
  let holder: object | null = object
  while (holder && !Object.hasOwn(holder, key))
    holder = Object.getPrototypeOf(holder) as object | null
  const builtIn =
    holder !== object && (key === 'constructor' || !holder || !Object.getPrototypeOf(holder))
  return builtIn ? undefined : (object as Record<string, unknown>)[key]
}

/** Reads a property the way that validators do. */
export function read(object: object, key: string): unknown {
  const member =
    key in Object.prototype ? readInherited(object, key) : (object as Record<string, unknown>)[key]
  return unwrapProperty(member)
}

/** An object's keys, without those whose value is `undefined`: they count as absent. */
export function presentKeys(object: object): string[] {
  return Object.keys(object).filter((key) => read(object, key) !== undefined)
}

/** How a Map's or a Set's member appears in a path. */
export function memberKey(collection: unknown, key: unknown, index: number): Key {
  const readable = typeof key === 'string' || Number.isFinite(key)
  return readable && !(collection instanceof Set) ? (key as Key) : index
}

/** The members of a Map or a Set, by their keys in a path. */
export function keyedMembers(collection: Map<unknown, unknown> | Set<unknown>): Map<Key, unknown> {
  return new Map(
    Array.from(collection.entries(), ([key, member], index) => [
      memberKey(collection, key, index),
      member,
    ]),
  )
}

/**
 * Called after a member has failed: wraps its errors, which start at index `from`, in one `at`
 * error. In a loop over members, `loopStart` is where the errors of the first one start.
 * @returns the list's new length
 */
export function nestErrors(
  errors: ValidatorError[],
  from: number,
  key: Key,
  loopStart?: number,
): number {
  if (from - (loopStart ?? from) < MAX_ERRORS) {
    return errors.push({
      keyword: 'at',
      key,
      errors: errors.splice(from),
      isRow: loopStart !== undefined,
    })
  }
  const count = errors.length - from
  errors.length = from
  const last = errors[from - 1]!
  if (last.keyword !== 'more') return errors.push({ keyword: 'more', params: { count } })
  last.params.count += count
  return from
}

export function appendErrors(
  errors: ValidatorError[] | null,
  more: ValidatorError[],
): ValidatorError[] {
  const list = errors ?? []
  for (const error of more) list.push(error)
  return list
}

/** Takes the errors off the validator, where they would keep the user's data alive. */
export function takeErrors(validate: Validate): ValidatorError[] {
  const errors = validate.errors!
  validate.errors = null
  return errors
}
