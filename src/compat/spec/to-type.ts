import type { StandardSchemaV1 } from '@standard-schema/spec'
import { runKey, type Spec } from './validation.js'

type Keyed<S> = Record<keyof S, unknown>

/**
 * The spec as a type, for `_t`, stores and ports.
 *
 * @example
 * _t.define({ Signup: toType({ name: present }) })
 */
export function toType<S extends Spec>(spec: S): StandardSchemaV1<Keyed<S>> {
  function validate(value: unknown): StandardSchemaV1.Result<Keyed<S>> {
    if (typeof value !== 'object' || value === null) {
      return {
        issues: [{ message: `expected an object, got ${value === null ? 'null' : typeof value}` }],
      }
    }
    const issues = Object.keys(spec).flatMap((key) => {
      const result = runKey(spec, key, value)
      return result.isFail
        ? [result.x]
            .flat()
            .map((message) => ({ message: String(message), path: [key], rule: 'spec' }))
        : []
    })
    return issues.length ? { issues } : { value: value as Keyed<S> }
  }
  return { '~standard': { version: 1, vendor: 'spec', validate } }
}
