import type ts from 'typescript'
import { PROBES } from '../types/probes.js'
import type { Compiler } from './compiler.js'
import type { Config } from './configs.js'
import { compilerName, diskName, isInstalled, scriptOf } from './sources.js'
import { withoutPluginOptions } from './store-options.js'

/** One tsconfig's program, which is kept between edits so that only changed files are parsed. */
export class Project {
  private readonly parsed = new Map<string, ts.SourceFile | undefined>()
  /** The scripts of components that something imports, whether or not they have one. */
  private readonly soughtScripts = new Set<string>()
  private readonly host: ts.CompilerHost
  private program?: ts.Program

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
  }

  /** The program of these files and all that they import. */
  programOf(files: string[]): ts.Program {
    const rootNames = [PROBES.file, ...files.flatMap((file) => this.namesOf(file))]
    const options = { ...this.config.options, noEmit: true }
    const { host, program: oldProgram } = this
    return (this.program = this.compiler.createProgram({ rootNames, options, host, oldProgram }))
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
      matters = true
    }
    return matters
  }

  /** After a file has come or gone, an import may lead elsewhere. */
  forgetImports(): void {
    this.program = undefined
    for (const [name, file] of this.parsed) if (!file) this.parsed.delete(name)
  }

  private namesOf(file: string): string[] {
    if (!file.endsWith('.vue')) return [file]
    return [`${file}.ts`, `${file}.tsx`].filter(this.host.fileExists)
  }

  private read(name: string): string | undefined {
    if (name === PROBES.file) return PROBES.text
    const text = this.readFromDisk(name)
    return text && !isInstalled(name) ? withoutPluginOptions(this.compiler, name, text) : text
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
