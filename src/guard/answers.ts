import type { StandardSchemaV1 } from '@standard-schema/spec'
import { findFaults } from '../explain/faults.js'
import { explain, type Issue } from '../explain/issues.js'
import { secrecyOf } from '../explain/secrets.js'
import { errorsOf } from '../schema/engine/engine.js'
import { tracking } from '../schema/reactive.js'
import { coreOf } from './core.js'
import { _t } from './guard.js'
import type { AlreadyKnown, Infer, Type } from './types.js'

const MOST_ISSUES = 1000

/** `key` is what the value stands under, which may mark it as secret. */
export function issuesOf(type: Type, value: unknown, key = ''): Issue[] {
  const { catalog, reporter } = coreOf(_t)
  const { node, validate } = catalog.resolve(type)
  const errors = errorsOf(validate, value)
  if (!errors) return []
  const secrecy = secrecyOf(reporter.redact, key, [node])
  return tracking.pause(() => explain(findFaults(errors), secrecy, MOST_ISSUES).issues)
}

/**
 * Whether the value fits the type. It logs nothing, and answers the same in every mode.
 *
 * @throws SchemaError if the type is unknown or broken.
 */
export function is<const T extends Type, V>(type: T, value: V & AlreadyKnown<V, Infer<T>>): boolean
/** The same, and it narrows. Where the compiler knew the type, a refusal would narrow to `never`. */
export function is<const T extends Type>(type: T, value: unknown): value is Infer<T>
export function is(type: Type, value: unknown): boolean {
  return errorsOf(coreOf(_t).catalog.resolve(type).validate, value) === null
}

/**
 * What is wrong with the value: nothing if it fits. It logs nothing, and answers the same in every mode.
 *
 * @throws SchemaError if the type is unknown or broken.
 */
export function check(type: Type, value: unknown): Issue[] {
  return issuesOf(type, value)
}

/**
 * The type as a Standard Schema, for form and router libraries.
 *
 * @example
 * useForm({ validators: { onChange: standard('Item') } })
 */
export function standard<const T extends Type>(type: T): StandardSchemaV1<Infer<T>> {
  const validate = (value: unknown): StandardSchemaV1.Result<Infer<T>> => {
    const issues = check(type, value)
    return issues.length ? { issues } : { value: value as Infer<T> }
  }
  return { '~standard': { version: 1, vendor: 'storeguard', validate } }
}
