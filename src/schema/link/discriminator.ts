import type { LocatedSchema } from '../document.js'
import { isRecord } from '../kinds.js'
import { branchesOf } from '../node-queries.js'
import type { SchemaNode } from '../node.js'
import { parsePointer } from '../uri.js'
import { discriminatorTag } from './tags.js'
import type { LinkContext } from './translate.js'

function nameOf(located: LocatedSchema): string {
  return parsePointer(located.pointer).at(-1) ?? located.document.label
}

/** The schemas of the same document that extend `parent` with `allOf`. */
function subtypesOf(parent: LocatedSchema): LocatedSchema[] {
  const { document } = parent
  const extendsParent = (part: unknown): boolean =>
    isRecord(part) && part.$ref === `#${parent.pointer}`
  return document
    .definitionNames()
    .map((name) => document.definition(name)!)
    .filter(
      ({ schema }) =>
        isRecord(schema) && Array.isArray(schema.allOf) && schema.allOf.some(extendsParent),
    )
}

/** Makes OpenAPI's `discriminator` pick a branch of the union beside it, or else a subtype. */
export function applyDiscriminator(
  node: SchemaNode,
  schema: Record<string, unknown>,
  located: LocatedSchema,
  context: LinkContext,
): void {
  const { discriminator } = schema
  // Swagger 2 gives only the property's name.
  const { propertyName: key, mapping } = isRecord(discriminator)
    ? discriminator
    : { propertyName: discriminator, mapping: undefined }
  if (typeof key !== 'string') return
  const mapped = Object.entries(isRecord(mapping) ? mapping : {}).map(([value, reference]) => ({
    value,
    target:
      located.document.definition(String(reference)) ?? context.resolve(String(reference), located),
  }))
  const valuesFor = (target: LocatedSchema | undefined): string[] => {
    if (!target) return []
    const values = mapped.filter((entry) => entry.target.schema === target.schema)
    return values.length ? values.map((entry) => entry.value) : [nameOf(target)]
  }

  const branches = branchesOf(node)
  if (branches) {
    const sources = schema[node.anyOf ? 'anyOf' : 'oneOf'] as unknown[]
    const named = sources.map((source, index) => {
      const reference = isRecord(source) ? source.$ref : source
      const isReference = typeof reference === 'string' && branches[index]!.refTarget
      return valuesFor(isReference ? context.resolve(reference, located) : undefined)
    })
    context.afterLinking(() => {
      node.tag = discriminatorTag(key, branches, named)
    })
    return
  }

  const subtypes = new Map(
    [...subtypesOf(located), ...mapped.map((entry) => entry.target)].map((subtype) => [
      subtype.schema,
      subtype,
    ]),
  )
  for (const subtype of subtypes.values()) {
    if (subtype.schema === located.schema) continue
    const properties = Object.assign(Object.create(null) as object, {
      [key]: { enum: valuesFor(subtype) },
    })
    node.allOf ??= []
    node.allOf.push({
      if: { kinds: ['object'], required: [key], properties },
      then: context.refer(subtype),
    })
  }
}
