import { diskName, isInstalled } from '../files.js'
import type * as ts from './typescript.js'

export interface FileLinks {
  /** The app's files that it imports. */
  imports: string[]
  /** The imports that should lead to a script of the app's, and lead nowhere. */
  unresolved: string[]
  /** Whether it declares something that other files see without importing it. */
  isGlobal: boolean
  /** The line of its first syntax error. */
  brokenAt?: number
}

/** What the compiler has no need to find: a component, a style sheet, a picture. */
const NO_SCRIPT = /\.(?![cm]?[jt]sx?$)(vue|\w*ss|svg|png|jpe?g|gif|webp|json|ya?ml|md|html)$|\?/

/** Who imports what among the app's files. It tells how far an edit can reach. */
export class ImportGraph {
  /** By tsconfig and then by file, since one import may lead elsewhere under another tsconfig. */
  constructor(readonly links = new Map<string, Map<string, FileLinks>>()) {}

  /** Takes in the program's files that are new, or that `forget` has been told of. */
  extend(config: string, program: ts.Program, isBroken: (file: string) => boolean): void {
    const known = this.links.get(config) ?? new Map<string, FileLinks>()
    this.links.set(config, known)
    const names = program
      .getSourceFileNames()
      .filter((name) => !isInstalled(name) && !known.has(diskName(name)))
    if (!names.length) return
    for (const name of names) {
      const file = program.getSourceFile(name)
      if (file) known.set(diskName(name), linksOf(program, file))
    }
    for (const { fileName = '', pos } of program.getSyntacticDiagnostics(names)) {
      const links = known.get(diskName(fileName))
      // Our compiler is the newest, and may refuse what the app's own still takes.
      if (!links || links.brokenAt || !isBroken(diskName(fileName))) continue
      links.brokenAt =
        (program.getSourceFile(fileName)?.getLineAndCharacterOfPosition(pos).line ?? 0) + 1
    }
  }

  forget(file: string): void {
    for (const known of this.links.values()) known.delete(file)
  }

  linksOf(file: string): FileLinks[] {
    return [...this.links.values()].flatMap((known) => known.get(file) ?? [])
  }

  get globals(): string[] {
    return this.all.flatMap(([file, { isGlobal }]) => (isGlobal ? file : []))
  }

  get all(): [string, FileLinks][] {
    return [...this.links.values()].flatMap((known) => [...known])
  }

  /** These files, and all that import one of them, however indirectly. */
  withImporters(files: Iterable<string>): Set<string> {
    const importers = new Map<string, string[]>()
    for (const [file, { imports }] of this.all)
      for (const target of imports) importers.set(target, [...(importers.get(target) ?? []), file])
    const reached = new Set(files)
    for (const file of reached) for (const next of importers.get(file) ?? []) reached.add(next)
    return reached
  }

  /** These files, and all that one of them imports, however indirectly. */
  withImports(files: Iterable<string>): Set<string> {
    const reached = new Set(files)
    for (const file of reached)
      for (const { imports } of this.linksOf(file)) for (const next of imports) reached.add(next)
    return reached
  }
}

function linksOf(program: ts.Program, file: ts.SourceFile): FileLinks {
  const aliases = Object.keys(program.getCompilerOptions().paths ?? {})
    .map((pattern) => pattern.replace(/\*.*/, ''))
    .filter(Boolean)
  const imports: string[] = []
  const unresolved: string[] = []
  for (const specifier of file.imports as readonly ts.StringLiteralLikeNode[]) {
    const { text } = specifier
    const found = program.getResolvedModuleFromModuleSpecifier(specifier)?.resolvedFileName
    const isOwn = ['.', ...aliases].some((start) => text.startsWith(start))
    if (!found && isOwn && !NO_SCRIPT.test(text)) unresolved.push(text)
    if (found && !isInstalled(found)) imports.push(diskName(found))
  }
  const isScript = !file.externalModuleIndicator && !file.fileName.endsWith('.json')
  return { imports, unresolved, isGlobal: isScript || file.moduleAugmentations.length > 0 }
}
