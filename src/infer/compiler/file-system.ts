import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { diskName, isInstalled, stampOf } from '../files.js'
import { exportsByName, scriptOf, type Script } from './scripts.js'
import { ASK_DISK, type FileSystem } from './typescript.js'

export function readText(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8').replace(/^\uFEFF/, '')
  } catch {
    return undefined
  }
}

/** The disk as the compiler sees it: each component has a script beside it, and a few files differ. */
export class CompilerFiles {
  /** By the compiler's name for a file, text that stands in for it. */
  readonly replaced = new Map<string, string>()
  /** The app's files that the compiler has read, by their names on disk. */
  readonly read = new Set<string>()
  /** For those and for the packages' files, the stamp from just before each was read. */
  readonly stamps = new Map<string, string>()
  /** The components that were looked at, with their scripts if they matter. */
  private readonly components = new Map<string, Script | undefined>()

  constructor(
    private readonly root: string,
    private readonly mayWant: (file: string, text: string) => boolean,
  ) {}

  readonly callbacks: FileSystem = {
    fileExists: (name) => {
      if (this.replaced.has(name)) return true
      return this.isComponentScript(name) ? this.script(diskName(name))?.name === name : ASK_DISK
    },
    readFile: (name) => {
      const replacement = this.replaced.get(name)
      if (!isInstalled(name)) this.read.add(diskName(name))
      if (replacement !== undefined) return replacement
      if (!this.isComponentScript(name)) {
        this.stamps.set(name, stampOf(name))
        return ASK_DISK
      }
      const script = this.script(diskName(name))
      return script?.name === name ? script.text : undefined
    },
    getAccessibleEntries: listWithComponents,
  }

  script(file: string): Script | undefined {
    if (this.components.has(file)) return this.components.get(file)
    this.stamps.set(file, stampOf(file))
    const code = readText(file) ?? ''
    if (!file.endsWith('.vue')) return scriptOf(this.root, file, code)
    // Most components have nothing to infer, and parsing them would only cost time.
    const matters = exportsByName(code) || this.mayWant(file, code)
    const script = matters ? scriptOf(this.root, file, code) : undefined
    this.components.set(file, script)
    return script
  }

  /** Reads an edited component again, and gives its script as it was and as it is. */
  refreshComponent(file: string): { before?: Script; after?: Script } {
    const before = this.components.get(file)
    this.components.delete(file)
    return { before, after: this.script(file) }
  }

  forgetComponents(): void {
    this.components.clear()
  }

  private isComponentScript(name: string): boolean {
    return diskName(name) !== name && !existsSync(name)
  }
}

/** A tsconfig's `include` finds only TypeScript files, so each component is listed as one. */
function listWithComponents(
  folder: string,
): { files: string[]; directories: string[]; symlinks: undefined } | typeof ASK_DISK {
  if (!existsSync(folder)) return ASK_DISK
  const entries = readdirSync(folder, { withFileTypes: true })
  if (!entries.some(({ name }) => name.endsWith('.vue'))) return ASK_DISK
  const files: string[] = []
  const directories: string[] = []
  for (const entry of entries) {
    const isFolder = entry.isSymbolicLink()
      ? existsSync(`${folder}/${entry.name}/.`)
      : entry.isDirectory()
    if (isFolder) directories.push(entry.name)
    else files.push(entry.name.replace(/\.vue$/, '.vue.ts'))
  }
  return { files, directories, symlinks: undefined }
}
