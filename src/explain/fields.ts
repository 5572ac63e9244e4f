// A field is a declared property, such as `src/types.ts#Book.shelf`. A lie is a field together with
// the kind of thing that came instead. Two mistakes are the same fault if they are the same lie.
import type { Field, SchemaNode } from '../schema/node.js'
import { membersOf, nodesAlong, type AppliedNode } from './applied-nodes.js'
import { offendingKey } from './errors.js'
import { rowShapeOf, type RawIssue } from './raw-issues.js'

export const GOT = ['missing', 'null', 'string', 'number', 'boolean', 'array', 'object'] as const

/** The kind of thing that came instead of what is declared. */
export type Got = (typeof GOT)[number]

/** The field that all of these nodes are in. A node that surely applies outweighs the others. */
function commonField(nodes: AppliedNode[]): Field | undefined {
  const sure = nodes.find(({ certain, field }) => certain && field)
  if (sure) return sure.field
  const field = nodes[0]?.field
  return nodes.every((each) => each.field?.id === field?.id) ? field : undefined
}

/**
 * The field whose declaration the mistake contradicts. There is none for a key that no type
 * declares, for a value outside any property, and wherever declarations are unknown, as in a build.
 */
export function fieldOf(root: SchemaNode | undefined, rawIssue: RawIssue): Field | undefined {
  const { path, error } = rawIssue
  const key = offendingKey(error)
  if (!root || (key !== undefined && error.keyword !== 'required')) return undefined
  const levels = nodesAlong(root, rawIssue)
  const ofValue = levels[path.length] ?? []
  // A missing key breaks a rule of the object that lacks it.
  const holders = key === undefined ? ofValue : levels[path.length - 1]
  const holder = holders?.find(({ node }) => node === error.parentSchema)
  const own = holder && key !== undefined ? membersOf(holder, key)[0] : holder
  return own?.field ?? commonField(ofValue)
}

/** Nothing, for what JSON has no word for, such as a function. */
export function kindOfValue(value: unknown): Got | undefined {
  if (value === undefined) return 'missing'
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  return GOT.find((got) => got === typeof value)
}

/** Nothing, if the error is about a surplus key or comes without its value, as a Standard Schema's does. */
export function gotOf({ error }: RawIssue): Got | undefined {
  if (error.keyword === 'required') return 'missing'
  return 'data' in error && offendingKey(error) === undefined ? kindOfValue(error.data) : undefined
}

/**
 * The value that came, where it is a fault of its own: a literal that the type does not list, or
 * the empty string, which is how a form says "nothing". It is not masked.
 */
export function literalOf({ error }: RawIssue): string | number | boolean | undefined {
  const { keyword, data } = error
  if (data === '') return data
  if (keyword !== 'enum' && keyword !== 'const') return undefined
  const isListedKind = [error.schema].flat().some((listed) => typeof listed === typeof data)
  const isLiteral = ['string', 'number', 'boolean'].includes(typeof data)
  return isListedKind && isLiteral ? (data as string | number | boolean) : undefined
}

/**
 * Equal for the same lie. A mistake that has no field is told by its subject and its path, whatever
 * the row. The key may hold a received value, so it is for comparing and never for showing.
 */
export function lieKey(rawIssue: RawIssue, field: Field | undefined, subject: string): string {
  const place = field ? `${field.id}\0${rawIssue.rule}` : `${subject}\0${rowShapeOf(rawIssue)}`
  const literal = literalOf(rawIssue)
  return `${place}\0${gotOf(rawIssue) ?? ''}${literal === undefined ? '' : `\0${literal}`}`
}
