import { diskName, isInstalled } from '../files.js'
import type * as ts from './typescript.js'

interface FileLinks {
  imports: string[]
  /** Whether it declares something that other files see without importing it. */
  isGlobal: boolean
}

/** Who imports what among the app's files in one program. It tells how far an edit can reach. */
export class ImportGraph {
  private readonly links = new Map<string, FileLinks>()
  private readonly fileNames: string

  constructor(program: ts.Program) {
    const names = program.getSourceFileNames()
    this.fileNames = listOf(names)
    for (const name of names) if (!isInstalled(name)) this.readLinks(program, name)
  }

  /**
   * Takes in an edit, and gives the files whose types may differ now.
   * @param edited the compiler's names of the edited files
   * @returns nothing if any file's types may differ, in which case this graph is out of date too
   */
  affectedBy(edited: string[], program: ts.Program): Set<string> | undefined {
    if (listOf(program.getSourceFileNames()) !== this.fileNames) return undefined
    const known = edited.filter((name) => this.links.has(diskName(name)))
    const affected = new Set(known.map(diskName))
    const reachesGlobals = (): boolean =>
      [...affected].some((file) => this.links.get(file)?.isGlobal)
    if (reachesGlobals()) return undefined

    for (const name of known) this.readLinks(program, name)
    for (const file of affected) {
      for (const [importer, { imports }] of this.links)
        if (imports.includes(file)) affected.add(importer)
    }
    return reachesGlobals() ? undefined : affected
  }

  private readLinks(program: ts.Program, name: string): void {
    const file = program.getSourceFile(name)
    if (!file) return
    const imports = file.imports.flatMap((specifier) => {
      const found = program.getResolvedModuleFromModuleSpecifier(
        specifier as ts.StringLiteralLikeNode,
      )
      return found ? [diskName(found.resolvedFileName)] : []
    })
    const isScript = !file.externalModuleIndicator && !name.endsWith('.json')
    this.links.set(diskName(name), {
      imports,
      isGlobal: isScript || file.moduleAugmentations.length > 0,
    })
  }
}

function listOf(names: readonly string[]): string {
  return [...names].sort().join('\n')
}
