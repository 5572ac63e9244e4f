import type ts from 'typescript'
import type { Compiler } from './compiler.js'

/** Resolves imports for the compiler, and remembers who imports what. */
export class Imports {
  private readonly importers = new Map<string, Set<string>>()
  private readonly cache: ts.ModuleResolutionCache

  constructor(
    private readonly compiler: Compiler,
    root: string,
  ) {
    this.cache = compiler.createModuleResolutionCache(root, (name) => name)
  }

  resolverFor(host: ts.ModuleResolutionHost): ts.CompilerHost['resolveModuleNameLiterals'] {
    const { compiler, importers, cache } = this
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
        if (target)
          importers.set(target, (importers.get(target) ?? new Set<string>()).add(importer))
        return found
      })
  }

  /** The file, and all that import it, however indirectly. */
  dependents(file: string): Set<string> {
    const reached = new Set([file])
    for (const each of reached) for (const next of this.importers.get(each) ?? []) reached.add(next)
    return reached
  }

  forget(): void {
    this.cache.clear()
    this.importers.clear()
  }
}
