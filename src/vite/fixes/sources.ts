// Reads the files that declare types, and knows which of them a fix may write.
import { isUtf8 } from 'node:buffer'
import { accessSync, constants, readFileSync, statSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import { isGenerated, realPath, relativePath } from '../../infer/files.js'
import { childrenOf, walk, type Node } from '../../syntax/nodes.js'
import { parseScript, scriptOf } from '../../syntax/scripts.js'
import { NoFix } from './no-fix.js'

export interface Project {
  /** Where the paths of fields start. */
  root: string
  /** The root of the monorepo, or else of the project. Nothing outside it is written. */
  workspace: string
  /** The file that an import leads to. */
  resolveImport(specifier: string, importer: string): Promise<string | undefined>
}

export interface Source {
  /** On disk, with all links followed. */
  path: string
  /** As it is shown: relative to the project's root. */
  file: string
  /** All of the file, with its byte-order mark and its own line ends. */
  text: string
  program: Node
  /** Why a fix must not write it. */
  copyOnly?: string
}

export const TYPESCRIPT_FILE = /\.([cm]?ts|tsx|vue)$/

const parents = new WeakMap<Node, Node>()

/** The nodes around one of a source, from the innermost to the program. */
export function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = []
  for (let outer = parents.get(node); outer; outer = parents.get(outer)) ancestors.push(outer)
  return ancestors
}

/** By the permission bits too, since the system lets its administrator write anything. */
export function isReadOnly(path: string): boolean {
  try {
    accessSync(path, constants.W_OK)
    return (statSync(path).mode & 0o222) === 0
  } catch {
    return true
  }
}

/** The files of one preview. Each is read once, so all of its edits are to the same text. */
export class Sources {
  private readonly byPath = new Map<string, Source>()

  constructor(readonly project: Project) {}

  /** Throws `NoFix` for what is not readable TypeScript of the workspace or of a package. */
  read(name: string): Source {
    const path = this.realPathOf(name)
    const source = this.byPath.get(path) ?? this.load(path)
    this.byPath.set(path, source)
    return source
  }

  /** For a file that only might matter. */
  tryRead(name: string): Source | undefined {
    try {
      return this.read(name)
    } catch (thrown) {
      if (thrown instanceof NoFix) return undefined
      throw thrown
    }
  }

  async imported(specifier: string, importer: Source): Promise<Source | undefined> {
    const path = await this.project.resolveImport(specifier, importer.path)
    return path === undefined ? undefined : this.tryRead(path)
  }

  /** Nothing if the text has a syntax error. */
  parse(path: string, text: string): Node | undefined {
    return parseScript(scriptOf(this.project.root, path, text))
  }

  realPathOf(name: string): string {
    try {
      const path = realPath(resolve(this.project.root, name))
      if (statSync(path).isFile()) return path
    } catch {
      // A link that leads nowhere is no file either.
    }
    throw new NoFix(`There is no file ${name}.`)
  }

  private load(path: string): Source {
    const { root, workspace } = this.project
    const file = relativePath(realPath(root), path)
    const inWorkspace = relativePath(realPath(workspace), path)
    const isOutside = inWorkspace.startsWith('../') || isAbsolute(inWorkspace)
    const isInstalled = /(^|\/)node_modules\//.test(inWorkspace)
    if (isOutside && !isInstalled) throw new NoFix(`Its file is outside the workspace: ${file}.`)
    if (!TYPESCRIPT_FILE.test(path)) throw new NoFix(`${file} is not TypeScript source.`)

    const bytes = readBytes(path, file)
    const text = bytes.toString()
    const program = this.parse(path, text)
    if (!program) throw new NoFix(`${file} has a syntax error.`)
    for (const node of walk(program)) for (const child of childrenOf(node)) parents.set(child, node)

    let copyOnly: string | undefined
    if (isInstalled) copyOnly = 'This file belongs to a package. Send the change to its authors.'
    else if (isGenerated(file, text))
      copyOnly = 'This file is generated. Make the change in what it is generated from.'
    else if (!isUtf8(bytes)) copyOnly = 'This file is not UTF-8, so writing it could damage it.'
    else if (isReadOnly(path)) copyOnly = 'This file is read-only.'
    return { path, file, text, program, copyOnly }
  }
}

function readBytes(path: string, file: string): Buffer {
  try {
    return readFileSync(path)
  } catch (thrown) {
    throw new NoFix(`${file} cannot be read (${(thrown as NodeJS.ErrnoException).code}).`)
  }
}
