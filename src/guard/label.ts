import { clip, withArticle } from '../explain/words.js'
import { boundTypeOf } from '../validate/type-resolver.js'
import { isRecord } from '../schema/kinds.js'
import { isStandardSchema } from '../schema/standard-schema.js'

const MAX_LABEL_LENGTH = 200
/** Keeps the search for `MODULE` quick, however long the expression is. */
const MAX_SEARCHED_LENGTH = 1000
/** What comes before the name in an inferred type's address, `src/types.ts#/$defs/Ship`. */
const MODULE = /[^\s|()<>]+\.(?:[cm]?ts|tsx|vue)#\/\$defs\//g

/** What a type is called in messages. */
export function labelOf(type: unknown): string {
  const bound: { type: unknown; label?: string } | undefined = boundTypeOf(type)
  if (bound) return bound.label ?? labelOf(bound.type)
  if (typeof type === 'string')
    return clip(clip(type.trim(), MAX_SEARCHED_LENGTH).replace(MODULE, ''), MAX_LABEL_LENGTH)
  try {
    if (isStandardSchema(type)) return `${type['~standard'].vendor} schema`
    const name = isRecord(type) && (type.title ?? type.$id)
    return typeof name === 'string' ? clip(name, MAX_LABEL_LENGTH) : 'schema'
  } catch {
    // The type is any object of the user's, whose getters may throw.
    return 'schema'
  }
}

/** "is not an Item", "does not match Item[]" or "does not match its schema". */
export function mismatchPhrase(label: string): string {
  if (/(^| )schema$/.test(label)) return `does not match its ${label}`
  if (/^(null|undefined|void)$/.test(label)) return `is not ${label}`
  return /^\w+$/.test(label) ? `is not ${withArticle(label)}` : `does not match ${label}`
}
