// A property must fit the one that it overrides, and its type's index signature. To widen it past
// those would make the declaration itself an error.
import type { Node } from '../../syntax/nodes.js'
import { ownName } from './find-field.js'
import { ancestorsOf, type Sources } from './sources.js'
import { resolveName, type Declared } from './type-names.js'

function membersIn({ body, typeAnnotation }: Node): Node[] {
  return body?.body ?? typeAnnotation?.members ?? []
}

function baseNamesOf(node: Node): Node[] {
  const clauses: Node[] = [...(node.extends ?? []), ...(node.implements ?? [])]
  return [node.superClass ?? [], clauses.map(({ expression }) => expression)].flat()
}

/** The properties and index signatures that a property must fit. */
export async function limitsOf(sources: Sources, { source, node }: Declared): Promise<Declared[]> {
  const [body, owner] = ancestorsOf(node) as [Node, Node]
  const isLimit = (member: Node): boolean =>
    member.type === 'TSIndexSignature'
      ? member.parameters[0].typeAnnotation.typeAnnotation.type === 'TSStringKeyword'
      : member !== node && !member.static && ownName(member) === ownName(node)
  const siblings: Node[] = body.members ?? (Array.isArray(body.body) ? body.body : [])
  const limits = siblings.filter(isLimit).map((member) => ({ source, node: member }))

  const types = new Map([[owner, source]])
  // The loop comes to the bases that it adds, too.
  for (const [type, file] of owner.body === body ? types : []) {
    for (const name of baseNamesOf(type)) {
      const base = await resolveName(sources, file, name)
      if (!base || types.has(base.node)) continue
      types.set(base.node, base.source)
      const members = membersIn(base.node).filter(isLimit)
      limits.push(...members.map((member) => ({ source: base.source, node: member })))
    }
  }
  return limits
}
