import type { Kind } from './kinds.js'
import type { DataRef, SchemaNode } from './node.js'

/** Whether the node refuses every value, as the schema `false` does. */
export function isNever(node: SchemaNode | undefined): boolean {
  return node?.kinds?.length === 0
}

/** The alternatives of a union. */
export function branchesOf(node: SchemaNode): SchemaNode[] | undefined {
  return node.anyOf ?? node.oneOf
}

/** The node, and every node that the same value must also pass through references and `allOf`. */
export function flattenAllOf(node: SchemaNode, found = new Set<SchemaNode>()): Set<SchemaNode> {
  if (found.has(node)) return found
  found.add(node)

  if (node.refTarget) flattenAllOf(node.refTarget.node, found)
  for (const member of node.allOf ?? []) flattenAllOf(member, found)
  return found
}

/** The first thing that `pick` finds in the node, or behind its references and `allOf`. */
export function findInAllOf<T>(
  node: SchemaNode,
  pick: (node: SchemaNode) => T | undefined,
): T | undefined {
  for (const member of flattenAllOf(node)) {
    const found = pick(member)
    if (found !== undefined) return found
  }
  return undefined
}

/** The kinds that a value must be one of, or nothing if the node does not limit them. */
export function allowedKinds(node: SchemaNode): Kind[] | undefined {
  return findInAllOf(node, ({ kinds }) => kinds)
}

/** The only values that the node itself allows, if it lists them in `const` or `enum`. */
export function literalsOf(node: SchemaNode): unknown[] | undefined {
  if ('const' in node && !isDataRef(node.const)) return [node.const]
  return Array.isArray(node.enum) ? node.enum : undefined
}

export function isDataRef(value: unknown): value is DataRef {
  return typeof (value as DataRef | null | undefined)?.$data === 'string'
}

/** Adds something that the value must also pass, where the node has no free field for it. */
export function addToAllOf(node: SchemaNode, member: SchemaNode): void {
  node.allOf ??= []
  node.allOf.push(member)
}
