// What the panel and the dev server say to each other about fixes. The page only passes it on.
import type { SourceLocation } from '../schema/node.js'

/** Below Vite's `base`. */
export const FIXES_PATH = '__storeguard/fixes'

/** A lie that is to be mended: a field, and what came instead of what it declares. */
export interface FixTarget {
  /** Such as `src/types.ts#Book.shelf`, or `…#Book.tags[]` for the items of a list. */
  field: string
  /** Where the property's name is written. */
  declaredAt: SourceLocation
  /** `'missing'`, `'null'`, or the kind of value that came, such as `'string'`. */
  got: string
  /** The value that came, where the type lists literals and lacks this one. */
  literal?: string | number | boolean
  /** Asks to give the field this name instead. It must be the request's only target. */
  renameTo?: string
}

/** The panel names lies, never edits, so that no request can write text of its own choice. */
export type FixRequest =
  { action: 'preview'; targets: FixTarget[] } | { action: 'apply' | 'undo'; id: string }

export interface DiffLine {
  kind: 'same' | 'removed' | 'added'
  text: string
  /** In the file as it is now. An added line has none, nor has an excerpt of a schema file. */
  line?: number
}

/** In how many places, at least, the app's source names a type. */
export interface TypeUses {
  name: string
  places: number
  files: number
}

export interface FileDiff {
  /** Relative to the project's root. */
  file: string
  hunks: DiffLine[][]
  /** Of the types that change. */
  uses: TypeUses[]
  /** Why Apply leaves this file alone. Its change can be copied. */
  copyOnly?: string
}

export interface FixPreview {
  /** For Apply and Undo. There is none if no file can be written. */
  id?: string
  /** How many fields Apply would mend. */
  fields: number
  files: FileDiff[]
  /** The lies for which there is no safe edit. */
  unfixed: { field: string; reason: string }[]
}
