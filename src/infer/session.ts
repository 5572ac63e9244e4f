import { existsSync } from 'node:fs'
import { messageOf } from '../schema/schema-error.js'
import type { FileEvent } from './compiler/workspace.js'
import { mayHaveTypes, stampOf } from './files.js'
import type { Parser, Positions } from './parser.js'
import { InferrerProcess } from './process/inferrer-process.js'
import type { Analysis, AnalysisRequest, InferrerOptions } from './process/messages.js'
import { loadAnalysis } from './process/saved-analysis.js'
import { createSelector } from './selection.js'

export interface SessionOptions {
  inferrer: InferrerOptions
  /** The built `process/main.ts`. */
  entry: string
  warn: (message: string) => void
}

const NO_TYPES = JSON.stringify({ documents: [], contracts: {}, replies: {} })

function emptyRequest(): AnalysisRequest {
  return { changes: [], required: [], rescan: false }
}

/**
 * Inference as a bundler sees it: tell it of changes, and await the analysis. No method blocks on
 * types. If the compiler fails, that is told once, and the analysis is an empty one.
 */
export class InferenceSession {
  /** The last finished analysis, which later changes may have outdated. */
  latest?: Analysis
  hasFailed = false
  private process?: InferrerProcess
  private parser?: Promise<Parser>
  /** What the process has not been told yet. */
  private request?: AnalysisRequest = emptyRequest()
  private running?: Promise<void>
  private readonly required = new Set<string>()
  private isClosed = false

  private readonly stamps = new Map<string, string>()
  private readonly select: ReturnType<typeof createSelector>

  constructor(private readonly options: SessionOptions) {
    this.select = createSelector(options.inferrer.root, options.inferrer)
  }

  /** Takes an earlier run's analysis for the latest one, if none of its files has changed since. */
  restore(): Analysis | undefined {
    this.latest ??= loadAnalysis(this.options.inferrer)
    return this.latest
  }

  get isStarted(): boolean {
    return Boolean(this.latest ?? this.running)
  }

  /** The analysis of the files as they are now. */
  async current(): Promise<Analysis> {
    while (this.running || (this.request && !this.isClosed)) {
      this.running ??= this.run().finally(() => {
        this.running = undefined
      })
      await this.running
    }
    return this.latest ?? this.emptyAnalysis()
  }

  /** Says whether a change to the file `will` outdate the types, or only `may`, or cannot. */
  changed(file: string, event: FileEvent): 'will' | 'may' | 'cannot' {
    const isInput = this.latest?.inputs.includes(file)
    if (!isInput && !mayHaveTypes(file) && !/\/tsconfig[^/]*\.json$/.test(file)) return 'cannot'
    // Each of a framework's dev servers tells of the same change.
    const stamp = stampOf(file)
    if (this.stamps.get(file) === stamp) return 'cannot'
    this.stamps.set(file, stamp)
    this.request ??= emptyRequest()
    this.request.changes.push({ file, event })
    return isInput ? 'will' : 'may'
  }

  /** Looks for files that have come or gone unannounced. */
  rescan(): void {
    this.request = { ...emptyRequest(), rescan: true }
  }

  /** Has the file read although no tsconfig may list it. Says whether that is news. */
  require(file: string): boolean {
    if (this.required.has(file) || this.latest?.readFiles.includes(file)) return false
    this.required.add(file)
    this.request ??= emptyRequest()
    return true
  }

  /** The stores and replies in the code as the bundler has it, which a plugin may have changed. */
  async findPositions(file: string, code: string): Promise<Positions | undefined> {
    const targets = this.select(file, code)
    if (!targets || this.isClosed) return undefined
    const { root } = this.options.inferrer
    this.parser ??= import('./parser.js').then(({ Parser }) => new Parser(root))
    try {
      return (await this.parser).find(file, code, targets)
    } catch (thrown) {
      this.tellFailure(messageOf(thrown))
      return undefined
    }
  }

  /** Ends the processes. They start again if there is more to do. */
  async rest(): Promise<void> {
    await this.running
    await this.stopProcesses()
  }

  async close(): Promise<void> {
    this.isClosed = true
    await this.stopProcesses()
  }

  private async stopProcesses(): Promise<void> {
    this.process?.stop()
    this.process = undefined
    const parser = await this.parser
    parser?.close()
  }

  private async run(): Promise<void> {
    const { entry, inferrer, warn } = this.options
    const request = { ...emptyRequest(), ...this.request, required: [...this.required] }
    this.request = undefined
    const isNew = !this.process
    this.process ??= new InferrerProcess(entry, inferrer)
    const { analysis, failure } = await this.process.ask(request)
    if (this.isClosed) return
    if (failure === undefined) {
      analysis?.warnings.forEach(warn)
      this.latest = analysis ?? this.latest
      this.noteLateWrites(request)
      return
    }
    this.process?.stop()
    this.process = undefined
    if (isNew) {
      this.tellFailure(failure)
      this.latest = this.emptyAnalysis()
    } else {
      warn('The compiler that infers types has stopped, and is started again.')
      this.request ??= emptyRequest()
    }
  }

  /**
   * An editor may empty a file and then fill it, and a watcher drops an event that follows another
   * so closely. If the file was read in between, it has to be read again.
   */
  private noteLateWrites({ changes }: AnalysisRequest): void {
    for (const { file, event } of changes) this.changed(file, existsSync(file) ? event : 'delete')
  }

  private tellFailure(cause: string): void {
    if (this.hasFailed) return
    this.hasFailed = true
    this.options.warn(
      `Types are not inferred, because the compiler failed (${cause}). Only hand-written guards apply.`,
    )
  }

  /** It keeps the inputs, so that an edit to one of them brings another try. */
  private emptyAnalysis(): Analysis {
    const inputs = this.latest?.inputs ?? []
    return {
      json: NO_TYPES,
      readFiles: [],
      unimportable: [],
      guardedKeys: [],
      inputs,
      warnings: [],
    }
  }
}
