// Which values of a discriminator select which schemas.
import type { LocatedSchema } from '../document.js'
import { isRecord } from '../kinds.js'
import {
  branchSchemasOf,
  ownDiscriminator,
  type Discriminator,
  type Hierarchy,
} from './hierarchy.js'
import type { LinkContext } from './link-context.js'

/** How generators for Swagger 2, which has no `mapping`, give a subtype its value. */
const VALUE_KEYWORDS = ['x-discriminator-value', 'x-ms-discriminator-value']

interface MappingEntry {
  value: string
  target: LocatedSchema
}

export class DiscriminatorValues {
  private readonly hierarchy: Hierarchy
  private readonly mappings = new Map<unknown, MappingEntry[]>()

  constructor(
    private readonly discriminator: Discriminator,
    private readonly context: LinkContext,
  ) {
    this.hierarchy = context.hierarchy
  }

  /** A mapping may hold the name of a schema in place of a reference. */
  resolve(reference: string, { owner } = this.discriminator): LocatedSchema {
    return owner.document.definition(reference) ?? this.context.resolve(reference, owner)
  }

  mapping(discriminator = this.discriminator): MappingEntry[] {
    const { owner, mapping } = discriminator
    const entries =
      this.mappings.get(owner.schema) ??
      Object.entries(mapping).flatMap(([value, written]) => {
        // For a union inside a union, Pydantic writes the whole schema. Its constants select it.
        const reference = isRecord(written) ? written.$ref : written
        if (typeof reference !== 'string') return []
        return { value, target: this.hierarchy.dereference(this.resolve(reference, discriminator)) }
      })
    this.mappings.set(owner.schema, entries)
    return entries
  }

  /** The values that the document gives this very schema, other than by its name. */
  explicit(located: LocatedSchema, more: Discriminator[] = []): string[] {
    const { schema } = this.hierarchy.dereference(located)
    const valuesIn = (discriminators: Discriminator[]): string[] =>
      discriminators
        .filter(({ key }) => key === this.discriminator.key)
        .flatMap((discriminator) => this.mapping(discriminator))
        .filter(({ target }) => target.schema === schema)
        .map(({ value }) => value)
    const mapped = valuesIn([this.discriminator, ...more])
    if (mapped.length) return mapped
    const declared = VALUE_KEYWORDS.map((keyword) =>
      isRecord(schema) ? schema[keyword] : undefined,
    )
    return [
      ...valuesIn(this.hierarchy.discriminatorsOf(located)),
      ...declared.filter((value) => typeof value === 'string'),
    ]
  }

  of(located: LocatedSchema, more?: Discriminator[]): string[] {
    const explicit = this.explicit(located, more)
    return explicit.length ? explicit : this.hierarchy.namesOf(located)
  }

  /** Whether the schemas below this one are told apart by another property. */
  startsOwnHierarchy(located: LocatedSchema): boolean {
    const own = ownDiscriminator(this.hierarchy.dereference(located))
    return own !== undefined && own.key !== this.discriminator.key
  }

  /**
   * The schemas, and at any depth their subtypes and the branches of those that are unions. The
   * search does not enter the schemas in `excluded`.
   */
  family(roots: LocatedSchema[], excluded: LocatedSchema[]): LocatedSchema[] {
    const { hierarchy } = this
    const seen = new Set(excluded.map((located) => hierarchy.dereference(located).schema))
    const members: LocatedSchema[] = []
    const visit = (member: LocatedSchema): void => {
      const located = hierarchy.dereference(member)
      if (seen.has(located.schema)) return
      seen.add(located.schema)
      members.push(member)
      if (this.startsOwnHierarchy(located)) return
      for (const branch of branchSchemasOf(located)) {
        const target = hierarchy.referenced(branch)
        if (target) visit(target)
      }
      hierarchy.subtypesOf(located).forEach(visit)
    }
    roots.forEach(visit)
    return members
  }

  /** The values that select one branch of a union, and not the `others`. */
  ofBranch(branch: LocatedSchema, others: LocatedSchema[]): string[] {
    const members = this.family([branch], others)
    const nested = members.flatMap(
      (member) => ownDiscriminator(this.hierarchy.dereference(member)) ?? [],
    )
    return members.flatMap((member) => this.of(member, member === branch ? [] : nested))
  }
}
