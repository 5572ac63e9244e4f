// Turns the app's TypeScript types into JSON Schema, in a process of its own, since it blocks while
// the compiler works. `session.ts` is the bundler's end of it.
//
// Types are asked for by file. `places` finds a file's stores and replies, `file-reading.ts` asks the
// compiler about each, and `types` makes schemas of the answers. A named type's schema goes in the
// document of the file that declares it. All of that is kept (`catalog.ts`) until an edit can reach it
// (`changes.ts`).
import { loadCatalog, saveCatalog } from './catalog.js'
import { takeChanges, type Reach } from './changes.js'
import type { Config } from './compiler/configs.js'
import { emptyDiskState } from './compiler/file-system.js'
import { ImportGraph } from './compiler/import-graph.js'
import { Workspace } from './compiler/workspace.js'
import { emptyReading, ProgramReader, type FileReading } from './file-reading.js'
import { hashOf, isInstalled, relativePath } from './files.js'
import { createPlaceFinder } from './places/find.js'
import { isStrictPlace } from './places/replies.js'
import type { InferrerOptions, Listed, Progress, Request } from './process/messages.js'
import { Report } from './report.js'
import { SchemaFiles } from './types/definitions.js'

/** A step ends about then, so that the parent knows that we are at work, and can tell of edits. */
const STEP_MS = 1000

export class Inferrer {
  private readonly workspace: Workspace
  private readonly report: Report
  private readonly schemas: SchemaFiles
  private readonly readings: Map<string, FileReading>
  private readonly surroundings: Map<string, string>
  private readonly currentSurroundings = new Map<Config, string>()
  private readonly wanted = new Set<string>()
  private readonly readers = new Map<string, ProgramReader>()
  private readonly configWarnings = new Set<string>()
  /** True until the saved types have been compared with the disk. */
  private isUnverified: boolean
  private hasUnsaved = false

  constructor(private readonly options: InferrerOptions) {
    const { root } = options
    const saved = loadCatalog(options)
    const warn = (message: string): void => void this.configWarnings.add(message)
    this.workspace = new Workspace(root, createPlaceFinder(root, options), warn)
    this.workspace.graph = new ImportGraph(saved?.links)
    this.workspace.files.state = saved?.disk ?? emptyDiskState()
    this.schemas = new SchemaFiles(root, saved?.schemas)
    this.readings = saved?.readings ?? new Map()
    this.surroundings = saved?.surroundings ?? new Map()
    this.report = new Report(options, this.readings, this.schemas)
    this.isUnverified = Boolean(saved)
  }

  step({ wanted, listed, changed, warmUp }: Request): Progress {
    const { workspace, report } = this
    const deadline = Date.now() + STEP_MS
    const hasNewTypes = this.takeChanges(this.isUnverified ? 'all' : changed)
    this.isUnverified = false
    for (const file of wanted) this.wanted.add(file)
    for (const file of listed ? workspace.listed : [])
      if (this.hasPlaces(file, listed)) this.wanted.add(file)

    const unread = (): string[] => [...this.wanted].filter((file) => !this.readings.has(file))
    const fromRoot = (file: string): string => relativePath(this.options.root, file)
    // An edited type goes out at once, and whatever uses it follows.
    if (hasNewTypes && unread().length && !this.options.production)
      return { unread: unread().map(fromRoot), ...report.newDocuments() }

    workspace.include((warmUp ? [...this.wanted] : unread()).filter((file) => this.hasPlaces(file)))
    const due = unread()
    for (const file of due) {
      this.read(file)
      if (Date.now() > deadline) break
    }
    // Types are sent when all are read, since until then a document may lack what another needs.
    if (unread().length)
      return { unread: due.map(fromRoot), files: new Map(), documents: new Map() }

    this.forgetUnused()
    const { hashes, missing } = workspace.files.state
    // A framework may write its tsconfig and its declarations after Vite has started.
    const generated = [...missing].filter((file) => /\/\.\w.*\.(d\.ts|json)$/.test(file))
    const inputs = [...hashes.keys(), ...generated].filter((file) => !isInstalled(file))
    const { warnings, problems, ...texts } = report.finish(workspace.graph, this.wanted, inputs)
    const outcome = { problems, inputs, warnings: [...this.configWarnings, ...warnings] }
    return { unread: [], ...texts, outcome }
  }

  save(): void {
    const { readings, surroundings, schemas, workspace } = this
    if (!this.hasUnsaved) return
    this.hasUnsaved = false
    const { links } = workspace.graph
    const disk = workspace.files.state
    saveCatalog(this.options, { readings, surroundings, schemas: schemas.byPath, links, disk })
  }

  private hasPlaces(file: string, kind: Listed = 'all'): boolean {
    const {
      stores = [],
      replies = [],
      requests = [],
      components = [],
    } = this.workspace.files.source(file)?.places() ?? {}
    if (requests.length && (kind === 'all' || this.options.requests?.isStrict)) return true
    const hasReplies = replies.some((place) => kind === 'all' || isStrictPlace(place))
    const hasProps = components.length > 0 && (kind === 'all' || this.options.props === true)
    return hasReplies || hasProps || (this.options.stores && stores.length > 0)
  }

  private surroundingsOf(config: Config): string {
    const hash =
      this.currentSurroundings.get(config) ?? hashOf(this.workspace.surroundingsOf(config))
    this.currentSurroundings.set(config, hash)
    return hash
  }

  private read(file: string): void {
    const { workspace } = this
    const source = workspace.files.use(file)
    const config = workspace.configOf(file)
    const reader = this.hasPlaces(file) ? this.readerOf(config.path) : undefined
    this.readings.set(file, source && reader ? reader.read(file, source) : emptyReading())
    this.surroundings.set(file, this.surroundingsOf(config))
    this.hasUnsaved = true
  }

  private readerOf(config: string): ProgramReader | undefined {
    const configured = this.workspace.programOf(config)
    if (!configured) return undefined
    if (this.readers.get(config)?.configured.program !== configured.program)
      this.readers.set(config, new ProgramReader(configured, this.schemas, this.options))
    return this.readers.get(config)
  }

  /** Drops all that the changes can reach. Says whether it has made an edited file's schemas anew. */
  private takeChanges(changed: Request['changed']): boolean {
    const { workspace } = this
    if (!changed.length) return false
    this.currentSurroundings.clear()
    const reach = takeChanges(workspace, changed)
    const hasMoved = ([file, known]: [string, string]): boolean =>
      this.readings.has(file) && known !== this.surroundingsOf(workspace.configOf(file))
    if (reach.affected === 'all' || [...this.surroundings].some(hasMoved)) {
      this.forgetAll()
      return false
    }
    return this.redo(reach.edited, reach.affected)
  }

  private forgetAll(): void {
    this.readings.clear()
    this.surroundings.clear()
    this.schemas.byPath.clear()
    this.readers.clear()
    this.configWarnings.clear()
    this.workspace.startOver()
  }

  private redo(edited: string[], affected: Exclude<Reach['affected'], 'all'>): boolean {
    const { workspace, schemas } = this
    // Where only lines have moved, the named types keep their addresses, and their users stay.
    const citing = schemas.all.filter(({ cites }) => edited.some((file) => cites.has(file)))
    const changed = schemas.withUsers(affected)
    const moved = citing.map(({ path }) => path).filter((path) => !changed.has(path))
    const named = [...new Set([...edited, ...moved])].flatMap((path) =>
      [...(schemas.byPath.get(path)?.named ?? [])].flatMap(([name, { declaration }]) =>
        declaration ? { path, name, ...declaration } : [],
      ),
    )
    this.drop([...edited, ...moved, ...changed])
    for (const { path, name, index, config } of named) {
      const source = workspace.files.source(path)
      if (source) this.readerOf(config)?.readNamedType(source, name, index)
    }

    // A type may be gone, or have another name now.
    for (let broken = this.withLostTypes(); broken.length; broken = this.withLostTypes())
      this.drop(broken)
    return edited.some((path) => schemas.byPath.has(path))
  }

  /** The files with a schema that refers to one which no longer exists. */
  private withLostTypes(): string[] {
    const index = this.schemas.index()
    const isBroken = ({ uses }: { uses: Set<string> }): boolean =>
      [...uses].some((address) => !index.has(address))
    return [
      ...this.schemas.all.flatMap(({ path, definitions }) =>
        definitions.some(isBroken) ? path : [],
      ),
      ...[...this.readings].flatMap(([path, { findings }]) =>
        [...findings.values()].some(isBroken) ? path : [],
      ),
    ]
  }

  private drop(files: string[]): void {
    for (const file of files) {
      this.readings.delete(file)
      this.schemas.byPath.delete(file)
    }
    // A reader remembers the schemas that it has made.
    this.readers.clear()
    this.hasUnsaved ||= files.length > 0
  }

  /** The names of types that nothing uses any more would stay in the registry. */
  private forgetUnused(): void {
    const { graph } = this.workspace
    const used = graph.withImports([...this.readings.keys(), ...graph.globals])
    for (const path of used)
      for (const next of this.schemas.byPath.get(path)?.needs ?? []) used.add(next)
    for (const { path } of this.schemas.all) if (!used.has(path)) this.schemas.byPath.delete(path)
  }
}
