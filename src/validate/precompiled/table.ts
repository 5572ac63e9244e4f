import type { RefTarget } from '../../schema/node.js'
import { resolveUri, ROOT_URI } from '../../schema/uri.js'

export interface PrecompiledTarget extends RefTarget {
  /** Whether it is recursive, or refers to a type that is. */
  reachesRecursion?: boolean
}

/**
 * The types that the Vite plugin has compiled, by `keyOf` their names. A string says why one
 * failed.
 */
export type Table = [string, PrecompiledTarget | string][]

/** The key of a type in the table: its name, or its `uri#/pointer` in a normal form. */
export function keyOf(name: string): string {
  return name.includes('#') ? resolveUri(name, ROOT_URI).join('#') : name
}
