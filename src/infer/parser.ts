import { scriptOf, withSyntax } from './compiler/scripts.js'
import { startCompiler, type API, type SourceFile } from './compiler/typescript.js'
import { positionOfSite, type ReplyPosition } from './replies/positions.js'
import { findReplySites } from './replies/sites.js'
import type { FileTargets } from './selection.js'
import { findStoreCalls } from './stores/calls.js'
import { positionOfStore, type StorePosition } from './stores/positions.js'

/** The places in a file's text at which inferred types apply. */
export interface Positions {
  stores: StorePosition[]
  replies: ReplyPosition[]
  /** Where an import can be added. */
  importOffset: number
}

/**
 * Finds the stores and replies in the code that is being served. It only parses, and has a small
 * compiler process to itself, so it answers at once while the other one is busy with types.
 */
export class Parser {
  private compiler?: API

  constructor(private readonly root: string) {}

  find(file: string, code: string, targets: FileTargets): Positions | undefined {
    const script = scriptOf(this.root, file, code)
    if (!script) return undefined
    const parse = (): Positions => {
      this.compiler ??= startCompiler(this.root)
      return withSyntax(this.compiler, script, (source) => positionsIn(source, targets))
    }
    try {
      return parse()
    } catch {
      // The process may have ended since the last file.
      this.close()
      return parse()
    }
  }

  close(): void {
    const { compiler } = this
    this.compiler = undefined
    try {
      compiler?.close()
    } catch {
      // It has ended already.
    }
  }
}

function positionsIn(source: SourceFile, targets: FileTargets): Positions {
  const stores = targets.stores ? findStoreCalls(source) : []
  const sites = targets.replies ? findReplySites(source, targets) : []
  const offsets = [...stores.map(({ call }) => call.pos), ...sites.map(({ node }) => node.pos)]
  // The statement with the first use is in a script block, and comes after any directive.
  const first = Math.min(...offsets)
  const statement = [...source.statements].find(({ end }) => end > first)
  return {
    stores: stores.map(positionOfStore),
    replies: sites.map(positionOfSite),
    importOffset: statement?.getStart() ?? 0,
  }
}
