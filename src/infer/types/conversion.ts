import type * as ts from '../compiler/typescript.js'
import type { Findings, Schema, SchemaFile } from './definitions.js'
import type { TypeReader } from './reader.js'
import type { Tags } from './tags.js'

/** Where in which schema a type stands. */
export interface SchemaPlace {
  file: SchemaFile
  /** For notes: `User.friends[]`. */
  path: string
  findings: Findings
  /** The objects and collections around it, outermost first. */
  around: ts.Type[]
  /** Inside a package's type, how many more of its properties may be checked. */
  budget?: { properties: number }
}

/** What the code for one kind of type needs of the converter, to go on to the types inside it. */
export interface Conversion {
  readonly reader: TypeReader
  readonly tags: Tags
  /** Whether a declared key must be present although `strictNullChecks` is off. */
  readonly requiresKeys: boolean
  /** The schema of a union of types. In a property, `undefined` counts as absent and is left out. */
  schemaOf(types: readonly ts.Type[], at: SchemaPlace, options?: { inProperty: boolean }): Schema
  /** Records that a check falls short of its type. */
  note(at: SchemaPlace, text: string): void
  /** The schema with `x-declaredAt`, where that is wanted. */
  located(schema: Schema, declaration: ts.Node | undefined, at: SchemaPlace): Schema
  /** Looks through code for aliases, which the types that they stand for may not carry. */
  learnAliases(node: ts.Node | undefined): void
}
