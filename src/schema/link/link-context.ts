import type { LocatedSchema } from '../document.js'
import type { SchemaNode } from '../node.js'
import type { Hierarchy } from './hierarchy.js'

/** What translating one schema needs from the linker. */
export interface LinkContext {
  /**
   * The schema is wanted as the parent that another extends. It then stands for its own keywords
   * alone, and its discriminator picks no subtype.
   */
  asBase: boolean
  hierarchy: Hierarchy
  /** The node for a schema that is written inside this one. */
  nested(located: LocatedSchema): SchemaNode
  /** A node that refers to the target. */
  refer(target: LocatedSchema, options?: { asBase: boolean }): SchemaNode
  /** Finds what a `$ref` points at. */
  resolve(reference: string, from: LocatedSchema): LocatedSchema
  resolveDynamic(reference: string, from: LocatedSchema): LocatedSchema
  /** For work that looks into referenced schemas, which may be unfinished until then. */
  afterLinking(work: () => void): void
  /** Warns of a likely mistake. */
  hint(text: string): void
  isCustom(keyword: string): boolean
}
