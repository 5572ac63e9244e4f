import type MagicString from 'magic-string'
import type { Node } from '../../syntax/nodes.js'

/** Puts code around the function that a call calls: `f(a)` becomes `before f after(a)`. */
export function wrapCallee(edited: MagicString, call: Node, before: string, after: string): void {
  edited.appendRight(call.callee.start, before)
  edited.appendLeft(call.callee.end, after)
}

/** What a `transform` hook returns for edited code. */
export function transformResult(edited: MagicString): { code: string; map: string } {
  return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }).toString() }
}
