import type { Key, SchemaNode } from '../schema/node.js'
import { toRegExp } from '../schema/pattern.js'

/** The node of a property that `node` itself declares. */
export function propertyNode({ properties }: SchemaNode, key: Key): SchemaNode | undefined {
  return properties && Object.hasOwn(properties, key) ? properties[key] : undefined
}

/** Whether the key comes from an enum, as in `Record<Status, number>`. It is then data, like a map's. */
export function isEnumKey(node: SchemaNode | undefined, key: Key): boolean {
  return Boolean(node?.keyNames && Object.hasOwn(node.keyNames, key))
}

/** Whether `node` itself names the key, as a property, as required, or as its union's tag. */
export function declaresKey(node: SchemaNode, key: string): boolean {
  const { required, tag } = node
  if (tag?.key === key) return true
  return Boolean(propertyNode(node, key)) || (Array.isArray(required) && required.includes(key))
}

/** The nodes that `node` itself gives to one member of a value. */
export function memberNodes(node: SchemaNode, key: Key): SchemaNode[] {
  if (typeof key === 'number') {
    const item = node.prefixItems?.[key] ?? node.items ?? node.unevaluatedItems?.node
    return [item, node.members].filter((member) => member !== undefined)
  }
  const byPattern = Object.entries(node.patternProperties ?? {})
    .filter(([pattern]) => toRegExp(pattern).test(key))
    .map(([, member]) => member)
  const leftover = node.additionalProperties ?? node.unevaluatedProperties?.node ?? node.members
  const byName = propertyNode(node, key) ?? (byPattern.length ? undefined : leftover)
  return byName ? [byName, ...byPattern] : byPattern
}
