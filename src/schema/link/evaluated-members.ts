import type { EvaluatedMembers, SchemaNode } from '../node.js'

type UnevaluatedKeyword = 'unevaluatedProperties' | 'unevaluatedItems'

/** The members that one node's own keywords take care of. */
function evaluatedByNode(
  node: SchemaNode,
  keyword: UnevaluatedKeyword,
  { nested }: { nested: boolean },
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
export function findEvaluatedMembers(
  root: SchemaNode,
  keyword: UnevaluatedKeyword,
): EvaluatedMembers[] {
  const evaluated: EvaluatedMembers[] = []
  const visit = (node: SchemaNode, conditions: SchemaNode[], ancestors: SchemaNode[]): void => {
    if (ancestors.includes(node)) return
    const own = evaluatedByNode(node, keyword, { nested: node !== root })
    if (own) evaluated.push({ ...own, when: { allOf: conditions } })
    const enter = (child: SchemaNode | undefined, condition?: SchemaNode): void => {
      if (!child) return
      visit(child, condition ? [...conditions, condition] : conditions, [...ancestors, node])
    }

    enter(node.refTarget?.node)
    for (const member of node.allOf ?? []) enter(member)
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
