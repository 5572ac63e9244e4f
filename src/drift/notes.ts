// What types allow and a person wants to know.
import { kindOfValue, type Got } from '../explain/fields.js'
import { kinds, type Kind } from '../schema/kinds.js'
import { allowedKinds, branchesOf, findInAllOf, literalsOf } from '../schema/node-queries.js'
import type { SchemaNode, SourceLocation } from '../schema/node.js'
import { closest } from '../schema/spelling.js'
import { splitField, typeName, type FindingKind } from './report.js'
import type { Visit } from './walk.js'

/** The rules that a field's type shows. Any other is named beside what came. */
export const RULES_OF_TYPES = ['type', 'required', 'enum', 'const', 'anyOf', 'oneOf']
const MAX_UNION_DEPTH = 5
/** `hide` and `hidden` have this much in common. */
const MIN_SHARED_LETTERS = 3
/** Past this, a whole number is a quantity such as `1e300`, and no id that has lost digits. */
const LARGEST_ID = 2 ** 64

export interface DeclaredType {
  id: string
  declaredAt?: SourceLocation
}

/** The members of an enum of flags are powers of two, and any sum of them is meant. */
function isSumOfFlags(value: number, members: number[]): boolean {
  const isFlag = (member: number): boolean => member === 0 || Number.isInteger(Math.log2(member))
  const all = members.reduce((sum, member) => sum | member, 0)
  // 0, 1, 2 is how every enum starts.
  const looksLikeFlags = members.some((member) => member >= 4) && members.every(isFlag)
  return looksLikeFlags && (value & all) === value
}

export function noteOnValue({ value, nodes }: Visit): FindingKind | undefined {
  if (typeof value === 'object' && kinds.Date(value))
    return Number.isNaN(Number(value)) ? 'invalid-date' : undefined
  if (typeof value !== 'number') return undefined
  const size = Math.abs(value)
  if (size > Number.MAX_SAFE_INTEGER && size <= LARGEST_ID) return 'unsafe-integer'
  const names = nodes.find((node) => node.keyNames && node.kinds?.includes('number'))?.keyNames
  if (!names || Object.hasOwn(names, value)) return undefined
  return isSumOfFlags(value, Object.keys(names).map(Number)) ? undefined : 'outside-enum'
}

/** Whether the type says something about keys that it does not name, be it that there are none. */
export function takesOtherKeys(node: SchemaNode): boolean {
  return Boolean(node.additionalProperties ?? node.patternProperties ?? node.unevaluatedProperties)
}

/** The type that an object's undeclared keys are told of. Its fields may be inherited from others. */
export function typeOfObject({ nodes, properties }: Visit): DeclaredType {
  const owners = properties.map(({ field, key }) => splitField(field.id, [key]).type)
  const targets = nodes.flatMap(({ refTarget }) => (refTarget?.name ? refTarget : []))
  // `Page<Book>` is declared as `Page`, perhaps inside a namespace.
  const isOwner = (name: string) => (id: string) =>
    `.${typeName(id)}`.endsWith(`.${name.replace(/<.*/, '')}`)
  // The name of a union is that of all its branches.
  const named = targets.find(({ node }) => !findInAllOf(node, branchesOf))
  if (!named) return { id: owners[0]! }
  const { declaredAt } = named.node
  const { file } = declaredAt ?? properties[0]!.field.declaredAt
  return { id: owners.find(isOwner(named.name!)) ?? `${file}#${named.name}`, declaredAt }
}

/** Whether the type takes some value of this kind. */
export function mayBe(node: SchemaNode, got: Got | undefined, depth = 0): boolean {
  const literals = findInAllOf(node, literalsOf)
  if (literals) return literals.some((literal) => kindOfValue(literal) === got)
  const allowed = allowedKinds(node)
  const asJson = (kind: Kind): string => (['finite', 'integer'].includes(kind) ? 'number' : kind)
  if (allowed) return allowed.some((kind) => asJson(kind) === got)
  const branches = depth < MAX_UNION_DEPTH ? findInAllOf(node, branchesOf) : undefined
  return branches?.some((branch) => mayBe(branch, got, depth + 1)) ?? true
}

function resembles(a: string, b: string): boolean {
  const [short = '', long = ''] = [a, b]
    .map((word) => word.toLowerCase().replace(/[-_ ]/g, ''))
    .sort((x, y) => x.length - y.length)
  // The shorter may have an ending of its own, as the last letter of `hide`.
  const stem = short.slice(0, Math.max(MIN_SHARED_LETTERS, short.length - 1))
  return short.length >= MIN_SHARED_LETTERS && (long.startsWith(stem) || long.endsWith(short))
}

/** The undeclared key that looks like the new name of a field that never came, if just one does. */
export function likelyNewName(
  { key, node }: { key: string; node: SchemaNode },
  undeclared: { name: string; got?: Got }[],
): string | undefined {
  const names = undeclared
    .filter(({ got }) => got === 'null' || mayBe(node, got))
    .map(({ name }) => name)
  const similar = names.filter((name) => resembles(key, name))
  return closest(key, names) ?? (similar.length === 1 ? similar[0] : undefined)
}
