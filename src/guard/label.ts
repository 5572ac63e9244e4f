import { clip, withArticle } from '../explain/words.js'
import { boundTypeOf } from '../validate/type-resolver.js'
import { isRecord } from '../schema/kinds.js'
import { isStandardSchema } from '../schema/standard-schema.js'

/** The part of an inferred type's address that comes before its name. */
const MODULE = /[^\s|()<>]+\.(?:[cm]?ts|tsx|vue)#\/\$defs\//g

/** What a type is called in messages. */
export function labelOf(type: unknown): string {
  const bound: { type: unknown; label?: string } | undefined = boundTypeOf(type)
  if (bound) return bound.label ?? labelOf(bound.type)
  if (typeof type === 'string') return clip(clip(type.trim(), 1000).replace(MODULE, ''), 200)
  try {
    if (isStandardSchema(type)) return `${type['~standard'].vendor} schema`
    const name = isRecord(type) && (type.title ?? type.$id)
    return typeof name === 'string' ? clip(name, 200) : 'schema'
  } catch {
    return 'schema'
  }
}

/** "is not an Item", "does not match Item[]" or "does not match its schema". */
export function mismatchPhrase(label: string): string {
  if (/(^| )schema$/.test(label)) return `does not match its ${label}`
  if (/^(null|undefined|void)$/.test(label)) return `is not ${label}`
  return /^\w+$/.test(label) ? `is not ${withArticle(label)}` : `does not match ${label}`
}
