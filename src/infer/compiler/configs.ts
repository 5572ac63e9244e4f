import { createRequire } from 'node:module'
import { join, posix } from 'node:path'
import { diskName } from '../files.js'
import * as ts from './typescript.js'

/** A tsconfig, as far as inference needs it. */
export interface Config {
  /** Empty if the app has none. */
  path: string
  options: ts.CompilerOptions
  files: Set<string>
  /** The projects that it refers to, whose imports are resolved by their own options. */
  references?: readonly ts.ProjectReference[]
}

/** Broken JSON and a missing `extends` change what types mean. An unknown option does not. */
function changesTypes({ code }: { code: number }): boolean {
  const [firstAfterSyntaxErrors, cannotReadFile, fileNotFound] = [2000, 5083, 6053]
  return code < firstAfterSyntaxErrors || code === cannotReadFile || code === fileNotFound
}

/** The tsconfig that governs a folder and all that it refers to, in the order of their mention. */
export function readConfigs(
  compiler: ts.API,
  folder: string,
  { exists, warn }: { exists(file: string): boolean; warn(message: string): void },
): Config[] {
  const configs = new Map<string, Config>()

  function read(path: string): void {
    if (configs.has(path)) return
    const complain = (cause: string): void =>
      warn(`Some types may not be inferred until ${path} is mended: ${cause}`)
    if (!exists(path)) return complain('The file does not exist.')

    const { errors, options, fileNames, projectReferences = [] } = compiler.parseConfigFile(path)
    const problem = errors.find(changesTypes)
    if (problem) complain(problem.text)
    const files = new Set(fileNames.map(diskName))
    configs.set(path, {
      path,
      files,
      options: modernize(options, folder),
      references: projectReferences,
    })
    for (const { path: target } of projectReferences)
      read(target.endsWith('.json') ? target : `${target}/tsconfig.json`)
  }

  const nearest = findConfig(folder, exists)
  if (nearest) read(nearest)
  return [...configs.values()]
}

function findConfig(folder: string, exists: (file: string) => boolean): string | undefined {
  // Not `posix.join`, which makes one slash of the two that start a network share.
  const path = `${folder.replace(/\/$/, '')}/tsconfig.json`
  if (exists(path)) return path
  const parent = posix.dirname(folder)
  return parent === folder || parent === '.' ? undefined : findConfig(parent, exists)
}

/** For a file that no tsconfig includes: the largest one around it, which is the app's own. */
export function fallbackConfig(configs: Config[], file: string): Config {
  const around = configs.filter(({ path }) => file.startsWith(`${posix.dirname(path)}/`))
  const [largest] = [...(around.length ? around : configs)].sort(
    (a, b) => b.files.size - a.files.size,
  )
  // Without a tsconfig, nobody has promised that null is kept out.
  return largest ?? { path: '', files: new Set(), options: { ...BUNDLED, strict: false } }
}

const BUNDLED = { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler }

/** The compiler reads `baseUrl` from a tsconfig, but no longer resolves imports by it. */
type Options = ts.CompilerOptions & { baseUrl?: string; pathsBasePath?: string }

/** Options that mean to our compiler what the app's options mean to its own, older one. */
function modernize(given: ts.CompilerOptions, folder: string): ts.CompilerOptions {
  const options: Options = { ...given, target: ts.ScriptTarget.ESNext, noEmit: true }
  // An edit is judged by the file's declarations, whose JSDoc tags count.
  Object.assign(options, { removeComments: false, isolatedDeclarations: false })

  // TypeScript 6 turned `strict` on by default, and stopped loading every package in @types.
  if (appTypeScriptMajor(folder) < 6) {
    options.strict ??= false
    options.types ??= ['*']
  }
  const { Classic, Node10 } = ts.ModuleResolutionKind
  if (options.moduleResolution === Classic || options.moduleResolution === Node10)
    Object.assign(options, BUNDLED, { resolvePackageJsonExports: false })
  if (options.baseUrl) {
    options.pathsBasePath = options.baseUrl
    options.paths = { '*': ['./*'], ...options.paths }
    options.baseUrl = undefined
  }
  return options
}

/** 0 for an app without TypeScript, which so gets the more lenient defaults. */
function appTypeScriptMajor(folder: string): number {
  try {
    return parseInt(createRequire(join(folder, 'package.json'))('typescript/package.json').version)
  } catch {
    return 0
  }
}
