import type { Unit } from '../node.js'
import { resolveUri, ROOT_URI } from '../uri.js'

export interface PrecompiledUnit extends Unit {
  /** A check of it may come to a recursive unit. */
  loops?: boolean
}

/** What the Vite plugin generates. By `keyOf` its name: a type, or why it cannot be used. */
export type Table = [string, PrecompiledUnit | string][]

/** The same for each spelling of one `uri#/pointer`. */
export function keyOf(name: string): string {
  return name.includes('#') ? resolveUri(name, ROOT_URI).join('#') : name
}
