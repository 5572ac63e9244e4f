import type ts from 'typescript'
import type { Compiler } from './compiler.js'
import { Graph } from './graph.js'

/** Resolves imports for the compiler, and remembers who imports what. */
export class Imports {
  /** From each file to those that import it. */
  readonly importers = new Graph()
  /** From each file to the imports that were looked up. A checker looks up only those it needs. */
  readonly followed = new Graph()
  private readonly cache: ts.ModuleResolutionCache

  constructor(
    private readonly compiler: Compiler,
    root: string,
  ) {
    this.cache = compiler.createModuleResolutionCache(root, (name) => name)
  }

  resolverFor(host: ts.ModuleResolutionHost): ts.CompilerHost['resolveModuleNameLiterals'] {
    const { compiler, importers, followed, cache } = this
    return (literals, importer, reference, options, file) =>
      literals.map((literal) => {
        const mode = compiler.getModeForUsageLocation(file, literal, options)
        const found = compiler.resolveModuleName(
          literal.text,
          importer,
          options,
          host,
          cache,
          reference,
          mode,
        )
        const target = found.resolvedModule?.resolvedFileName
        if (!target) return found
        importers.add(target, importer)
        return {
          ...found,
          get resolvedModule() {
            followed.add(importer, target)
            return found.resolvedModule
          },
        }
      })
  }

  forget(): void {
    this.cache.clear()
    this.importers.clear()
  }
}
