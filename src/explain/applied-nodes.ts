// Follows a mistake's path through the type. An error knows only the node whose rule was broken, and
// a message also needs that node's name, its siblings in an `allOf`, and where it is declared.
import type { Field, Key, SchemaNode, SourceLocation } from '../schema/node.js'
import { branchesOf } from '../schema/node-queries.js'
import { offendingKey } from './errors.js'
import { isEnumKey, memberNodes, propertyNode } from './member-nodes.js'
import type { RawIssue } from './raw-issues.js'
import { showPath } from './words.js'

/** Where a type or a property is written. `fn` is its name, as in a stack frame: `Ship.heading`. */
export interface Declaration extends SourceLocation {
  fn?: string
}

/** A node that applies to one of the values on the way to a mistake. */
export interface AppliedNode {
  node: SchemaNode
  /** Such as `Ship`, or `Ship.position` for a type that is written inside another. */
  name?: string
  /** False behind a `then`, an `else`, or a branch of a union that was not narrowed. */
  certain: boolean
  /** The innermost declaration on the way to the node, which may be its own. */
  declaration?: Declaration
  /** The declaration of the property that holds the value, if a property does. */
  property?: Declaration
  /** The field that the value is in. */
  field?: Field
}

/** Gives the node its own declaration and field, if it has them. */
function withDeclaration(applied: AppliedNode): AppliedNode {
  const { node, name } = applied
  const field = applied.field ?? node.field
  if (!node.declaredAt) return field === applied.field ? applied : { ...applied, field }
  const declaration = { ...(name && { fn: name }), ...node.declaredAt }
  return { ...applied, declaration, field }
}

/** The field of a member that has no declaration of its own. */
function inside(field: Field | undefined, step: string): Field | undefined {
  return field && { ...field, id: field.id + step, inside: field.inside + step }
}

/** The nodes, each followed by those that it brings to bear on the same value. */
function expand(starts: AppliedNode[], meantBranches: SchemaNode[]): AppliedNode[] {
  const found = new Map<SchemaNode, AppliedNode>()

  function add(applied: AppliedNode): void {
    const { node } = applied
    const earlier = found.get(node)
    if (earlier && (earlier.certain || !applied.certain)) return
    found.set(node, applied)
    const enter = (next: SchemaNode, changes?: Partial<AppliedNode>): void =>
      add(withDeclaration({ ...applied, node: next, ...changes }))

    const { refTarget, allOf = [] } = node
    if (refTarget) enter(refTarget.node, { name: refTarget.name ?? applied.name })
    for (const member of allOf) enter(member)
    const branches = branchesOf(node) ?? []
    const meant = branches.find((branch) => meantBranches.includes(branch))
    if (meant) enter(meant)
    for (const possible of [...(meant ? [] : branches), node.then, node.else]) {
      if (possible) enter(possible, { certain: false })
    }
  }

  for (const start of starts) add(start)
  return [...found.values()]
}

/** What `outer` itself applies to one member of its value. */
export function membersOf(outer: AppliedNode, key: Key): AppliedNode[] {
  const declared = propertyNode(outer.node, key)
  return memberNodes(outer.node, key).map((node) => {
    if (node !== declared) {
      const name = outer.name && `${outer.name}[]`
      const isInTuple = typeof key === 'number' && node === outer.node.prefixItems?.[key]
      const field = inside(outer.field, isInTuple ? `[${key}]` : '[]')
      return withDeclaration({ ...outer, node, name, field, property: undefined })
    }
    const step = showPath([key])
    const name =
      outer.name && !step.startsWith('[') ? `${outer.name}.${step}` : (outer.name ?? '') + step
    const field = node.field ?? inside(outer.field, isEnumKey(outer.node, key) ? '[]' : `.${key}`)
    const member = withDeclaration({ ...outer, node, name, field })
    return { ...member, property: node.declaredAt && member.declaration }
  })
}

/** The nodes of the root value, and then those of the value behind each key of the issue's path. */
export function nodesAlong(
  root: SchemaNode | undefined,
  { path, route }: RawIssue,
): AppliedNode[][] {
  const meantAt = (level: number): SchemaNode[] =>
    (route?.branches ?? []).filter((each) => each.level === level).map(({ branch }) => branch)

  let nodes = expand(root ? [withDeclaration({ node: root, certain: true })] : [], meantAt(0))
  const levels = [nodes]
  for (const key of path) {
    const members = nodes.flatMap((outer) => membersOf(outer, key))
    nodes = expand(members, meantAt(levels.length))
    levels.push(nodes)
  }
  return levels
}

/**
 * A node that may not apply has been reached by a way that may be wrong, so only a declaration of
 * its own can be trusted.
 */
function trusted(applied: AppliedNode | undefined): Declaration | undefined {
  return applied?.certain || applied?.node.declaredAt ? applied.declaration : undefined
}

/** The declaration that has the broken rule, if the error's node is found in the type. */
function declarationOfRule(
  { path, error }: RawIssue,
  levels: AppliedNode[][],
): Declaration | undefined {
  // An error about a key belongs to the object that has or lacks it.
  const key = offendingKey(error)
  const level = key === undefined ? path.length : path.length - 1
  const holder = levels[level]?.find(({ node }) => node === error.parentSchema)
  if (!holder) return undefined

  if (error.keyword === 'required') {
    // One member of an `allOf` may require what another declares.
    const certain = levels[path.length]?.filter((applied) => applied.certain) ?? []
    const members = [...membersOf(holder, error.params.key), ...certain]
    return members.find(({ property }) => property)?.property ?? trusted(holder)
  }
  // For `captain: null`, the line to read is `captain: Person`, and not the body of `Person`.
  const isWrongKind = error.keyword === 'kinds' || error.keyword === 'noBranch'
  return (isWrongKind && holder.certain ? holder.property : undefined) ?? trusted(holder)
}

/** The innermost declared property or named type on the way to a mistake. */
export function declarationOf(
  root: SchemaNode | undefined,
  rawIssue: RawIssue,
): Declaration | undefined {
  const levels = nodesAlong(root, rawIssue)
  const isKnown = ({ certain, declaration }: AppliedNode): boolean =>
    certain && Boolean(declaration)
  return (
    declarationOfRule(rawIssue, levels) ??
    levels.findLast((nodes) => nodes.some(isKnown))?.find(isKnown)?.declaration
  )
}
