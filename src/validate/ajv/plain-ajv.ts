import Ajv, { type ErrorObject } from 'ajv'
import { fullFormats } from 'ajv-formats/dist/formats.js'

/**
 * A function that gives a value's errors in Ajv's own shape and words, which the signatures API
 * hands to its callers. It gives none for a schema that only our linker can read.
 */
export function plainAjvErrors(schema: () => object): (value: unknown) => ErrorObject[] {
  let validate: ReturnType<Ajv['compile']> | undefined
  return (value) => {
    try {
      const options = {
        strict: false,
        strictNumbers: true,
        meta: false,
        logger: false,
        $data: true,
      } as const
      validate ??= new Ajv({ ...options, validateSchema: false, formats: fullFormats }).compile(
        schema(),
      )
      return validate(value) ? [] : validate.errors!
    } catch {
      return []
    }
  }
}
