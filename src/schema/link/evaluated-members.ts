import type { EvaluatedMembers, SchemaNode } from '../node.js'

type Members = 'unevaluatedProperties' | 'unevaluatedItems'

function ownCover(
  node: SchemaNode,
  keyword: Members,
  nested: boolean,
): Omit<EvaluatedMembers, 'when'> | undefined {
  const rest = keyword === 'unevaluatedItems' ? node.items : node.additionalProperties
  if (rest || (nested && node[keyword])) return { all: true }
  if (keyword === 'unevaluatedItems') {
    const { prefixItems, contains } = node
    return (prefixItems || contains) && { prefix: prefixItems?.length, contains }
  }
  const names = Object.keys(node.properties ?? {})
  const patterns = Object.keys(node.patternProperties ?? {})
  return names.length || patterns.length ? { names, patterns } : undefined
}

/**
 * Works out before any value is seen which members a node's other keywords evaluate, and under what
 * conditions. Validators then need not carry that knowledge from call to call.
 */
export function findEvaluatedMembers(root: SchemaNode, keyword: Members): EvaluatedMembers[] {
  const evaluated: EvaluatedMembers[] = []
  const visit = (node: SchemaNode, conditions: SchemaNode[], above: SchemaNode[]): void => {
    if (above.includes(node)) return
    const own = ownCover(node, keyword, node !== root)
    if (own) evaluated.push({ ...own, when: { allOf: conditions } })
    const enter = (child: SchemaNode | undefined, ...more: SchemaNode[]): void =>
      child && visit(child, [...conditions, ...more], [...above, node])

    enter(node.refTarget?.node)
    for (const part of node.allOf ?? []) enter(part)
    for (const branch of [...(node.anyOf ?? []), ...(node.oneOf ?? [])]) enter(branch, branch)
    if (node.if) {
      enter(node.if, node.if)
      enter(node.then, node.if)
      enter(node.else, { not: node.if })
    }
  }
  visit(root, [], [])
  return evaluated
}
