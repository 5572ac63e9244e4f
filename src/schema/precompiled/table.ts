import type { NamedType } from '../catalog.js'
import type { Unit } from '../node.js'
import { resolveUri, ROOT_URI } from '../uri.js'

export interface PrecompiledUnit extends Unit {
  /** A check of it may come to a recursive unit. */
  loops?: boolean
}

/** What the Vite plugin generates for a precompiled build. */
export interface Table {
  named: NamedType[]
  /** By `keyOf` its name: the type, or why it cannot be used. */
  types: [string, PrecompiledUnit | string][]
  /** Nodes inside those types that are checked by themselves, such as what a promise resolves to. */
  parts: PrecompiledUnit[]
}

/** The same for each spelling of one `uri#/pointer`. */
export function keyOf(name: string): string {
  return name.includes('#') ? resolveUri(name, ROOT_URI).join('#') : name
}
