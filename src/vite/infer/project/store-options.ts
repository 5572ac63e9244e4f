import type ts from 'typescript'
import { findStoreCalls } from '../calls.js'
import type { Compiler } from './compiler.js'

const TYPED_OPTIONS = ['id', 'state', 'getters', 'actions']

/**
 * The code without the store options that plugins add, such as `persist` and `guard`. The program
 * may lack their declarations, and one unknown option costs a store its getters and actions.
 */
export function withoutPluginOptions(compiler: Compiler, name: string, text: string): string {
  if (!text.includes('defineStore')) return text
  const file = compiler.createSourceFile(name, text, compiler.ScriptTarget.Latest)
  const isForeign = ({ name: key }: ts.ObjectLiteralElementLike): boolean =>
    Boolean(key && 'text' in key && !TYPED_OPTIONS.includes(key.text))
  let result = text
  for (const { call } of findStoreCalls(compiler, file)) {
    const options = call.arguments.at(-1)!
    if (!compiler.isObjectLiteralExpression(options)) continue
    for (const [index, option] of options.properties.entries()) {
      if (!isForeign(option)) continue
      const end = options.properties[index + 1]?.pos ?? options.end - 1
      result = result.slice(0, option.pos).padEnd(end) + result.slice(end)
    }
  }
  return result
}
