import type MagicString from 'magic-string'
import type { ParsedModule } from './parse-module.js'
import type { Node } from './syntax.js'
import { importBehind } from './trace-value.js'

/**
 * The name under which a called function is exported, and the module that it is imported from. A
 * bare name that nothing declares has no module: an auto-importer will supply it.
 */
export function calledExport(
  module: ParsedModule,
  { type, callee }: Node,
): { name: string; specifier?: string } | undefined {
  if (type !== 'CallExpression') return undefined
  if (callee.type === 'Identifier' && !module.bindings.has(callee)) return { name: callee.name }
  const imported = importBehind(module, callee)
  return imported && { name: imported.path.join('.'), specifier: imported.specifier }
}

/** Puts code around the function that a call calls: `f(a)` becomes `before f after(a)`. */
export function wrapCallee(edited: MagicString, call: Node, before: string, after: string): void {
  edited.appendRight(call.callee.start, before)
  edited.appendLeft(call.callee.end, after)
}

/** What a `transform` hook returns for edited code. */
export function transformResult(edited: MagicString): { code: string; map: string } {
  return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }).toString() }
}
