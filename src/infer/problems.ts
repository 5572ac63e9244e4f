// Finds the files whose types cannot be had because of a mistake in another, so that we can say so.
import type { TypesProblem } from '../guard/coverage.js'
import type { ImportGraph } from './compiler/import-graph.js'
import { relativePath } from './files.js'

export interface Problems {
  problems: TypesProblem[]
  /** Past a syntax error the compiler guesses, and its guess could raise a false alarm. */
  untrusted: Set<string>
}

/**
 * @param files Those with stores or replies.
 * @param lacksType Whether one of a file's types could not be found.
 */
export function findProblems(
  graph: ImportGraph,
  { root, files, lacksType }: { root: string; files: string[]; lacksType(file: string): boolean },
): Problems {
  const shown = (file: string): string => relativePath(root, file)
  const problems = new Map<string, string[]>()
  const untrusted = new Set<string>()
  for (const [path, { brokenAt, unresolved, isGlobal }] of graph.all) {
    if (!brokenAt && !unresolved.length) continue
    const importers = graph.withImporters([path])
    const users = files.filter((file) => isGlobal || importers.has(file))
    if (brokenAt) {
      for (const file of users) untrusted.add(file)
      problems.set(`${shown(path)}:${brokenAt} has a syntax error.`, users)
    } else {
      const imports = unresolved.map((text) => JSON.stringify(text)).join(' and ')
      const cause = `The compiler cannot find ${imports}, which ${shown(path)} imports. Mend the import, or "paths" in the tsconfig.`
      problems.set(cause, users.filter(lacksType))
    }
  }
  return {
    problems: [...problems].flatMap(([cause, users]) =>
      users.length ? { cause, files: users.map(shown).sort() } : [],
    ),
    untrusted,
  }
}
