import type { ViteDevServer } from 'vite'
import type { FileEvent } from '../../infer/compiler/workspace.js'
import type { InferenceSession } from '../../infer/session.js'
import { EVENTS, RUNTIME_ID } from './runtime-module.js'

/**
 * Gives each analysis a version, and under a dev server keeps running pages up to date. A hot update
 * does not wait for types: the page hears at once that its own are outdated, checks nothing against
 * them, and gets the new ones when the compiler is done.
 */
export class TypesPublisher {
  /** By file, the id under which a store that was found late imports the runtime module. */
  readonly lateIds = new Map<string, string>()
  private published = { json: '', version: 0 }
  private pagesWait = false
  private readonly watched = new Set<string>()

  constructor(
    readonly session: InferenceSession,
    readonly server?: ViteDevServer,
  ) {
    for (const { hot } of Object.values(server?.environments ?? {})) {
      hot.on(EVENTS.loaded, ({ version }, client) => {
        if (this.pagesWait) client.send(EVENTS.outdated)
        else if (version < this.published.version) client.send(EVENTS.types, this.published)
      })
    }
  }

  /** The types of the files as they are now. Pages that lack them are sent them. */
  async current(): Promise<{ json: string; version: number }> {
    const { json, inputs } = await this.session.current()
    const isFirst = !this.published.version
    const differs = json !== this.published.json
    if (differs) {
      // On a server, the guard outlives a restart of Vite, so a mere count would not do.
      const version = Math.max(this.published.version + 1, this.server ? Date.now() : 0)
      this.published = { json, version }
      if (!isFirst) this.invalidate()
    }
    if (this.pagesWait || (differs && !isFirst)) this.send(EVENTS.types, this.published)
    this.pagesWait = false
    this.watch(inputs)
    return this.published
  }

  changed(file: string, event: FileEvent): void {
    const effect = this.session.changed(file, event)
    // Until something has asked for types, the compiler is not started.
    if (effect === 'cannot' || !this.server || !this.session.isStarted) return
    if (effect === 'will') {
      this.pagesWait = true
      this.send(EVENTS.outdated)
      this.invalidate()
    }
    void this.current()
  }

  /** A page that loads from now on waits for the current types. */
  private invalidate(): void {
    for (const { moduleGraph } of Object.values(this.server?.environments ?? {})) {
      for (const id of [RUNTIME_ID, ...this.lateIds.values()]) {
        const module = moduleGraph.getModuleById(`\0${id}`)
        if (module) moduleGraph.invalidateModule(module)
      }
    }
  }

  private send(event: string, data?: object): void {
    for (const { hot } of Object.values(this.server?.environments ?? {}))
      hot.send({ type: 'custom', event, data })
  }

  /** Vite watches only its root, and the modules that it serves. A file of types is none. */
  private watch(inputs: string[]): void {
    const { server, watched } = this
    for (const file of inputs) {
      if (!server || watched.has(file) || file.startsWith(`${server.config.root}/`)) continue
      watched.add(file)
      server.watcher.add(file)
    }
  }
}
