import { messageOf } from '../schema/schema-error.js'
import type { FileEvent } from './compiler/workspace.js'
import { mayHaveTypes } from './files.js'
import { InferrerProcess } from './process/inferrer-process.js'
import type { Analysis, AnalysisRequest, InferrerOptions } from './process/messages.js'
import type { StoreParser, StorePosition } from './stores/parser.js'

export interface SessionOptions extends InferrerOptions {
  /** The built `process/main.ts`. */
  entry: string
  warn: (message: string) => void
}

const NO_TYPES = JSON.stringify({ documents: [], contracts: {} })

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
  private parser?: Promise<StoreParser>
  /** What the process has not been told yet. */
  private request?: AnalysisRequest = emptyRequest()
  private running?: Promise<void>
  private readonly required = new Set<string>()
  private isClosed = false

  constructor(private readonly options: SessionOptions) {}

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
    this.request ??= emptyRequest()
    this.request.changes.push({ file, event })
    return isInput ? 'will' : 'may'
  }

  /** Looks for files that have come or gone unannounced. */
  rescan(): void {
    this.request = { ...emptyRequest(), rescan: true }
  }

  /** Has the file's stores read although no tsconfig may list it. Says whether that is news. */
  require(file: string): boolean {
    if (this.required.has(file) || this.latest?.storeFiles.includes(file)) return false
    this.required.add(file)
    this.request ??= emptyRequest()
    return true
  }

  /** The stores in the code as the bundler has it, which an earlier plugin may have changed. */
  async findStores(file: string, code: string): Promise<StorePosition[]> {
    if (this.isClosed) return []
    const { root } = this.options
    this.parser ??= import('./stores/parser.js').then(({ StoreParser }) => new StoreParser(root))
    try {
      return (await this.parser).find(file, code)
    } catch (thrown) {
      this.tellFailure(messageOf(thrown))
      return []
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
    const { entry, root, production, warn } = this.options
    const request = { ...emptyRequest(), ...this.request, required: [...this.required] }
    this.request = undefined
    const isNew = !this.process
    this.process ??= new InferrerProcess(entry, { root, production })
    const { analysis, failure } = await this.process.ask(request)
    if (this.isClosed) return
    if (failure === undefined) {
      analysis?.warnings.forEach(warn)
      this.latest = analysis ?? this.latest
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
    return { json: NO_TYPES, storeFiles: [], guardedKeys: [], inputs, warnings: [] }
  }
}
