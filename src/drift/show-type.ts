import { clip, showLiteral } from '../explain/words.js'
import type { Kind } from '../schema/kinds.js'
import { branchesOf, literalsOf } from '../schema/node-queries.js'
import type { SchemaNode } from '../schema/node.js'

const MAX_DEPTH = 4
const MAX_LENGTH = 200

const KIND_NAMES: Partial<Record<Kind, string>> = {
  finite: 'number',
  nonPrimitive: 'object',
  nonNullish: '{}',
  function: 'Function',
}

function showKind(kind: Kind, node: SchemaNode, depth: number): string {
  const { items, prefixItems, additionalProperties, properties, keyNames = {} } = node
  const show = (inner: SchemaNode): string => alternatives(inner, depth + 1).join(' | ')
  // A numeric enum has the names of its members, such as `Status.Done`.
  if (kind === 'number') return Object.values(keyNames)[0]?.split('.')[0] ?? kind
  if (kind === 'array' && prefixItems) return `[${prefixItems.map(show).join(', ')}]`
  if (kind === 'array') {
    const item = alternatives(items ?? {}, depth + 1)
    return item.length > 1 ? `(${item.join(' | ')})[]` : `${item[0]}[]`
  }
  if (kind === 'object' && properties) return '{ … }'
  if (kind === 'object' && additionalProperties)
    return `Record<string, ${show(additionalProperties)}>`
  return KIND_NAMES[kind] ?? kind
}

function alternatives(node: SchemaNode, depth: number): string[] {
  if (depth > MAX_DEPTH) return ['…']
  const { refTarget, kinds, allOf, patternName } = node
  if (refTarget) return refTarget.name ? [refTarget.name] : alternatives(refTarget.node, depth + 1)
  const literals = literalsOf(node)
  if (literals) return literals.map(showLiteral)
  if (patternName) return [patternName]
  if (kinds) return kinds.length ? kinds.map((kind) => showKind(kind, node, depth)) : ['never']
  const branches = branchesOf(node)
  if (branches) return branches.flatMap((branch) => alternatives(branch, depth + 1))
  if (allOf) return [allOf.map((each) => alternatives(each, depth + 1).join(' | ')).join(' & ')]
  return [node.properties ? '{ … }' : 'unknown']
}

/** A property much as TypeScript writes it: `tags?: string[] | null`. Constraints are left out. */
export function showProperty(key: string, node: SchemaNode, isOptional: boolean): string {
  const all = [...new Set(alternatives(node, 0))]
  const shown = isOptional && all.length > 1 ? all.filter((each) => each !== 'undefined') : all
  return clip(`${key}${isOptional ? '?' : ''}: ${shown.join(' | ')}`, MAX_LENGTH)
}
