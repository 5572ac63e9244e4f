import { dirname } from 'node:path'
import type { Compiler } from './compiler.js'
import { fallbackConfig, readConfigs, type Config } from './configs.js'
import { Project, type StoreProgram } from './project.js'
import { diskName, isInstalled, mayHaveTypes } from './sources.js'

/** Why a file is in a program though nothing there may import it. */
type Role = 'stores' | 'globals' | undefined

const TEST_FILE = /\.(test|spec|cy)\.\w+$|\/__tests__\//

/** Finds the app's stores, and keeps a program for each tsconfig that has any. */
export class Workspace {
  /** Every tsconfig and source file that was read, outside node_modules. */
  readonly inputs = new Set<string>()
  private readonly configFiles = new Set<string>()
  private readonly projects = new Map<string, Project>()
  private readonly roles = new Map<string, Role>()
  /** Stores that Vite came across, which the search of the tsconfig's files passed over. */
  private readonly added = new Set<string>()
  private readonly configs = new Map<string, Config[]>()

  constructor(
    private readonly compiler: Compiler,
    private readonly root: string,
    private readonly warn: (message: string) => void,
  ) {}

  add(file: string): void {
    this.added.add(file)
  }

  programs(): StoreProgram[] {
    const groups = new Map<string, { config: Config; stores: Set<string> }>()
    const found = this.configsAt(this.root)
      .flatMap(({ files }) => [...files])
      .filter((file) => !TEST_FILE.test(file.replace(this.root, '')))
    for (const file of new Set([...found, ...this.added])) {
      if (this.roleOf(file) !== 'stores') continue
      const config = this.configOf(file)
      if (!groups.has(config.path)) groups.set(config.path, { config, stores: new Set() })
      groups.get(config.path)!.stores.add(file)
    }
    return [...groups.values()].map(({ config, stores }) => {
      const project =
        this.projects.get(config.path) ?? new Project(this.compiler, this.root, config)
      this.projects.set(config.path, project)
      const globals = [...config.files].filter((file) => this.roleOf(file) === 'globals')
      const made = project.programFor(stores, globals)
      for (const { fileName } of made.program.getSourceFiles()) this.noteInput(diskName(fileName))
      return made
    })
  }

  /** Takes note of a change on disk, and says whether any store's types may differ now. */
  changed(file: string, event: 'create' | 'update' | 'delete'): boolean {
    if (this.configFiles.has(file) || /\/tsconfig[^/]*\.json$/.test(file)) {
      this.configs.clear()
      this.projects.clear()
      return true
    }
    if (!mayHaveTypes(file) && !this.inputs.has(file)) return false
    const projects = [...this.projects.values()]
    const edited = projects.filter((project) => project.edited(file)).length > 0
    const known = this.roles.has(file)
    const role = this.roles.get(file)
    this.roles.delete(file)
    if (event === 'update') return (known && role !== this.roleOf(file)) || edited
    this.forgetFiles()
    return true
  }

  /** For changes that nobody has told of. */
  rescan(): void {
    this.roles.clear()
    this.forgetFiles()
  }

  private forgetFiles(): void {
    this.configs.clear()
    for (const project of this.projects.values()) project.forgetImports()
  }

  private noteInput(file: string): void {
    if (!isInstalled(file) && !this.inputs.has(file) && this.compiler.sys.fileExists(file))
      this.inputs.add(file)
  }

  private configsAt(folder: string): Config[] {
    const onRead = (file: string): void => {
      this.configFiles.add(file)
      this.noteInput(file)
    }
    if (!this.configs.has(folder))
      this.configs.set(folder, readConfigs(this.compiler, folder, onRead, this.warn))
    return this.configs.get(folder)!
  }

  private configOf(file: string): Config {
    const includes = ({ files }: Config): boolean => files.has(file)
    const own = this.configsAt(this.root)
    return (
      own.find(includes) ??
      this.configsAt(dirname(file)).find(includes) ??
      fallbackConfig(this.compiler, own, file)
    )
  }

  private roleOf(file: string): Role {
    if (this.roles.has(file)) return this.roles.get(file)
    const text = (mayHaveTypes(file) && this.compiler.sys.readFile(file)) || ''
    const declares = /\.d\.[cm]?ts$/.test(file)
    const isGlobal =
      declares ||
      /\bdeclare\s+(global|module)\b/.test(text) ||
      (text !== '' && !file.endsWith('.vue') && !/^\s*(import|export)\b/m.test(text))
    const role =
      !declares && text.includes('defineStore') ? 'stores' : isGlobal ? 'globals' : undefined
    this.roles.set(file, role)
    return role
  }
}
