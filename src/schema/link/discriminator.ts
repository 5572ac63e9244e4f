// OpenAPI's `discriminator` stands beside a union, or on a parent that others extend with `allOf`.
import type { LocatedSchema } from '../document.js'
import { isRecord } from '../kinds.js'
import { addToAllOf, branchesOf } from '../node-queries.js'
import type { SchemaNode, Tag } from '../node.js'
import { DiscriminatorValues } from './discriminator-values.js'
import { branchSchemasOf, ownDiscriminator, type Discriminator } from './hierarchy.js'
import type { LinkContext } from './link-context.js'
import { discriminatorTag, tagValues } from './tags.js'

function limitsTag(key: string, values: unknown[]): SchemaNode {
  const properties = Object.create(null) as Record<string, SchemaNode>
  properties[key] = { enum: [...new Set(values)] }
  return { properties }
}

function hasTag(key: string, values: unknown[]): SchemaNode {
  return { kinds: ['object'], required: [key], ...limitsTag(key, values) }
}

const allValuesOf = (tag: Tag): unknown[] => tag.values.flatMap((values) => values ?? [])

/** The discriminator that all branches have from their parent, where springdoc puts it. */
function sharedDiscriminator(
  targets: (LocatedSchema | undefined)[],
  { hierarchy }: LinkContext,
): Discriminator | undefined {
  if (targets.length < 2 || targets.includes(undefined)) return undefined
  const [first = [], ...others] = targets.map((target) => hierarchy.discriminatorsOf(target!))
  return first.find(({ owner }) =>
    others.every((inherited) => inherited.some((other) => other.owner.schema === owner.schema)),
  )
}

function isNull({ schema }: LocatedSchema): boolean {
  return isRecord(schema) && schema.type === 'null'
}

/** Makes the tag pick a branch of the node's union. */
function discriminateUnion(node: SchemaNode, located: LocatedSchema, context: LinkContext): void {
  const branches = branchesOf(node) ?? []
  const written = branchSchemasOf(located)
  const targets = written.map((branch) => context.hierarchy.referenced(branch))
  const own =
    isRecord(located.schema) && located.schema.discriminator ? ownDiscriminator(located) : undefined
  const discriminator =
    own ??
    sharedDiscriminator(
      targets.filter((_, index) => !isNull(written[index]!)),
      context,
    )
  if (!discriminator) return

  const values = new DiscriminatorValues(discriminator, context)
  const known = targets.filter((target) => target !== undefined)
  const named = targets.map((target) =>
    target
      ? values.ofBranch(target, [
          located,
          ...known.filter((other) => other.schema !== target.schema),
        ])
      : [],
  )

  let fallback: SchemaNode | undefined
  if (discriminator.defaultMapping) {
    fallback = context.refer(values.resolve(discriminator.defaultMapping))
  } else if (!own && known.some((target) => !values.explicit(target).length)) {
    // The union does not ask for a tag itself, and the server may well use other values than the
    // schemas' names. So an object with an unknown one may fit any branch.
    fallback = { anyOf: branches }
  }

  context.afterLinking(() => {
    const tag = discriminatorTag(discriminator.key, branches, named)
    node.tag = tag
    if (!fallback) return
    const keyword = node.anyOf ? 'anyOf' : 'oneOf'
    delete node[keyword]
    delete node.tag
    addToAllOf(node, {
      if: hasTag(tag.key, allValuesOf(tag)),
      then: { [keyword]: branches, tag },
      else: fallback,
    })
  })
}

/** Makes an object also follow the subtype that its tag names, at any depth below the parent. */
function discriminateSubtypes(
  node: SchemaNode,
  located: LocatedSchema,
  context: LinkContext,
): void {
  const { hierarchy } = context
  const [discriminator] = hierarchy.discriminatorsOf(located)
  if (!discriminator) return
  const { key, owner, defaultMapping } = discriminator
  const isOwner = owner.schema === located.schema
  const values = new DiscriminatorValues(discriminator, context)
  const mapped = isOwner ? values.mapping().map(({ target }) => target) : []
  const subtypes = values.family([...hierarchy.subtypesOf(located), ...mapped], [located])
  const nodes = subtypes.map((subtype) =>
    context.refer(subtype, { asBase: !values.startsOwnHierarchy(subtype) }),
  )
  const named = subtypes.map((subtype) => values.of(subtype))
  const ownValues = values.of(located)
  const fallback =
    isOwner && defaultMapping && context.refer(values.resolve(defaultMapping), { asBase: true })

  context.afterLinking(() => {
    // Where the parent lists the values itself, that list decides what is unknown.
    const listsValues = tagValues(node, key) !== null
    const tag = discriminatorTag(key, [...nodes, node], [...named, ownValues])
    for (const [index, then] of nodes.entries()) {
      addToAllOf(node, { if: hasTag(key, tag.values[index] ?? []), then })
    }
    if (fallback) addToAllOf(node, { if: hasTag(key, allValuesOf(tag)), else: fallback })
    else if (isOwner && !listsValues) addToAllOf(node, limitsTag(key, allValuesOf(tag)))
  })
}

export function applyDiscriminator(
  node: SchemaNode,
  located: LocatedSchema,
  context: LinkContext,
): void {
  if (branchesOf(node)) return discriminateUnion(node, located, context)
  // A discriminator in a member of `allOf` is applied by the schema around it.
  const isMember = /\/allOf\/\d+$/.test(located.pointer)
  if (!isMember && !context.asBase && context.hierarchy.isPolymorphic(located)) {
    discriminateSubtypes(node, located, context)
  }
}
