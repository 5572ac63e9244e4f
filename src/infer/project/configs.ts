import { dirname } from 'node:path'
import type ts from 'typescript'
import type { Compiler } from './compiler.js'

export interface Config {
  /** The path of the tsconfig. Empty if the app has none. */
  path: string
  options: ts.CompilerOptions
  files: Set<string>
}

/** The tsconfig that governs a folder and all that it refers to, in the order of their mention. */
export function readConfigs(
  compiler: Compiler,
  folder: string,
  onRead: (file: string) => void,
  warn: (message: string) => void,
): Config[] {
  const { sys, ScriptKind } = compiler
  const complain = ({ messageText }: ts.Diagnostic, path: string): void =>
    warn(
      `Some types may not be inferred until ${path} is mended: ${compiler.flattenDiagnosticMessageText(messageText, ' ')}`,
    )
  const configs = new Map<string, Config>()

  function read(path: string): void {
    if (configs.has(path)) return
    const host: ts.ParseConfigFileHost = {
      ...sys,
      readFile: (file) => (onRead(file), sys.readFile(file)),
      onUnRecoverableConfigFileDiagnostic: (diagnostic) => complain(diagnostic, path),
    }
    const parsed = compiler.getParsedCommandLineOfConfigFile(path, {}, host, undefined, undefined, [
      { extension: 'vue', isMixedContent: true, scriptKind: ScriptKind.Deferred },
    ])
    if (!parsed) return
    // A missing `extends` or broken JSON changes what types mean. An empty list of files does not.
    const fault = compiler
      .getConfigFileParsingDiagnostics(parsed)
      .find(({ code }) => code < 2000 || code === 5083 || code === 6053)
    if (fault) complain(fault, path)
    configs.set(path, { path, options: parsed.options, files: new Set(parsed.fileNames) })
    for (const reference of parsed.projectReferences ?? [])
      read(compiler.resolveProjectReferencePath(reference))
  }

  const nearest = compiler.findConfigFile(folder, sys.fileExists)
  if (nearest) read(nearest)
  return [...configs.values()]
}

/** For a file that no tsconfig includes: the largest one around it, which is the app's own. */
export function fallbackConfig(compiler: Compiler, configs: Config[], file: string): Config {
  const around = configs.filter(({ path }) => file.startsWith(`${dirname(path)}/`))
  const [largest] = [...(around.length ? around : configs)].sort(
    (a, b) => b.files.size - a.files.size,
  )
  return (
    largest ?? {
      path: '',
      files: new Set(),
      options: {
        // Nobody has promised that null is kept out.
        strict: false,
        target: compiler.ScriptTarget.ESNext,
        module: compiler.ModuleKind.ESNext,
        moduleResolution: compiler.ModuleResolutionKind.Bundler,
      },
    }
  )
}
