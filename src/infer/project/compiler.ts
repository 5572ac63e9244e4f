import { createRequire } from 'node:module'
import { join } from 'node:path'
import type ts from 'typescript'
import { messageOf } from '../../schema/schema-error.js'
import type { CodeCache } from './code-cache.js'

/** The app's own `typescript` package. */
export type Compiler = typeof ts

const ADVICE =
  'Install TypeScript 5.6 to 6 (npm install -D typescript@6), or turn "infer" off. Until then, only hand-written guards apply.'

export function requireFrom<T>(root: string, name: string): T {
  return createRequire(join(root, 'package.json'))(name) as T
}

/** The compiler of the app in `root`, or a message that says why it cannot be used. */
export function loadCompiler(root: string, cache: CodeCache): Compiler | string {
  const refuse = (cause: string): string => `Types are not inferred, because ${cause}. ${ADVICE}`
  let version: string
  try {
    ;({ version } = requireFrom<{ version: string }>(root, 'typescript/package.json'))
  } catch {
    return refuse(`"typescript" is not installed in ${root}`)
  }
  const [major = 0, minor = 0] = version.split('.').map(Number)
  if (major < 5 || (major === 5 && minor < 6)) return refuse(`TypeScript ${version} is too old`)
  const lacksApi = refuse(`TypeScript ${version} lacks the compiler API that inference needs`)
  try {
    const file = createRequire(join(root, 'package.json')).resolve('typescript')
    const compiler = cache.require(file) as Partial<Compiler>
    return typeof compiler.createProgram === 'function' ? (compiler as Compiler) : lacksApi
  } catch (thrown) {
    if (major > 6) return lacksApi
    return refuse(`TypeScript ${version} failed to load (${messageOf(thrown).split('\n')[0]})`)
  }
}
