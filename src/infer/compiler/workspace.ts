import { posix } from 'node:path'
import { parseScript, scriptOf } from '../../syntax/scripts.js'
import { isInstalled, isTestFile, mayHaveTypes, readText, relativePath } from '../files.js'
import type { PlaceFinder } from '../places/find.js'
import { fallbackConfig, readConfigs, type Config } from './configs.js'
import { CompilerFiles, emptyDiskState } from './file-system.js'
import { ImportGraph } from './import-graph.js'
import { PROBES_TEXT } from './probes.js'
import * as ts from './typescript.js'

/** The program of one tsconfig. */
export interface ConfiguredProgram {
  config: string
  program: ts.Program
  probesFile: string
}

/** A comment cannot change a type, unless it has a JSDoc tag. Strings are matched to be kept. */
const STRING_OR_COMMENT = /(["'`])(?:\\.|(?!\1)[^\\])*\1|\/\*[^]*?\*\/|\/\/(?!\/).*/g

/**
 * The compiler, with a program for each tsconfig. A program holds only the files that types are
 * asked for, what they import, and the global declarations.
 */
export class Workspace {
  readonly files: CompilerFiles
  graph = new ImportGraph()
  private readonly compiler: ts.API
  private readonly probesFile: string
  /** By folder, the tsconfig that governs it and all that it refers to. */
  private readonly configs = new Map<string, Config[]>()
  private snapshot?: ts.Snapshot
  /** By the path of a tsconfig. */
  private readonly programs = new Map<string, { id: ts.SyntheticProjectId; roots: Set<string> }>()

  constructor(
    private readonly root: string,
    findPlaces: PlaceFinder,
    private readonly warn: (message: string) => void,
  ) {
    this.files = new CompilerFiles(root, findPlaces)
    this.probesFile = `${root}/storeguard-probes.ts`
    this.files.added.set(this.probesFile, PROBES_TEXT)
    this.compiler = ts.startCompiler(root, this.files.callbacks)
  }

  /** The app's source files, as its tsconfigs list them. Tests are left out. */
  get listed(): string[] {
    const files = new Set(this.configsAt(this.root).flatMap((config) => [...config.files]))
    const isTest = (file: string): boolean => isTestFile(relativePath(this.root, file))
    return [...files].filter((file) => mayHaveTypes(file) && !isInstalled(file) && !isTest(file))
  }

  configOf(file: string): Config {
    const includes = ({ files }: Config): boolean => files.has(file)
    const own = this.configsAt(this.root)
    return (
      own.find(includes) ??
      this.configsAt(posix.dirname(file)).find(includes) ??
      fallbackConfig(own, file)
    )
  }

  /** What all files of a tsconfig depend on without importing it, as text to compare. */
  surroundingsOf(config: Config): string {
    return JSON.stringify([config.path, config.options, config.references, this.globalsOf(config)])
  }

  /** For when a file may have come or gone, or a tsconfig has changed. */
  forgetConfigs(): void {
    this.configs.clear()
  }

  /** For when no earlier answer holds. */
  startOver(): void {
    this.forgetConfigs()
    this.forgetPrograms()
    this.files.forget()
    this.files.state = emptyDiskState()
    this.graph = new ImportGraph()
  }

  /** For when an import may lead elsewhere than it did. */
  forgetPrograms(): void {
    this.snapshot?.dispose()
    this.snapshot = undefined
    this.programs.clear()
  }

  /** Brings the programs up to date with edited files, by the names that they had and still have. */
  takeEdits(files: string[]): void {
    for (const file of files) this.graph.forget(file)
    const changed = files.flatMap((file) => this.files.source(file)?.name ?? [])
    if (this.snapshot && changed.length) this.update({ fileNotifications: { changed } })
    this.extendGraph()
  }

  /** Makes sure that each of the files is in the program of its tsconfig. */
  include(files: string[]): void {
    const grown = new Map<string, { config: Config; roots: Set<string> }>()
    for (const file of files) {
      const name = this.files.source(file)?.name
      const config = this.configOf(file)
      const known = this.programs.get(config.path)?.roots
      if (!name || known?.has(name)) continue
      const group = grown.get(config.path) ?? { config, roots: new Set(known) }
      grown.set(config.path, group)
      group.roots.add(name)
    }
    for (const [path, { config, roots }] of grown) {
      const id = this.programs.get(path)?.id
      const settings = {
        compilerOptions: config.options,
        rootFiles: [this.probesFile, ...this.globalsOf(config), ...roots],
        options: { projectReferences: config.references },
      }
      const { operation } = this.update(
        id ? { reconfigurePrograms: [{ id, ...settings }] } : { createPrograms: [settings] },
      )
      this.programs.set(path, { id: id ?? (operation.createdPrograms?.[0]?.id as never), roots })
    }
    this.extendGraph()
  }

  programOf(config: string): ConfiguredProgram | undefined {
    const id = this.programs.get(config)?.id
    const program = id && this.snapshot?.getProgram(id)
    return program ? { config, program, probesFile: this.probesFile } : undefined
  }

  /**
   * All that other files can see of a file's types: its declarations, without comments and the
   * bodies of functions. Nothing, if that cannot be told now.
   */
  signatureOf(file: string, name: string): string | undefined {
    const holders = [...this.graph.links].filter(([, known]) => known.has(file))
    const texts = holders.map(([config]) => {
      const program = this.programOf(config)?.program
      if (/\.d\.[cm]?ts$|\.json$/.test(name)) return program?.getSourceFile(name)?.text
      const emitted = program?.getDeclarationEmit([name])
      return emitted?.diagnostics.length
        ? undefined
        : [...(emitted?.outputFiles.values() ?? [])][0]?.text
    })
    if (!texts.length || texts.includes(undefined)) return undefined
    const keep = (match: string, quote?: string): string =>
      quote || match.includes('@') ? match : ''
    return texts
      .join()
      .replace(STRING_OR_COMMENT, keep)
      .replace(/\s*\n\s*/g, '\n')
      .trim()
  }

  private update(changes: ts.CreateSnapshotParams): ts.Snapshot {
    const before = this.snapshot
    this.snapshot = before
      ? before.update({ ...changes, ensurePrograms: true })
      : this.compiler.createSnapshot({ ...changes, fileNotifications: { invalidateAll: true } })
    before?.dispose()
    return this.snapshot
  }

  private extendGraph(): void {
    const isBroken = (file: string): boolean =>
      !file.endsWith('.json') && !parseScript(scriptOf(this.root, file, readText(file) ?? ''))
    for (const config of this.programs.keys()) {
      const program = this.programOf(config)?.program
      if (program) this.graph.extend(config, program, isBroken)
    }
  }

  private globalsOf({ files }: Config): string[] {
    return [...files].flatMap((file) => {
      if (/\.d\.[cm]?ts$/.test(file)) return file
      // Most components are never read, and parsing them all would only cost time.
      if (file.endsWith('.vue') && !DECLARES_GLOBALLY.test(readText(file) ?? '')) return []
      const source = mayHaveTypes(file) ? this.files.source(file) : undefined
      return source && mayBeGlobal(source.code) ? source.name : []
    })
  }

  private configsAt(folder: string): Config[] {
    const exists = (file: string): boolean => this.files.lookFor(file)
    const configs =
      this.configs.get(folder) ?? readConfigs(this.compiler, folder, { exists, warn: this.warn })
    this.configs.set(folder, configs)
    return configs
  }
}

const DECLARES_GLOBALLY = /\bdeclare\s+(global|module)\b/

/** It errs on the side of yes, which only adds a file to the program. */
function mayBeGlobal(code: string): boolean {
  if (DECLARES_GLOBALLY.test(code)) return true
  // An `export` inside a namespace does not make its file a module.
  const evidence = /\bnamespace\s/.test(code) ? /^import\b/m : /^\s*(import|export)\b/m
  return code.trim() !== '' && !evidence.test(code)
}
