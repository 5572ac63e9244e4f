import { messageOf } from '../schema/schema-error.js'
import { analyse, type Analysis } from './analysis.js'
import { findStoreCalls, type StoreCall } from './calls.js'
import type { Compiler } from './project/compiler.js'
import { compilerName, scriptOf } from './project/sources.js'
import { Workspace } from './project/workspace.js'

/** Keeps the analysis of an app current, and does no work until someone asks for it. */
export class Inferrer {
  private readonly workspace: Workspace
  private latest?: Analysis
  private stale = true

  constructor(
    private readonly compiler: Compiler,
    private readonly root: string,
    private readonly warn: (message: string) => void,
  ) {
    this.workspace = new Workspace(compiler, root, warn)
  }

  get inputs(): ReadonlySet<string> {
    return this.workspace.inputs
  }

  get analysis(): Analysis {
    if (this.stale) {
      this.stale = false
      try {
        this.latest = analyse(this.compiler, this.root, this.workspace.programs(), this.warn)
      } catch (thrown) {
        this.latest = undefined
        this.warn(
          `Types are not inferred, because the compiler failed on them (${messageOf(thrown)}). Only hand-written guards apply.`,
        )
      }
    }
    return (this.latest ??= { documents: [], contracts: {}, keys: new Map() })
  }

  /** Says whether the analysis may differ now. */
  changed(file: string, event: 'create' | 'update' | 'delete'): boolean {
    const matters = this.workspace.changed(file, event)
    this.stale ||= matters
    return matters
  }

  /** Looks for files that have come or gone unannounced. */
  rescan(): void {
    this.workspace.rescan()
    this.stale = true
  }

  /** Takes in a store's file that no tsconfig has led to. */
  add(file: string): void {
    this.workspace.add(file)
    this.stale = true
  }

  /** The calls in the code as Vite has it, which an earlier plugin may have changed. */
  callsIn(file: string, code: string): StoreCall[] {
    const { compiler } = this
    const script = scriptOf(this.root, file, code)
    if (!script) return []
    const name = compilerName(file, script)
    const source = compiler.createSourceFile(name, script.text, compiler.ScriptTarget.Latest, true)
    return findStoreCalls(compiler, source)
  }
}
