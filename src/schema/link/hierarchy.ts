import type { LocatedSchema, SchemaDocument } from '../document.js'
import { isRecord } from '../kinds.js'
import type { Registry } from '../registry.js'
import { parsePointer } from '../uri.js'

/** OpenAPI's `discriminator`: the property whose value names the schema that an object follows. */
export interface Discriminator {
  key: string
  /** From values to references, as written. */
  mapping: Record<string, unknown>
  /** The reference for an absent or unknown value. */
  defaultMapping?: string
  /** The schema that declares it. */
  owner: LocatedSchema
}

function addTo<T>(map: Map<unknown, T[]>, key: unknown, item: T): void {
  const items = map.get(key)
  if (items) items.push(item)
  else map.set(key, [item])
}

/** The members of `allOf`, `anyOf` or `oneOf`. */
export function membersOf(located: LocatedSchema, keyword: string): LocatedSchema[] {
  const members = isRecord(located.schema) ? located.schema[keyword] : undefined
  if (!Array.isArray(members)) return []
  return members.map((member, index) => located.document.child(located, member, keyword, index))
}

export function branchSchemasOf(located: LocatedSchema): LocatedSchema[] {
  const anyOf = membersOf(located, 'anyOf')
  return anyOf.length ? anyOf : membersOf(located, 'oneOf')
}

/** The discriminator that a schema declares itself. NSwag writes it inside a member of `allOf`. */
export function ownDiscriminator(owner: LocatedSchema): Discriminator | undefined {
  const inline = membersOf(owner, 'allOf').filter((member) => !branchSchemasOf(member).length)
  for (const { schema } of [owner, ...inline]) {
    const declared = isRecord(schema) ? schema.discriminator : undefined
    // Swagger 2 gives only the property's name.
    if (typeof declared === 'string') return { key: declared, mapping: {}, owner }
    if (!isRecord(declared) || typeof declared.propertyName !== 'string') continue
    const { propertyName, mapping, defaultMapping } = declared
    return {
      key: propertyName,
      mapping: isRecord(mapping) ? mapping : {},
      defaultMapping: typeof defaultMapping === 'string' ? defaultMapping : undefined,
      owner,
    }
  }
  return undefined
}

/**
 * Which schemas extend which with `allOf`. A discriminator needs that in both directions, and
 * before those schemas are linked, so this reads them as they are written. It passes over a broken
 * reference, which the linker reports if a type reaches it.
 */
export class Hierarchy {
  private readonly indexed = new Set<SchemaDocument>()
  private readonly subtypes = new Map<unknown, LocatedSchema[]>()
  /** The names that one file gives to the schemas of others. */
  private readonly aliases = new Map<unknown, string[]>()

  constructor(private readonly registry: Registry) {}

  /** What the schema's `$ref` points at. In shorthand, a name is a reference too. */
  referenced(located: LocatedSchema): LocatedSchema | undefined {
    const { schema } = located
    const reference = isRecord(schema) ? schema.$ref : schema
    if (typeof reference !== 'string') return undefined
    try {
      return this.registry.resolveReference(reference, located)
    } catch {
      return undefined
    }
  }

  /** The schema at the end of a chain of references. */
  dereference(start: LocatedSchema): LocatedSchema {
    const seen = new Set<unknown>()
    let located = start
    while (!seen.has(located.schema)) {
      seen.add(located.schema)
      located = this.referenced(located) ?? located
    }
    return located
  }

  /** The discriminators that the schema declares or inherits, the nearest first. */
  discriminatorsOf(start: LocatedSchema): Discriminator[] {
    const first = this.dereference(start)
    const lineage = new Map([[first.schema, first]])
    for (const located of lineage.values()) {
      for (const parent of this.parentsOf(located)) lineage.set(parent.schema, parent)
    }
    return [...lineage.values()].flatMap((located) => ownDiscriminator(located) ?? [])
  }

  /** The named schemas, of any loaded document, that extend this one directly. */
  subtypesOf(located: LocatedSchema): LocatedSchema[] {
    this.index(located.document)
    return this.subtypes.get(this.dereference(located).schema) ?? []
  }

  /** The names that select a schema where no mapping does. */
  namesOf(located: LocatedSchema): string[] {
    this.index(located.document)
    const aliases = this.aliases.get(this.dereference(located).schema) ?? []
    const { pointer, document } = located
    if (!pointer && aliases.length) return aliases
    const fileName = document.label.replace(/^.*\/|\.\w+$/g, '')
    return [parsePointer(pointer).at(-1) ?? document.name ?? fileName, ...aliases]
  }

  /** Whether a value of this schema may have to follow one of its subtypes as well. */
  isPolymorphic(start: LocatedSchema): boolean {
    const located = this.dereference(start)
    const [nearest] = this.discriminatorsOf(located)
    if (!nearest || branchSchemasOf(located).length) return false
    const hasOwnMapping =
      nearest.owner.schema === located.schema && Object.keys(nearest.mapping).length > 0
    return hasOwnMapping || this.subtypesOf(located).length > 0
  }

  private parentsOf(located: LocatedSchema): LocatedSchema[] {
    return membersOf(located, 'allOf').flatMap((member) => {
      const parent = this.referenced(member)
      return parent ? this.dereference(parent) : []
    })
  }

  /** Reads the loaded documents once, and `own`, which may be an inline schema. */
  private index(own: SchemaDocument): void {
    if (this.indexed.has(own)) return
    for (const document of [own, ...this.registry.documents()]) {
      if (this.indexed.has(document)) continue
      this.indexed.add(document)
      if (document.label) this.addSubtype(document.root)
      for (const name of document.definitionNames()) {
        const located = document.definition(name)!
        const target = this.dereference(located)
        if (target.document !== document) addTo(this.aliases, target.schema, name)
        this.addSubtype(located)
      }
    }
  }

  private addSubtype(located: LocatedSchema): void {
    for (const parent of this.parentsOf(located)) addTo(this.subtypes, parent.schema, located)
  }
}
