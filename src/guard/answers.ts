// `is`, `check` and `standard` answer a question about a value. Unlike guards, they report nothing.
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { findRawIssues } from '../explain/raw-issues.js'
import { explain, type Issue } from '../explain/issues.js'
import { createRedactor } from '../explain/redactor.js'
import { locator } from '../report/locate.js'
import { errorsOf } from '../validate/engine.js'
import { tracking } from '../schema/globals.js'
import { contextOf } from './context.js'
import { _t } from './guard.js'
import type { AlreadyKnown, Infer, Type } from './types.js'

const MAX_ISSUES = 1000

/** The value's issues. `key` is what the value stands under, which may mark it as secret. */
export function issuesOf(type: Type, value: unknown, key = ''): Issue[] {
  const { resolver, reporter } = contextOf(_t)
  const { node, validate } = resolver.resolve(type)
  const errors = errorsOf(validate, value)
  if (!errors) return []
  const redactor = createRedactor(reporter.masking, { key, nodes: [node] })
  const options = { node, redactor, locate: locator(value), maxIssues: MAX_ISSUES }
  const explained = tracking.pause(() => explain(findRawIssues(errors).rawIssues, options))
  // The caller follows these paths into its own value, so no key in them is masked.
  return explained.map(({ issue, rawIssue }) => ({ ...issue, path: rawIssue.path }))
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
  return errorsOf(contextOf(_t).resolver.resolve(type).validate, value) === null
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
