import { posix } from 'node:path'
import { isInstalled, isTestFile, mayHaveTypes } from '../files.js'
import { fallbackConfig, readConfigs, type Config } from './configs.js'
import { CompilerFiles } from './file-system.js'
import { ImportGraph } from './import-graph.js'
import { PROBES_TEXT } from './probes.js'
import { withSyntax, type Script } from './scripts.js'
import * as ts from './typescript.js'

export type FileEvent = 'create' | 'update' | 'delete'

/** Says which files have something to infer. The programs hold those, and what they import. */
export interface Selection {
  /** A quick look at the text. */
  mayWant(file: string, text: string): boolean
  /** The text that the compiler should see, with every offset kept. Nothing, if it is not wanted. */
  prepare(script: Script, parsed: ts.SourceFile): string | undefined
}

/** The program of one tsconfig. */
export interface ConfiguredProgram {
  config: string
  program: ts.Program
  /** The compiler's names of the selected files that this program speaks for. */
  selected: string[]
  probesFile: string
}

export interface WorkspaceUpdate {
  programs: ConfiguredProgram[]
  /** The files whose types may differ since the last update. Nothing stands for all of them. */
  affected?: Set<string>
}

/** Why a file is in a program though nothing there may import it, and its name there. */
type Root = { role: 'selected' | 'globals'; name: string } | undefined

/** Keeps a program for each tsconfig that has selected files, and follows edits to them. */
export class Workspace {
  private readonly files: CompilerFiles
  private readonly compiler: ts.API
  private readonly configs = new Map<string, Config[]>()
  private readonly roots = new Map<string, Root>()
  /** Files that the bundler came across, which a search of the tsconfig's files would pass over. */
  private readonly added = new Set<string>()
  private readonly graphs = new Map<ts.SyntheticProjectId, ImportGraph>()
  private snapshot?: ts.Snapshot
  private programs: ConfiguredProgram[] = []
  /** The compiler's names of the files that were edited since the last update. */
  private readonly edited = new Set<string>()
  /** True when an import may lead elsewhere, or a program has other roots. */
  private needsRebuild = true

  constructor(
    private readonly root: string,
    private readonly selection: Selection,
    private readonly warn: (message: string) => void,
  ) {
    this.files = new CompilerFiles(root, selection.mayWant)
    this.compiler = ts.startCompiler(root, this.files.callbacks)
  }

  /** Every tsconfig and source file that was read, outside node_modules. */
  get inputs(): ReadonlySet<string> {
    return this.files.read
  }

  /** The state in which the compiler found each file, the packages' ones too. */
  get stamps(): ReadonlyMap<string, string> {
    const isInput = ([file]: [string, string]): boolean =>
      isInstalled(file) || this.inputs.has(file)
    return new Map([...this.files.stamps].filter(isInput))
  }

  get isOutdated(): boolean {
    return this.needsRebuild || this.edited.size > 0
  }

  add(file: string): void {
    if (!this.added.has(file)) this.needsRebuild = true
    this.added.add(file)
  }

  /** For when files may have come, gone or changed unannounced. */
  reset(): void {
    this.configs.clear()
    this.roots.clear()
    this.files.replaced.clear()
    this.files.forgetComponents()
    this.needsRebuild = true
  }

  changed(file: string, event: FileEvent): void {
    if (event !== 'update' || !mayHaveTypes(file)) return this.reset()
    let name = file
    if (file.endsWith('.vue')) {
      const { before, after } = this.files.refreshComponent(file)
      if (before?.text === after?.text) return
      if (!after || before?.name !== after.name) return this.reset()
      name = after.name
    }
    if (this.roots.has(file)) {
      const role = this.roots.get(file)?.role
      this.roots.delete(file)
      this.files.replaced.delete(name)
      if (this.rootOf(file)?.role !== role) this.needsRebuild = true
    }
    if (this.inputs.has(file)) this.edited.add(name)
  }

  update(): WorkspaceUpdate {
    const edited = [...this.edited]
    this.edited.clear()
    if (this.needsRebuild || !this.snapshot) return this.rebuild()

    const snapshot = this.snapshot.update({
      fileNotifications: { changed: edited },
      ensurePrograms: true,
    })
    this.replaceSnapshot(snapshot)
    const affected = new Set<string>()
    let reachesAll = false
    for (const each of this.programs) {
      const id = each.program.id as ts.SyntheticProjectId
      each.program = snapshot.getProgram(id) ?? each.program
      const files = this.graphs.get(id)?.affectedBy(edited, each.program)
      for (const file of files ?? []) affected.add(file)
      if (files) continue
      reachesAll = true
      this.graphs.delete(id)
    }
    return { programs: this.programs, affected: reachesAll ? undefined : affected }
  }

  /** Work that makes the next update quicker, and that nobody has to wait for now. */
  prepareForEdits(): void {
    for (const { program } of this.programs) {
      const id = program.id as ts.SyntheticProjectId
      if (!this.graphs.has(id)) this.graphs.set(id, new ImportGraph(program))
    }
  }

  private rebuild(): WorkspaceUpdate {
    const probesFile = `${this.root}/storeguard-probes.ts`
    this.files.replaced.set(probesFile, PROBES_TEXT)
    const groups = this.selectedByConfig()
    const snapshot = this.compiler.createSnapshot({
      fileNotifications: { invalidateAll: true },
      createPrograms: groups.map(({ config, selected }) => ({
        compilerOptions: config.options,
        rootFiles: [probesFile, ...this.globalsOf(config), ...selected],
      })),
    })
    this.replaceSnapshot(snapshot)
    this.files.read.delete(probesFile)
    this.graphs.clear()
    this.needsRebuild = false
    this.programs = groups.flatMap(({ config, selected }, index) => {
      const program = snapshot.operation.createdPrograms?.[index]
      return program ? [{ config: config.path, program, selected, probesFile }] : []
    })
    return { programs: this.programs }
  }

  private replaceSnapshot(snapshot: ts.Snapshot): void {
    this.snapshot?.dispose()
    this.snapshot = snapshot
  }

  private selectedByConfig(): { config: Config; selected: string[] }[] {
    const groups = new Map<string, { config: Config; selected: string[] }>()
    const listed = this.configsAt(this.root)
      .flatMap(({ files }) => [...files])
      .filter((file) => !isInstalled(file) && !isTestFile(posix.relative(this.root, file)))
    for (const file of new Set([...listed, ...this.added])) {
      const root = this.rootOf(file)
      if (root?.role !== 'selected') continue
      const config = this.configOf(file)
      const group = groups.get(config.path) ?? { config, selected: [] }
      groups.set(config.path, group)
      group.selected.push(root.name)
    }
    return [...groups.values()]
  }

  private globalsOf({ files }: Config): string[] {
    return [...files].flatMap((file) => {
      const root = this.rootOf(file)
      return root?.role === 'globals' ? [root.name] : []
    })
  }

  private configsAt(folder: string): Config[] {
    const configs = this.configs.get(folder) ?? readConfigs(this.compiler, folder, this.warn)
    this.configs.set(folder, configs)
    return configs
  }

  private configOf(file: string): Config {
    const includes = ({ files }: Config): boolean => files.has(file)
    const own = this.configsAt(this.root)
    return (
      own.find(includes) ??
      this.configsAt(posix.dirname(file)).find(includes) ??
      fallbackConfig(own, file)
    )
  }

  private rootOf(file: string): Root {
    if (!this.roots.has(file)) this.roots.set(file, this.classify(file))
    return this.roots.get(file)
  }

  private classify(file: string): Root {
    if (/\.d\.[cm]?ts$/.test(file)) return { role: 'globals', name: file }
    const script = mayHaveTypes(file) ? this.files.script(file) : undefined
    if (!script?.text) return undefined
    const { name, text } = script
    const prepared =
      this.selection.mayWant(file, text) &&
      withSyntax(this.compiler, script, (parsed) => this.selection.prepare(script, parsed))
    if (prepared) {
      this.files.replaced.set(name, prepared)
      return { role: 'selected', name }
    }
    const isModule = file.endsWith('.vue') || /^\s*(import|export)\b/m.test(text)
    const isGlobal = !isModule || /\bdeclare\s+(global|module)\b/.test(text)
    return isGlobal ? { role: 'globals', name } : undefined
  }
}
