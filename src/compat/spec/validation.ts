/** What a validation gives: the value, or messages. */
export interface Result<T = unknown> {
  isFail: boolean
  /** The value of a success, or the messages of a failure. */
  x: T | string[]
  fold<A, B>(onMessages: (messages: string[]) => A, onValue: (value: T) => B): A | B
  /** Keeps this value, and gathers the messages of both. */
  concat(other: Result): Result<T>
}

export interface Validation {
  run(key: string, value: unknown): Result
  concat(other: Validation): Validation
}

/** A validation per key. */
export type Spec = Record<string, Validation>

/** The result of a value that passes. */
export function Success<T>(value: T): Result<T> {
  return {
    isFail: false,
    x: value,
    fold: (_onMessages, onValue) => onValue(value),
    concat: (other) => (other.isFail ? (other as Result<T>) : Success(value)),
  }
}

/** The result of a value that fails, with a list of messages. */
export function Fail(messages: string[]): Result<never> {
  return {
    isFail: true,
    x: messages,
    fold: (onMessages) => onMessages(messages),
    concat: (other) => Fail(other.isFail ? messages.concat(other.x as string[]) : messages),
  }
}

/**
 * A rule for one key.
 *
 * @example
 * const present = Validation((key, value) => (value ? Success(value) : Fail([`${key} is missing`])))
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a rule may assume its value's type
export function Validation(run: (key: string, value: any) => Result): Validation {
  return {
    run,
    concat: (other) => Validation((key, value) => run(key, value).concat(other.run(key, value))),
  }
}

/** Passes if all pass, and gathers every message. */
export function and(...validations: Validation[]): Validation {
  const pass = Validation((_key, value) => Success(value))
  return validations.length ? validations.reduce((all, next) => all.concat(next)) : pass
}

/** Passes if any passes. Else the messages are joined into one with "or". */
export function or(...validations: Validation[]): Validation {
  return Validation((key, value) => {
    const results = validations.map((validation) => validation.run(key, value))
    if (results.some((result) => !result.isFail)) return Success(value)
    return Fail([results.flatMap((result) => result.x).join(' or ')])
  })
}

export function runKey(spec: Spec, key: string, object: unknown): Result {
  if (typeof spec[key]?.run !== 'function') {
    throw new TypeError(
      `The spec's ${JSON.stringify(key)} is no validation. Wrap it in Validation() or fromType().`,
    )
  }
  return spec[key].run(key, (object as Record<string, unknown> | null | undefined)?.[key])
}

/**
 * Runs each key's validation on the object.
 *
 * @example
 * validate({ name: present }, form).fold(showMessages, save)
 */
export function validate<T>(spec: Spec, object: T): Result<T> {
  return Object.keys(spec).reduce(
    (result, key) => result.concat(runKey(spec, key, object)),
    Success(object),
  )
}
