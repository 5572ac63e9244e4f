import type { GuardContext } from '../guard/context.js'
import type { Type } from '../guard/types.js'
import { configRevision } from '../schema/globals.js'
import { BOUND, type TypeResolver } from '../validate/type-resolver.js'
import type { LateChecks } from './late-checks.js'
import type { FileTypes, InferredType, TypesUpdate, Versioned } from './messages.js'

export interface AppOptions {
  /** As in the ids of its taps. */
  app: string
  /** True under a dev server, where types may change while the app runs. */
  isLive: boolean
}

/** What only a page of a dev server has, since it alone runs ahead of its types. */
export interface PageHooks {
  late: LateChecks
  /** Is called before types are replaced. */
  beforeChange(): void
  afterUpdate(): void
  /** Is called when a file's code first runs, if its types are still being read. */
  onUnreadFile?(): void
}

const UNKNOWN: InferredType = ['unknown', 'unknown']

/** The types of one source file, as they are now. */
export class InferredFile {
  /** True while they are being read. What the file's code meets is then kept for a late check. */
  isPending = false
  /** By the name of a store, the unreturned variables of the setup function that has just run. */
  readonly setupVariables = new Map<string, Record<string, unknown>>()
  record?: Versioned
  private isUnavailable = false
  private parsed?: { from?: Versioned; types?: FileTypes }

  constructor(
    readonly app: AppTypes,
    readonly path: string,
  ) {
    this.refresh()
  }

  /** While `isPending`, these are the types from before the edit. */
  get types(): FileTypes | undefined {
    const { record } = this
    if (this.parsed?.from !== record)
      this.parsed = { from: record, types: record?.json ? JSON.parse(record.json) : undefined }
    return this.isUnavailable ? undefined : this.parsed?.types
  }

  /** A type that is looked up anew after each change. */
  follow(context: GuardContext, lookUp: () => InferredType | undefined): Type {
    const { app } = this
    const bound = {
      get resolver() {
        return app.resolverFor(context)
      },
      get type() {
        return (lookUp() ?? UNKNOWN)[0]
      },
      get label() {
        return (lookUp() ?? UNKNOWN)[1]
      },
    }
    return Object.assign(() => {}, { [BOUND]: bound }) as unknown as Type
  }

  /** Catches up with the app's latest update. */
  refresh(): void {
    const { unread, hasCompiler } = this.app.latest
    const isUnread = !this.record?.json || unread === 'all' || unread.includes(this.path)
    const isAwaited = isUnread && Boolean(this.app.page)
    const isUnavailable = isAwaited && !hasCompiler
    if (isUnavailable !== this.isUnavailable) configRevision.current++
    this.isUnavailable = isUnavailable
    this.isPending = isAwaited && hasCompiler
  }
}

/** The inferred types of one app. */
export class AppTypes {
  latest: Omit<TypesUpdate, 'files' | 'documents'> = {
    version: -1,
    unread: [],
    hasCompiler: true,
    problems: [],
  }
  page?: PageHooks
  /** They are called when new types have come: in a page, once none are being read any more. */
  readonly listeners = {
    replies: new Set<() => void>(),
    stores: new Set<() => void>(),
    props: new Set<() => void>(),
  }
  /** The files whose code has run, by their paths. */
  readonly loaded = new Map<string, InferredFile>()
  private readonly records = new Map<string, Versioned>()
  private readonly documents = new Map<string, Versioned>()
  /** By resolver, the texts of the documents that it has been given. */
  private readonly shared = new WeakMap<TypeResolver, { revision: number; texts: Texts }>()
  private revision = 0

  constructor(
    readonly context: GuardContext,
    readonly options: AppOptions,
  ) {}

  file(path: string): InferredFile {
    let file = this.loaded.get(path)
    if (!file) {
      file = new InferredFile(this, path)
      this.loaded.set(path, file)
      this.refreshFile(file)
      if (file.isPending) this.page?.onUnreadFile?.()
    }
    return file
  }

  receive({ files, documents, ...state }: TypesUpdate): void {
    const newFiles = files.filter((each) => isNews(each, this.records))
    const newDocuments = documents.filter((each) => isNews(each, this.documents))
    const hasNews = newFiles.length + newDocuments.length > 0
    if (hasNews) {
      this.page?.beforeChange()
      for (const record of newFiles) this.records.set(record.key, record)
      for (const document of newDocuments) this.documents.set(document.key, document)
      this.revision++
      configRevision.current++
      this.resolverFor(this.context)
    }
    if (state.version >= this.latest.version) this.latest = state
    for (const file of this.loaded.values()) this.refreshFile(file)
    if (this.page) this.page.afterUpdate()
    else if (hasNews) this.notify()
  }

  notify(): void {
    // A reply is reported before the state that it has spoilt, which is then its echo.
    const { replies, stores, props } = this.listeners
    for (const listener of [...replies, ...stores, ...props]) listener()
  }

  /** The resolver that knows the app's types, for a store that any guard may have. */
  resolverFor({ resolver }: GuardContext): TypeResolver {
    // In a precompiled build there are no documents, and only `_t` has the validators.
    if (!this.options.isLive && !this.documents.size) return this.context.resolver
    const known = this.shared.get(resolver)
    if (known?.revision === this.revision) return resolver
    const texts: Texts = known?.texts ?? new Map()
    this.shared.set(resolver, { revision: this.revision, texts })
    for (const { key: uri, json } of this.documents.values()) {
      if ((texts.get(uri) ?? null) === json) continue
      texts.set(uri, json)
      resolver.unload(uri)
      if (json) resolver.load(JSON.parse(json), { uri, inferred: true })
    }
    return resolver
  }

  private refreshFile(file: InferredFile): void {
    file.record = this.records.get(file.path)
    file.refresh()
  }
}

type Texts = Map<string, string | null>

function isNews({ key, version }: Versioned, known: Map<string, Versioned>): boolean {
  return version > (known.get(key)?.version ?? -1)
}
