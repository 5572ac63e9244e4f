import type { TypesProblem } from '../guard/coverage.js'
import type { TypesUpdate, Versioned } from '../inferred/messages.js'
import { mayHaveTypes, relativePath, stampOf } from './files.js'
import { InferrerProcess, type Failure, type ProcessOptions } from './process/inferrer-process.js'
import type { Listed, Progress, Request, Texts } from './process/messages.js'

export interface SessionOptions extends ProcessOptions {
  warn(message: string): void
  /** Is called when a compiler that has died is started again. */
  onRestart?(): void
  /** Is called when there is something new for `updateSince` to tell. */
  onUpdate?(): void
}

/** While it lasts, no types are read. */
export interface Outage {
  cause: string
  /** False where the compiler cannot run at all, as on a platform that it is not built for. */
  hasRun: boolean
}

const NEEDS_NODE_MODULES = `The compiler cannot read packages under Yarn Plug'n'Play. Write "nodeLinker: node-modules" in .yarnrc.yml, and install again.`

/**
 * Inference as a bundler sees it: say which files are wanted and which have changed, and take the
 * updates. No method blocks, and none rejects: if the compiler fails, that is an `outage`.
 */
export class InferenceSession {
  outage?: Outage
  /** The app's files on which the types depend. */
  inputs = new Set<string>()
  /** Rises with each update. */
  version: number
  private readonly files = new Map<string, Versioned>()
  private readonly documents = new Map<string, Versioned>()
  private unread: TypesUpdate['unread'] = []
  private problems: TypesProblem[] = []
  private readonly wanted = new Set<string>()
  private listed?: Listed
  /** What the process has not been told yet. */
  private request?: Partial<Request>
  private process?: InferrerProcess
  /** The keys that the present process has sent. What else we have is from an earlier one. */
  private confirmed = new Set<Versioned>()
  private running?: Promise<void>
  private readonly stamps = new Map<string, string>()
  private mayRetry = false
  /** How often in a row the process has died before it was done. */
  private restarts = 0
  private isClosed = false

  constructor(private readonly options: SessionOptions) {
    // On a server, the guard outlives a restart of Vite. A build must come out the same each time.
    this.version = options.inferrer.production ? 0 : Date.now()
  }

  /** False until something has asked for types. */
  get isStarted(): boolean {
    return Boolean(this.running ?? this.process ?? this.outage) || this.files.size > 0
  }

  /** The JSON of a file's `FileTypes`, if it has been read. */
  typesOf(file: string): string | undefined {
    return this.files.get(this.fromRoot(file))?.json ?? undefined
  }

  updateSince(version: number): TypesUpdate {
    const newer = (records: Map<string, Versioned>): Versioned[] =>
      [...records.values()].filter((record) => record.version > version)
    const { outage, unread } = this
    const stopped = outage && { cause: outage.cause, files: this.filesWithoutTypes }
    return {
      version: this.version,
      files: newer(this.files),
      documents: newer(this.documents),
      unread,
      isReading: !outage && this.filesWithoutTypes.length > 0,
      hasCompiler: !outage,
      ...(outage?.hasRun && { compilerFailed: true }),
      problems: stopped ? [stopped] : this.problems,
    }
  }

  /** The next `read` includes the file, and it is kept up to date from then on. */
  want(file: string): void {
    if (this.wanted.has(file)) return
    this.wanted.add(file)
    // One that has been read as a listed file needs no word of its own.
    if (this.listed !== 'all' || !this.typesOf(file)) this.queue()
  }

  /** The same for all files of the app's tsconfigs. */
  wantListed(listed: Listed): void {
    if (this.listed === listed || this.listed === 'all') return
    this.listed = listed
    this.queue()
  }

  /** Has the compiler load the app although all types were saved, so that a first edit is quick. */
  warmUp(): void {
    this.queue({ warmUp: true })
  }

  /** Says whether the change may bear on the types. */
  changed(file: string): boolean {
    const isInput = this.inputs.has(file) || this.wanted.has(file)
    if (!isInput && !mayHaveTypes(file) && !/\/tsconfig[^/]*\.json$/.test(file)) return false
    // Each of a framework's dev servers tells of the same change.
    const stamp = stampOf(file)
    if (this.stamps.get(file) === stamp) return false
    this.stamps.set(file, stamp)
    this.lookAgain(file)
    this.retry()
    if (isInput) this.publish({ unread: 'all' })
    return true
  }

  /** Has the next `read` see whether the file is still as it was. */
  lookAgain(file: string): void {
    const { changed = [] } = this.request ?? {}
    this.queue({ changed: changed === 'all' ? changed : [...changed, file] })
  }

  /** Looks for files that have changed, come or gone unannounced. */
  rescan(): void {
    this.queue({ changed: 'all' })
    this.retry()
  }

  /** Gives a compiler that is out of order another try at the next `read`. */
  retry(): void {
    if (this.outage) this.queue({ changed: 'all' })
    this.mayRetry = true
  }

  /**
   * Resolves once the wanted types are those of the files as they are now, or cannot be had.
   * @param inBackground Nobody waits, so a compiler that has to be started gives way to other work.
   */
  async read({ inBackground = false } = {}): Promise<void> {
    while (this.running || (this.request && !this.isClosed && (!this.outage || this.mayRetry))) {
      this.running ??= this.run(inBackground).finally(() => {
        this.running = undefined
      })
      await this.running
    }
  }

  /** Ends the process. It starts again if there is more to do. */
  async rest(): Promise<void> {
    await this.running
    this.stopProcess()
  }

  close(): void {
    this.isClosed = true
    this.stopProcess()
  }

  private get filesWithoutTypes(): string[] {
    const { unread } = this
    const lacksTypes = (path: string): boolean =>
      unread === 'all' || unread.includes(path) || !this.files.get(path)?.json
    return [...this.wanted]
      .map((file) => this.fromRoot(file))
      .filter(lacksTypes)
      .sort()
  }

  private fromRoot(file: string): string {
    return relativePath(this.options.inferrer.root, file)
  }

  private queue(request: Partial<Request> = {}): void {
    this.request = { ...this.request, ...request }
  }

  private stopProcess(): void {
    this.process?.stop()
    this.process = undefined
  }

  private async run(inBackground: boolean): Promise<void> {
    this.mayRetry = false
    if (process.versions.pnp) return this.stopFor({ cause: NEEDS_NODE_MODULES, hasRun: false })
    const { changed = [], warmUp = false } = this.request ?? {}
    this.request = undefined
    if (!this.process) {
      this.process = new InferrerProcess(this.options)
      this.confirmed = new Set()
      if (inBackground) this.process.lowerPriority()
    }
    const { process: inferrer, listed } = this
    const reply = await inferrer.ask({ wanted: [...this.wanted], listed, changed, warmUp })
    if (this.isClosed) return
    if ('failure' in reply) return this.takeFailure(reply, inferrer)
    // An editor may empty a file and then fill it, and a watcher drops an event that follows
    // another so closely. If the file was read in between, it has to be read again.
    if (changed !== 'all') for (const file of changed) this.changed(file)
    this.takeProgress(reply)
  }

  private takeProgress({ unread, files, documents, outcome }: Progress): void {
    const version = this.version + 1
    const take = (texts: Texts, records: Map<string, Versioned>): void => {
      for (const [key, json] of texts) {
        if (records.get(key)?.json !== json) records.set(key, { key, json, version })
        this.confirmed.add(records.get(key) as Versioned)
      }
      for (const record of outcome ? records.values() : []) {
        const isStale = record.json !== null && !this.confirmed.has(record)
        if (isStale) records.set(record.key, { key: record.key, json: null, version })
      }
    }
    take(files, this.files)
    take(documents, this.documents)
    if (outcome) {
      this.outage = undefined
      this.restarts = 0
      this.inputs = new Set(outcome.inputs)
      this.problems = outcome.problems
      outcome.warnings.forEach(this.options.warn)
    } else this.queue()

    // The files that were read in this step have not been sent yet.
    const before = outcome || this.unread === 'all' ? [] : this.unread
    const hasNewerChanges = this.unread === 'all' && Boolean(this.request?.changed?.length)
    this.publish({ unread: hasNewerChanges ? 'all' : [...new Set([...before, ...unread])] })
  }

  private takeFailure({ failure, isStalled }: Failure, { hasAnswered }: InferrerProcess): void {
    this.stopProcess()
    if (hasAnswered && !isStalled && this.restarts++ === 0) {
      this.options.onRestart?.()
      return this.queue()
    }
    const advice = isStalled
      ? 'If the app needs longer, set STOREGUARD_TYPES_TIMEOUT to a number of seconds.'
      : 'It is tried again at the next edit or page load.'
    const hasRun = Boolean(isStalled) || this.restarts > 0 || /^it ended with SIG/.test(failure)
    this.stopFor({ cause: `The compiler has failed: ${failure}. ${advice}`, hasRun })
  }

  private stopFor(outage: Outage): void {
    this.outage = outage
    this.request = {}
    this.publish({ unread: this.unread })
  }

  private publish({ unread }: Pick<TypesUpdate, 'unread'>): void {
    this.unread = unread
    this.version++
    this.options.onUpdate?.()
  }
}
