import { posix } from 'node:path'
import type { DevEnvironment, Environment, ViteDevServer } from 'vite'
import type { FileEvent } from '../../infer/compiler/workspace.js'
import type { InferenceSession } from '../../infer/session.js'
import { EVENTS, RUNTIME_ID } from './runtime-module.js'

interface PublishedTypes {
  json: string
  version: number
}

/** Long enough for a page that has its types to have started. */
const COMPILER_DELAY = 1500

/**
 * Gives each analysis a version, and under a dev server keeps running pages up to date. A hot update
 * does not wait for types: the page hears at once which of its own are outdated, checks nothing
 * against them, and gets the new ones when the compiler is done.
 */
export class TypesPublisher {
  /** By file, the id under which a file that was found late imports the runtime module. */
  readonly lateIds = new Map<string, string>()
  /** The types from an earlier run, until an edit outdates them or the compiler confirms them. */
  saved?: PublishedTypes
  isClosed = false
  /** Nuxt runs two, and a restarting server begins before the old one has closed. */
  private readonly servers = new Map<ViteDevServer, DevEnvironment[]>()
  private published: PublishedTypes = { json: '', version: 0 }
  /** As in `InferredApp`. */
  private readonly outdated = new Set<string>()
  private readonly watched = new Set<string>()

  constructor(
    readonly session: InferenceSession,
    private readonly root: string,
  ) {}

  addServer(server: ViteDevServer): void {
    const environments = Object.values(server.environments)
    this.servers.set(server, environments)
    this.watched.clear()
    for (const { hot } of environments) {
      hot.on(EVENTS.loaded, ({ version }, client) => {
        if (this.outdated.size) client.send(EVENTS.outdated, { files: [...this.outdated] })
        else if (version < this.published.version) client.send(EVENTS.types, this.published)
        // The compiler then confirms the saved types, and is ready for the first edit.
        if (this.saved) setTimeout(() => void this.current(), COMPILER_DELAY).unref()
      })
    }
  }

  async removeServerOf(environment: Environment): Promise<void> {
    for (const [server, environments] of this.servers)
      if (environments.some((each) => each === environment)) this.servers.delete(server)
    this.isClosed = this.servers.size === 0
    if (this.isClosed) await this.session.close()
  }

  /** With `eagerly`, the compiler works while the browser opens, unless the saved types hold. */
  start({ eagerly }: { eagerly: boolean }): void {
    if (this.session.isStarted) return
    const analysis = this.session.restore()
    if (analysis) {
      this.published = { json: analysis.json, version: Date.now() }
      this.saved = this.published
      this.watch(analysis.inputs)
    } else if (eagerly) void this.current()
  }

  /** The types of the files as they are now. Pages that lack them are sent them. */
  async current(): Promise<PublishedTypes> {
    const { json, inputs } = await this.session.current()
    const before = this.published
    if (json !== before.json) {
      // On a server, the guard outlives a restart of Vite, so a mere count would not do.
      const version = Math.max(before.version + 1, this.servers.size ? Date.now() : 0)
      this.published = { json, version }
    }
    if (this.outdated.size || (before.version && before !== this.published)) {
      this.invalidate()
      this.send(EVENTS.types, this.published)
    }
    this.saved = undefined
    this.outdated.clear()
    this.watch(inputs)
    return this.published
  }

  changed(file: string, event: FileEvent): void {
    const { session } = this
    const effect = session.changed(file, event)
    // Until something has asked for types, the compiler is not started.
    if (effect === 'cannot' || !this.servers.size || !session.isStarted) return
    if (effect === 'will') {
      const isAlone = session.latest?.unimportable.includes(file)
      this.outdated.add(isAlone ? posix.relative(this.root, file) : '*')
      this.saved = undefined
      this.send(EVENTS.outdated, { files: [...this.outdated] })
      this.invalidate()
    }
    void this.current()
  }

  private get environments(): DevEnvironment[] {
    return [...this.servers.values()].flat()
  }

  /** A page that loads from now on waits for the current types. */
  private invalidate(): void {
    for (const { moduleGraph } of this.environments) {
      for (const id of [RUNTIME_ID, ...this.lateIds.values()]) {
        const module = moduleGraph.getModuleById(`\0${id}`)
        if (module?.transformResult) moduleGraph.invalidateModule(module)
      }
    }
  }

  private send(event: string, data: object): void {
    for (const { hot } of this.environments) hot.send({ type: 'custom', event, data })
  }

  /** Vite watches only its root, and the modules that it serves. A file of types is none. */
  private watch(inputs: string[]): void {
    const unwatched = inputs.filter((file) => !this.watched.has(file))
    for (const file of unwatched) this.watched.add(file)
    for (const { watcher, config } of this.servers.keys())
      for (const file of unwatched) if (!file.startsWith(`${config.root}/`)) watcher.add(file)
  }
}
