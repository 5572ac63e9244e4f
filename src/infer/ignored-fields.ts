// A production build says nothing of where types are declared, yet its ignore rules must go on
// matching fields. So the fields that a rule names, and no others, get an id without the file's name.
import { hashOf } from './files.js'

/** `src/types.ts#Book.shelf` as a build knows it. */
export function hiddenFieldId(id: string): string {
  const start = id.indexOf('#')
  return hashOf(id.slice(0, start)).slice(0, 8) + id.slice(start)
}

/** What to add to a property's schema, if one of the ignored fields is that property or inside it. */
export function markIfIgnored(id: string, ignoredFields: string[]): { 'x-field'?: string } {
  const isIgnored = ignoredFields.some(
    (field) => field.startsWith(id) && /^([.[]|$)/.test(field.slice(id.length)),
  )
  return isIgnored ? { 'x-field': hiddenFieldId(id) } : {}
}
