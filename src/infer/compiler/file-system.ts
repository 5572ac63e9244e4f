import { existsSync, readdirSync } from 'node:fs'
import { blankOut, scriptOf } from '../../syntax/scripts.js'
import { diskName, hashOf, isInstalled, readText, stampOf } from '../files.js'
import type { PlaceFinder, Places } from '../places/find.js'
import { ASK_DISK, type FileSystem } from './typescript.js'

/** One of the app's files, as the compiler is given it. */
export interface Source {
  /** The name by which the compiler looks for it. */
  name: string
  code: string
  /** The code without what the compiler must not see. Every offset is the same. */
  text: string
  /** Of the name and the file's code. An edit to a component's template leaves it as it is. */
  hash: string
  places(): Places | undefined
}

/** All that the compiler has learnt of the disk. Its answers hold for as long as this does. */
export interface DiskState {
  /** By path, the hash of each of the app's files that it has read. */
  hashes: Map<string, string>
  /** For the packages' files, which are many and seldom change, the stamp from before each was read. */
  stamps: Map<string, string>
  /** The files and folders that it has looked for in vain. */
  missing: Set<string>
}

export function emptyDiskState(): DiskState {
  return { hashes: new Map(), stamps: new Map(), missing: new Set() }
}

/** The disk as the compiler sees it: each component has a script beside it, and a few files differ. */
export class CompilerFiles {
  state = emptyDiskState()
  /** Files of our own, which are on no disk. */
  readonly added = new Map<string, string>()
  private readonly sources = new Map<string, Source | undefined>()

  constructor(
    private readonly root: string,
    private readonly findPlaces: PlaceFinder,
  ) {}

  readonly callbacks: FileSystem = {
    directoryExists: (name) => this.noteIfMissing(name, existsSync(name)),
    fileExists: (name) =>
      this.added.has(name) || (isInstalled(name) ? ASK_DISK : this.lookFor(name)),
    readFile: (name) => {
      if (this.added.has(name)) return this.added.get(name)
      if (isInstalled(name)) {
        this.state.stamps.set(name, stampOf(name))
        return ASK_DISK
      }
      const file = this.fileBehind(name)
      const source = this.use(file)
      return this.noteIfMissing(name, source?.name === name) ? source?.text : undefined
    },
    getAccessibleEntries: listWithComponents,
  }

  exists(name: string): boolean {
    const file = this.fileBehind(name)
    return file === name ? existsSync(name) : this.source(file)?.name === name
  }

  /** As `exists`, and notes that answers now depend on the file's absence. */
  lookFor(name: string): boolean {
    return this.noteIfMissing(name, this.exists(name))
  }

  /** Nothing for a file that is gone, or a component without TypeScript. */
  source(file: string): Source | undefined {
    if (!this.sources.has(file)) this.sources.set(file, this.read(file))
    return this.sources.get(file)
  }

  /** The name that the compiler knows the file by, without a new look at the disk. */
  nameOf(file: string): string | undefined {
    return this.sources.get(file)?.name
  }

  /** As `source`, and notes that answers now depend on the file. */
  use(file: string): Source | undefined {
    const source = this.source(file)
    this.state.hashes.set(file, source?.hash ?? '')
    return source
  }

  /** Has a file, or every file, read from the disk again. */
  forget(file?: string): void {
    if (file) this.sources.delete(file)
    else this.sources.clear()
  }

  private noteIfMissing(name: string, exists: boolean): boolean {
    if (!exists) this.state.missing.add(name)
    return exists
  }

  private fileBehind(name: string): string {
    return diskName(name) !== name && !existsSync(name) ? diskName(name) : name
  }

  private read(file: string): Source | undefined {
    const code = readText(file)
    if (code === undefined) return undefined
    const script = file.endsWith('.vue') ? this.componentScript(file, code) : { name: file, code }
    if (!script) return undefined
    let found: { places?: Places } | undefined
    const places = (): Places | undefined =>
      (found ??= { places: this.findPlaces(file, code) }).places
    return {
      ...script,
      hash: hashOf(script.name + script.code),
      places,
      get text() {
        return withoutPluginOptions(
          script.code,
          code.includes('defineStore') ? places() : undefined,
        )
      },
    }
  }

  /**
   * A component that exports nothing by name is `List.vue.own.ts`, where no import looks for it. So an
   * edit to it reaches no other file, though the router imports it and the stores import the router.
   */
  private componentScript(file: string, code: string): { name: string; code: string } | undefined {
    if (!/\blang=["']?ts/.test(code)) return undefined
    const { lang, text, typeParameters = '' } = scriptOf(this.root, file, code)
    if (lang === 'js') return undefined
    const exportsByName = /\bexport\s+(?!default\b)/.test(text)
    return {
      name: `${file}${exportsByName ? '' : '.own'}.${lang}`,
      // A `<script setup>` is a module even if it imports nothing.
      code: `${text}\nexport {}\n${aliasesFor(typeParameters)}`,
    }
  }
}

/** The program may lack their declarations, and one unknown option costs a store its getters and actions. */
function withoutPluginOptions(code: string, places: Places | undefined): string {
  let text = code
  for (const { start, end } of places?.stores.flatMap((store) => store.pluginOptions) ?? [])
    text = text.slice(0, start) + blankOut(text.slice(start, end)) + text.slice(end)
  return text
}

/** `type T = Book` for `generic="T extends Book"`: whatever `T` is, its values fit its constraint. */
function aliasesFor(typeParameters: string): string {
  const aliases: string[] = []
  let depth = 0
  let current = ''
  let isInDefault = false
  for (const token of `${typeParameters},`.match(/=>|(["'`]).*?\1|[^]/g) ?? []) {
    if (/^[<([{]$/.test(token)) depth++
    if (/^[>)\]}]$/.test(token)) depth--
    if (depth === 0 && token === ',') {
      const [, name, constraint = 'unknown'] =
        /^\s*(?:const\s+)?([\w$]+)(?:\s+extends\b([^]+))?/.exec(current) ?? []
      if (name) aliases.push(`type ${name} = ${constraint};`)
      current = ''
      isInDefault = false
    } else if (depth === 0 && token === '=') isInDefault = true
    else if (!isInDefault) current += token
  }
  return aliases.join('\n')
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
