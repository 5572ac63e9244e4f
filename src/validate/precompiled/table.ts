import type { RefTarget } from '../../schema/node.js'
import { resolveUri, ROOT_URI } from '../../schema/uri.js'

export interface PrecompiledTarget extends RefTarget {
  /** A check of it may come to a recursive ref target. */
  reachesRecursion?: boolean
}

/** What the Vite plugin generates. By `keyOf` its name: a type, or why it cannot be used. */
export type Table = [string, PrecompiledTarget | string][]

/** The same for each spelling of one `uri#/pointer`. */
export function keyOf(name: string): string {
  return name.includes('#') ? resolveUri(name, ROOT_URI).join('#') : name
}
