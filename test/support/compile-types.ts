import { join } from 'node:path'
import ts from 'typescript'

/** For a compiled file: `same<A, B>(true)` compiles only if each type fits the other. */
export const SAME = `declare function same<A, B>(verdict: 0 extends 1 & A ? false : [A, B] extends [B, A] ? true : false): void`

/** The compiler's errors for the files, with declaration files checked too. */
export function compileErrors(root, files, moduleResolution = 'bundler', more = {}) {
  const module = moduleResolution === 'bundler' ? 'esnext' : moduleResolution
  const json = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    types: [],
    skipDefaultLibCheck: true,
    module,
    moduleResolution,
    ...more,
  }
  const { options } = ts.convertCompilerOptionsFromJson(json, root)
  const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => root }
  const program = ts.createProgram(
    files.map((file) => join(root, file)),
    options,
    host,
  )
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)
}
