// What the panel is told about drift. It imports this file too, so only types come from the core.
import type { Got } from '../explain/fields.js'
import type { Key, SourceLocation } from '../schema/node.js'

/**
 * A lie contradicts the type. The others are notes, which the type allows:
 *
 * - `unseen`: an optional field that no object had.
 * - `undeclared`: a key that the type lacks.
 * - `outside-enum`: a number that is no member of its enum.
 * - `unsafe-integer`: a whole number past 2^53, whose last digits may have been lost.
 * - `invalid-date`: an Invalid Date.
 */
export type FindingKind =
  'lie' | 'unseen' | 'undeclared' | 'outside-enum' | 'unsafe-integer' | 'invalid-date'

export interface SourceCount {
  label: string
  count: number
}

/** One thing that the data says about one field. All that came from the data is masked. */
export interface Finding {
  kind: FindingKind
  /** The property's name, and the place inside it if the finding is there: `shelf`, `tags[]`. */
  name: string
  /** Such as `src/types.ts#Book.shelf`. An undeclared key has none. */
  field?: string
  declaredAt?: SourceLocation
  /** As TypeScript would write it: `shelf?: string`. */
  declared?: string
  /** For a lie: the broken keyword, and the kind of thing that came. */
  rule?: string
  got?: Got
  /** For a lie that is one value, such as a literal that the type does not list. */
  literal?: string | number | boolean
  /** One value that came, in words: `"212" (string)`. */
  example?: string
  /** What the field allows, where its type does not show the broken rule: `at most 360`. */
  expected?: string
  /** For a field that never came: an undeclared key that looks like its new name. */
  instead?: { key: string; count: number }
  /** How many objects it is true of. */
  count: number
  /** How many objects were looked at. Absent if only the log knows of the lie. */
  of?: number
  sources: SourceCount[]
  /** For a lie: ignore rules silence it. */
  ignored?: boolean
}

export interface TypeDrift {
  /** Such as `src/types.ts#Book`. */
  id: string
  declaredAt?: SourceLocation
  /** How many objects of the type were looked at. */
  seen: number
  /** Not all were: a reply was too large, or earlier replies have been let go. */
  sampled: boolean
  sources: SourceCount[]
  findings: Finding[]
}

export interface DriftReport {
  /** All that were seen, also those with no findings. */
  types: TypeDrift[]
  /** How many replies the counts are of, and how many earlier ones have been let go. */
  replies: number
  forgotten: number
}

export function addSource(sources: SourceCount[], { label, count }: SourceCount): void {
  const known = sources.find((source) => source.label === label)
  if (known) known.count += count
  else sources.push({ label, count })
}

/**
 * Splits a field into the type that declares it and the rest: `src/types.ts#Book` and `tags[]`.
 *
 * @param path Leads to the field. Only it can tell a key with a dot in it from two keys.
 */
export function splitField(field: string, path: Key[]): { type: string; name: string } {
  const [, base = '', inside = ''] = /^([^]*?)(?:~\d+)?((?:\[\d*\])*)$/.exec(field)!
  const start = base.indexOf('#') + 1
  const key = path.findLast((each) => typeof each === 'string' && base.endsWith(`.${each}`))
  const dot = key === undefined ? base.lastIndexOf('.') : base.length - String(key).length - 1
  if (dot < start) return { type: base.slice(0, start), name: base.slice(start) + inside }
  return { type: base.slice(0, dot), name: base.slice(dot + 1) + inside }
}

/** `Book`, for `src/types.ts#Book`. A type with no name, as a whole file's schema, goes by its file. */
export function typeName(id: string): string {
  const start = id.indexOf('#') + 1
  return id.slice(start) || id.replace(/^.*\/|(\.\w+)?#$/g, '')
}
