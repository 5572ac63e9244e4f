import type ts from 'typescript'
import type { Reading } from '../readings.js'
import { PROBES } from '../types/probes.js'
import type { Compiler } from './compiler.js'
import type { Config } from './configs.js'
import type { Graph } from './graph.js'
import { Imports } from './imports.js'
import { withShortcuts } from './shortcuts.js'
import { compilerName, diskName, isInstalled, scriptOf } from './sources.js'
import { forCompiler } from './store-source.js'

export interface StoreProgram {
  program: ts.Program
  /** The files whose stores this program speaks for. */
  files: ts.SourceFile[]
  /** By store file, what earlier programs have found and no edit has outdated. */
  readings: Map<string, Reading>
  /** The imports that this program's checker has followed so far. */
  followed: Graph
}

/** One tsconfig's program, which is kept between edits so that only changed files are parsed. */
export class Project {
  private readonly parsed = new Map<string, ts.SourceFile | undefined>()
  /** The scripts of components that something imports, whether or not they have one. */
  private readonly soughtScripts = new Set<string>()
  private readonly host: ts.CompilerHost
  private readonly imports: Imports
  private program?: ts.Program
  private readonly readings = new Map<string, Reading>()
  private globals: string[] = []

  constructor(
    private readonly compiler: Compiler,
    private readonly root: string,
    private readonly config: Config,
  ) {
    const { sys, JSDocParsingMode } = compiler
    this.host = {
      ...compiler.createCompilerHost(config.options),
      getCurrentDirectory: () => root,
      fileExists: (name) => {
        if (diskName(name) === name) return sys.fileExists(name)
        this.soughtScripts.add(name)
        return this.readFromDisk(name) !== undefined
      },
      getSourceFile: (name, version) => {
        if (this.parsed.has(name)) return this.parsed.get(name)
        const text = this.read(name)
        const options = {
          ...(typeof version === 'object' ? version : { languageVersion: version }),
          // Tags add constraints only where the app's authors can see and change them.
          jsDocParsingMode: JSDocParsingMode[isInstalled(name) ? 'ParseNone' : 'ParseAll'],
        }
        const file = text === undefined ? text : compiler.createSourceFile(name, text, options)
        this.parsed.set(name, file)
        return file
      },
    }
    this.imports = new Imports(compiler, root)
    this.host.resolveModuleNameLiterals = this.imports.resolverFor(this.host)
  }

  /** The program for the files in `stores`. `globals` declare what needs no import. */
  programFor(stores: Set<string>, globals: string[]): StoreProgram {
    const namesOf = (files: Iterable<string>): string[] =>
      [...files].flatMap((file) => this.namesOf(file))
    const storeNames = namesOf(stores)
    const rootNames = [PROBES.file, ...namesOf(globals), ...storeNames]
    const options = { ...this.config.options, noEmit: true }
    const { host, program: oldProgram, readings } = this
    const program = this.compiler.createProgram({ rootNames, options, host, oldProgram })
    this.program = program

    const sources = program.getSourceFiles()
    const globalNames = sources.filter((file) => this.isGlobal(file)).map((file) => file.fileName)
    if (globalNames.join() !== this.globals.join()) readings.clear()
    this.globals = globalNames
    const files = storeNames.flatMap((name) => program.getSourceFile(name) ?? [])
    const { followed } = this.imports
    // Making the program has looked up every import.
    followed.clear()
    return { program, files, readings, followed }
  }

  /** Takes note of an edit, and says whether the last program had or would now have the file. */
  edited(file: string): boolean {
    let matters = false
    for (const name of file.endsWith('.vue') ? [`${file}.ts`, `${file}.tsx`] : [file]) {
      const before = this.parsed.get(name)?.text
      if (before === undefined && !this.soughtScripts.has(name)) continue
      const after = this.read(name)
      if (before === after) continue
      this.parsed.delete(name)
      if (before === undefined || after === undefined) this.forgetImports()
      const importers = this.imports.importers.reach(name)
      if (this.globals.some((global) => importers.has(global))) this.readings.clear()
      for (const [store, { sources }] of this.readings)
        if (sources.has(name)) this.readings.delete(store)
      matters = true
    }
    return matters
  }

  /** After a file has come or gone, an import may lead elsewhere. */
  forgetImports(): void {
    this.program = undefined
    this.imports.forget()
    this.readings.clear()
    for (const [name, file] of this.parsed) if (!file) this.parsed.delete(name)
  }

  private isGlobal(file: ts.SourceFile): boolean {
    const { isExternalModule, isModuleDeclaration, isStringLiteral } = this.compiler
    const augments = (node: ts.Node): boolean =>
      isModuleDeclaration(node) && (isStringLiteral(node.name) || node.name.text === 'global')
    return (
      !file.fileName.endsWith('.json') &&
      (!isExternalModule(file) || file.statements.some(augments))
    )
  }

  private namesOf(file: string): string[] {
    if (!file.endsWith('.vue')) return [file]
    return [`${file}.ts`, `${file}.tsx`].filter(this.host.fileExists)
  }

  private read(name: string): string | undefined {
    if (name === PROBES.file) return PROBES.text
    const text = this.readFromDisk(name)
    if (!text) return text
    return isInstalled(name) ? withShortcuts(name, text) : forCompiler(this.compiler, name, text)
  }

  private readFromDisk(name: string): string | undefined {
    const { sys } = this.compiler
    const file = diskName(name)
    if (file === name || sys.fileExists(name)) return sys.readFile(name)
    const code = sys.readFile(file)
    const script = code === undefined ? code : scriptOf(this.root, file, code)
    // Trimmed, the script stays the same when only the template is edited.
    return script && compilerName(file, script) === name ? script.text.trim() : undefined
  }
}
