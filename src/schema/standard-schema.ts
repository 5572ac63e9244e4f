import type { StandardSchemaV1 } from '@standard-schema/spec'

export function isStandardSchema(type: unknown): type is StandardSchemaV1 {
  return (
    typeof (type as StandardSchemaV1 | null | undefined)?.['~standard']?.validate === 'function'
  )
}
