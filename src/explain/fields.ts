// A field is a declared property, such as `src/types.ts#Book.shelf`. A lie is a field together with
// the kind of thing that came instead. Two mistakes are the same fault if they are the same lie.
import type { Field, Key, SchemaNode } from '../schema/node.js'
import { membersOf, nodesAlong, type AppliedNode } from './applied-nodes.js'
import { offendingKey } from './errors.js'
import { alternativesOf } from './expectation.js'
import { isEnumKey, propertyNode } from './member-nodes.js'
import { rowShapeOf, type RawIssue } from './raw-issues.js'

export const GOT = ['missing', 'null', 'string', 'number', 'boolean', 'array', 'object'] as const

/** The kind of thing that came instead of what is declared. */
export type Got = (typeof GOT)[number]

export type Literal = string | number | boolean

/** A longer string is no literal that a type could have forgotten. */
const MAX_LITERAL_LENGTH = 100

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
  // Mostly the broken rule is the property's own, and nothing needs to be looked for.
  const { parentSchema = {} } = error
  const direct = key === undefined ? parentSchema : propertyNode(parentSchema, key)
  if (direct?.field) return direct.field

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
  const type = typeof value
  return type === 'string' || type === 'number' || type === 'boolean' || type === 'object'
    ? type
    : undefined
}

/** Nothing, if the error is about a surplus key or its value is unknown. */
export function gotOf({ error, located }: RawIssue): Got | undefined {
  if (located) return kindOfValue(located.value)
  if (error.keyword === 'required') return 'missing'
  return 'data' in error && offendingKey(error) === undefined ? kindOfValue(error.data) : undefined
}

/**
 * The value that came, where it is a fault of its own: a literal that the type does not list, or
 * the empty string, which is how a form says "nothing". It is not masked.
 */
export function literalOf({ error, located }: RawIssue): Literal | undefined {
  const { keyword, data, schema, parentSchema } = error
  if (data === '' || located?.value === '') return ''
  let listed: unknown[]
  if (keyword === 'enum' || keyword === 'const') listed = [schema].flat()
  else if (keyword === 'noBranch' && parentSchema) listed = alternativesOf(parentSchema).literals
  else return undefined
  const isLiteral =
    typeof data === 'string'
      ? data.length <= MAX_LITERAL_LENGTH
      : typeof data === 'number' || typeof data === 'boolean'
  return isLiteral && listed.some((each) => typeof each === typeof data)
    ? (data as Literal)
    : undefined
}

function surplusKeyOf({ error }: RawIssue): Key | undefined {
  return error.keyword === 'required' ? undefined : offendingKey(error)
}

/** What sets a lie apart from others of its kind in the same place: its literal, or its surplus key. */
export function variantOf(rawIssue: RawIssue): Literal | undefined {
  return surplusKeyOf(rawIssue) ?? literalOf(rawIssue)
}

/** The same issue, with the keys of each `Record<Enum, …>` on its way marked as a map's. */
export function withEnumKeys(root: SchemaNode | undefined, rawIssue: RawIssue): RawIssue {
  const { path, route = { mapLevels: [], branches: [] } } = rawIssue
  const levels = nodesAlong(root, rawIssue)
  const isData = (level: number): boolean =>
    route.mapLevels.includes(level) ||
    levels[level]!.some(({ node }) => isEnumKey(node, path[level]!))
  return { ...rawIssue, route: { ...route, mapLevels: [...path.keys()].filter(isData) } }
}

/**
 * Equal for the same lie. A mistake that has no field is told by its subject and its path, whatever
 * the row. The key may hold a received value, so it is for comparing and never for showing.
 */
export function lieKey(
  rawIssue: RawIssue,
  field: Field | undefined,
  subject: string,
  { withVariant = true } = {},
): string {
  const { path, rule } = rawIssue
  const got = gotOf(rawIssue) ?? ''
  const length = surplusKeyOf(rawIssue) === undefined ? path.length : path.length - 1
  const place = field
    ? `${field.id}\0${got === 'missing' || got === 'null' ? '' : rule}`
    : `${subject}\0${rowShapeOf(rawIssue, length)}`
  const variant = withVariant ? variantOf(rawIssue) : undefined
  return variant === undefined ? `${place}\0${got}` : `${place}\0${got}\0${variant}`
}
