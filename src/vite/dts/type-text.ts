import { isObjectLike, isOfKind, type Kind } from '../../schema/kinds.js'
import { branchesOf, isNever, literalsOf } from '../../schema/node-queries.js'
import type { SchemaNode, RefTarget } from '../../schema/node.js'

/** The text for a `$ref`, usually an alias. `nested` is true inside an object or an array. */
export type Refer = (target: RefTarget, nested: boolean) => string

const UNKNOWN = 'unknown'
/** Anything but `undefined`, which counts as absent. */
const PRESENT = 'NonNullable<unknown> | null'

const SIMPLE_KINDS: Partial<Record<Kind, string>> = {
  finite: 'number',
  integer: 'number',
  function: '((...args: never[]) => unknown)',
  nonPrimitive: 'object',
  nonNullish: 'NonNullable<unknown>',
}

/** Whether the text has one of the operators outside all brackets and strings. */
function hasTopLevel(text: string, operators: string): boolean {
  let depth = 0
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|=>|[^\w\s]/g)) {
    if ('([{<'.includes(token)) depth++
    else if (')]}>'.includes(token)) depth--
    else if (!depth && operators.includes(token)) return true
  }
  return false
}

/** Puts parentheses around a type whose operators would bind too loosely. */
const parenthesize = (text: string, operators: string): string =>
  hasTopLevel(text, operators) ? `(${text})` : text

function union(members: string[]): string {
  const distinct = [...new Set(members)].filter((member) => member !== 'never')
  return distinct.includes(UNKNOWN) ? UNKNOWN : distinct.join(' | ') || 'never'
}

function intersection(members: string[]): string {
  const distinct = [...new Set(members)].filter((member) => member !== UNKNOWN)
  if (distinct.length < 2) return distinct[0] ?? UNKNOWN
  return distinct.map((member) => parenthesize(member, '|')).join(' & ')
}

/** Also escapes U+2028 and U+2029. `block` takes those for line ends, and would indent after them. */
function jsonText(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u2028\u2029]/g,
    (end) => `\\u${end.charCodeAt(0).toString(16)}`,
  )
}

export function keyText(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : jsonText(key)
}

export function block(lines: string[]): string {
  return `{\n${lines.join('\n').replace(/^(?=.)/gm, '  ')}\n}`
}

function literalText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literalText).join(', ')}]`
  if (!isObjectLike(value))
    return typeof value === 'number' && !Number.isFinite(value) ? 'number' : jsonText(value)
  const members = Object.entries(value).map(
    ([key, member]) => `${keyText(key)}: ${literalText(member)}`,
  )
  return `{ ${members.join('; ')} }`
}

/** Writes what TypeScript can say of a node. What it cannot, such as `not`, is left open. */
export function typeText(node: SchemaNode, refer: Refer, nested = false): string {
  const same = (other: SchemaNode): string => typeText(other, refer, nested)
  const member = (other: SchemaNode = {}): string => typeText(other, refer, true)

  function objectText(): string {
    const { properties = {}, patternProperties = {} } = node
    const required = Array.isArray(node.required) ? node.required : []
    const lines = [...new Set([...Object.keys(properties), ...required])].map((key) => {
      const type = Object.hasOwn(properties, key) ? member(properties[key]) : PRESENT
      return `${keyText(key)}${required.includes(key) ? '' : '?'}: ${type}`
    })
    const rest = node.additionalProperties ?? node.unevaluatedProperties?.node
    const others = [...Object.values(patternProperties), ...(rest && !isNever(rest) ? [rest] : [])]
    if (!others.length && lines.length) return block(lines)
    if (!others.length && (node.refTarget || node.allOf || branchesOf(node))) return 'object'
    // An index signature also covers the listed keys, so beside them it can promise nothing.
    const open = lines.length || !rest ? UNKNOWN : union(others.map(member))
    return block([...lines, `[key: string]: ${open}`])
  }

  function arrayText(): string {
    const { prefixItems = [], items, minItems } = node
    const list = `${parenthesize(member(items), '|&')}[]`
    if (!prefixItems.length) return list
    const least = typeof minItems === 'number' ? minItems : 0
    const first = prefixItems.map((item, index) =>
      index < least ? member(item) : `${parenthesize(member(item), '|&')}?`,
    )
    return `[${[...first, ...(isNever(items) ? [] : [`...${list}`])].join(', ')}]`
  }

  function kindText(kind: Kind): string {
    if (kind === 'object') return objectText()
    if (kind === 'array') return arrayText()
    if (kind === 'Map') return `Map<${member(node.mapKeys)}, ${member(node.members)}>`
    if (kind === 'Set') return `Set<${member(node.members)}>`
    if (kind === 'Promise') return `Promise<${member(node.resolves)}>`
    return SIMPLE_KINDS[kind] ?? kind
  }

  function branchText(branch: SchemaNode, index: number): string {
    const values = node.tag?.required && node.tag.values[index]
    const tag = values
      ? `{ ${keyText(node.tag!.key)}: ${union(values.map(literalText))} }`
      : UNKNOWN
    return intersection([same(branch), tag])
  }

  // Schemas often leave out `type` where their other keywords imply it.
  const describesObject =
    node.properties || node.required || node.additionalProperties || node.patternProperties
  const implied: Kind[] = [
    ...(describesObject ? (['object'] as const) : []),
    ...(node.items || node.prefixItems ? (['array'] as const) : []),
  ]
  const kinds = node.kinds ?? (implied.length ? implied : undefined)
  const literals = literalsOf(node)?.filter((value) => !node.kinds || isOfKind(value, node.kinds))
  const branches = branchesOf(node)
  return intersection([
    node.refTarget ? refer(node.refTarget, nested) : UNKNOWN,
    ...(node.allOf ?? []).map(same),
    union(literals?.map(literalText) ?? kinds?.map(kindText) ?? [UNKNOWN]),
    branches ? union(branches.map(branchText)) : UNKNOWN,
    node.if && node.then && node.else ? union([same(node.then), same(node.else)]) : UNKNOWN,
  ])
}
