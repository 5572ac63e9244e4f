import MagicString from 'magic-string'
import type ts from 'typescript'
import { findStoreCalls } from '../calls.js'
import type { Compiler } from './compiler.js'

const TYPED_OPTIONS = ['id', 'state', 'getters', 'actions']

/** The code of a store's file as the compiler is given it. The types of its members stay the same. */
export function forCompiler(compiler: Compiler, name: string, text: string): string {
  if (!text.includes('defineStore')) return text
  const file = compiler.createSourceFile(name, text, compiler.ScriptTarget.Latest)
  const result = new MagicString(text)
  for (const { call } of findStoreCalls(compiler, file)) {
    // Cut off from its context, a setup function is typed without the work of resolving the call.
    const [, setup] = call.arguments
    if (setup && compiler.isFunctionLike(setup) && !setup.parameters.length && !call.typeArguments)
      result.appendLeft(setup.pos, '({ setup: ').appendLeft(setup.end, ' }).setup')

    // The program may lack the declarations of options that plugins add, such as `persist` and
    // `guard`, and one unknown option costs a store its getters and actions.
    const options = call.arguments.at(-1)!
    if (!compiler.isObjectLiteralExpression(options)) continue
    for (const [index, option] of options.properties.entries()) {
      if (isForeign(option))
        result.remove(option.pos, options.properties[index + 1]?.pos ?? options.end - 1)
    }
  }
  return result.toString()
}

function isForeign({ name }: ts.ObjectLiteralElementLike): boolean {
  return Boolean(name && 'text' in name && !TYPED_OPTIONS.includes(name.text))
}
