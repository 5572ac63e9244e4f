// What generated validators call while they run. Precompiled builds ship this without Ajv.
import { isObjectLike } from '../schema/kinds.js'
import type { Key, ValidatorError, RefTarget, Validate } from '../schema/node.js'
import { isRef, peekRef, toRaw } from '../schema/reactive.js'

export const PROMISED_DEPTH = 1000
/** Some headroom, so that the promise holds for a recursive type inside another. */
const MAX_DEPTH = PROMISED_DEPTH + 24
/** Past this many bad members of one container, errors are only counted. */
const MAX_ERRORS = 50_000

interface Recursion {
  /** Per unit and value: its errors, or `null` if it passed or is still being checked. */
  verdicts: Map<RefTarget, Map<unknown, ValidatorError[] | null>>
  passed: [Map<unknown, ValidatorError[] | null>, unknown][]
  /** Whether any verdict has leaned on one that was not final. */
  assumed: boolean
  depth: number
  current?: unknown
}

/** The state of the check in progress. */
export const run: { reactive: boolean; recursion?: Recursion } = {
  /** A proxy has been met, so a ref in an object stands for its value, as Vue would read it. */
  reactive: false,
  recursion: undefined,
}

export function unwrap(value: unknown, inObject?: boolean): unknown {
  const raw = toRaw(value)
  if (isObjectLike(raw) && raw !== value) run.reactive = true
  return inObject && run.reactive && isRef(raw) ? peekRef(raw) : raw
}

/** For names that every object inherits, such as `toString`, which do not count as present. */
export function readInherited(object: object, key: string): unknown {
  let holder: object | null = object
  while (holder && !Object.hasOwn(holder, key))
    holder = Object.getPrototypeOf(holder) as object | null
  const builtIn =
    holder !== object && (key === 'constructor' || !holder || !Object.getPrototypeOf(holder))
  return builtIn ? undefined : (object as Record<string, unknown>)[key]
}

export function read(object: object, key: string): unknown {
  const member =
    key in Object.prototype ? readInherited(object, key) : (object as Record<string, unknown>)[key]
  return unwrap(member, true)
}

/** A property that is `undefined` counts as absent. */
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
 * Moves the errors from index `from` on into one `at` error, and returns the list's new length.
 * `loopStart` is the length at which the enclosing loop began.
 */
export function nest(errors: ValidatorError[], from: number, key: Key, loopStart = from): number {
  if (from - loopStart < MAX_ERRORS) {
    return errors.push({ keyword: 'at', key, errors: errors.splice(from) })
  }
  const count = errors.length - from
  errors.length = from
  const last = errors[from - 1]!
  if (last.keyword !== 'more') return errors.push({ keyword: 'more', params: { count } })
  last.params!.count! += count
  return from
}

export function append(errors: ValidatorError[] | null, more: ValidatorError[]): ValidatorError[] {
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

/**
 * Checks a value against a recursive unit. A value met again while it is being checked is assumed
 * to pass, which makes cycles end.
 */
export function follow(unit: RefTarget, value: unknown): ValidatorError[] | null {
  const recursion = run.recursion!
  let verdicts = recursion.verdicts.get(unit)
  if (!verdicts) recursion.verdicts.set(unit, (verdicts = new Map()))
  const known = verdicts.get(value)
  if (known !== undefined) {
    recursion.assumed = true
    for (const error of known ?? []) error.shared = true
    return known
  }

  const { depth, current, passed } = recursion
  if (value !== current && ++recursion.depth > MAX_DEPTH) throw new RangeError('too deep')
  const mark = passed.length
  recursion.current = value
  verdicts.set(value, null)
  const errors = unit.validate!(value) ? null : takeErrors(unit.validate!)
  recursion.depth = depth
  recursion.current = current

  if (errors && recursion.assumed) {
    for (const [others, other] of passed.splice(mark)) others.delete(other)
  }
  if (!isObjectLike(value)) verdicts.delete(value)
  else if (errors) verdicts.set(value, errors)
  else passed.push([verdicts, value])
  return errors
}

/** Gives each run of a validator that reaches recursive units a memory of its own. */
export function withRecursion(inner: Validate): Validate {
  const validate: Validate = (value) => {
    const outer = run.recursion
    run.recursion = { verdicts: new Map(), passed: [], assumed: false, depth: 0 }
    try {
      if (inner(value)) return true
      validate.errors = takeErrors(inner)
      return false
    } finally {
      run.recursion = outer
    }
  }
  return validate
}
