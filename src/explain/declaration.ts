import type { SchemaNode } from '../schema/node.js'
import { membersOf, nodesAlong, type AppliedNode, type Declaration } from './applied-nodes.js'
import { offendingKey } from './errors.js'
import type { RawIssue } from './raw-issues.js'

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
