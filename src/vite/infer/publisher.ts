import { unwatchFile, watchFile } from 'node:fs'
import { posix } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { DevEnvironment, Environment, ViteDevServer } from 'vite'
import { listed as inWords } from '../../explain/words.js'
import type { TypesProblem } from '../../guard/coverage.js'
import { realPath } from '../../infer/files.js'
import type { Listed } from '../../infer/process/messages.js'
import { InferenceSession, type SessionOptions } from '../../infer/session.js'
import { EVENTS, WAIT_PATH, type TypesUpdate } from '../../inferred/messages.js'
import { printable } from '../messages.js'
import { TYPES_ID } from '../scripts.js'
import { dropFromNuxtCache } from '../setup/reload.js'
import type { PluginState } from '../state.js'

/** How long a page that may have to throw waits for its types, at most. */
const PAGE_PATIENCE_MS = 15_000
/** The files that a page loads within this time of each other are read together. */
const BATCH_MS = 50
/** With saved types the compiler has nothing to do, and loads the app this much later. */
const WARM_UP_MS = 1500
const POLL_MS = 250
const MAX_SHOWN_FILES = 3

/** Joins the inference to Vite's dev servers: it tells their pages and the terminal of each change. */
export class TypesPublisher {
  readonly session: InferenceSession
  isClosed = false
  /** Nuxt runs two, and a restarting server begins before the old one has closed. */
  private readonly servers = new Map<ViteDevServer, DevEnvironment[]>()
  /** The version up to which pages have been sent every change. */
  private sentVersion = 0
  private hasPage = false
  private batchTimer?: NodeJS.Timeout
  private warmUpTimer?: NodeJS.Timeout
  private toldCauses: string[] = []
  /** By path, the listeners of the files that we watch ourselves. */
  private readonly polled = new Map<string, () => void>()

  constructor(
    private readonly state: PluginState,
    options: Omit<SessionOptions, 'warn'>,
  ) {
    this.session = new InferenceSession({
      ...options,
      warn: (message) => state.warn(message),
      onRestart: () =>
        this.print('warn', 'The compiler that reads types has stopped, and is started again.'),
      onUpdate: () => this.publish(),
    })
  }

  addServer(server: ViteDevServer): void {
    this.servers.set(server, Object.values(server.environments))
    server.environments.client.hot.on(EVENTS.wanted, (data: { since?: unknown }, client) => {
      const since = Number(data?.since) || 0
      client.send(EVENTS.update, { ...this.session.updateSince(since), since: data?.since })
      this.hasPage = true
      this.session.retry()
      this.readForPages()
    })
  }

  /** Answers a page that blocks until it has its types. It goes behind Vite's own checks of origins. */
  addWaitEndpoint({ middlewares }: ViteDevServer): void {
    middlewares.use(async ({ url = '' }, response, next) => {
      if (!url.split('?')[0]?.endsWith(`/${WAIT_PATH}`)) return next()
      const isTest = url.endsWith('=test')
      const update = await this.readAll(isTest ? 'all' : 'strict', { isPatient: isTest })
      response.writeHead(200, { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' })
      response.end(JSON.stringify(update))
    })
  }

  removeServerOf(environment: Environment): void {
    for (const [server, environments] of this.servers)
      if (environments.some((each) => each === environment)) this.servers.delete(server)
    this.isClosed = this.servers.size === 0
    if (!this.isClosed) return
    this.session.close()
    for (const [file, listener] of this.polled) unwatchFile(file, listener)
  }

  /** For a file that a page is loading. Nobody waits for its types. */
  wantForPage(file: string): void {
    this.session.want(file)
    if (this.hasPage) this.readForPages()
  }

  /** The types of the whole app. Unless it `isPatient`, the caller may get what there is so far. */
  async readAll(listed: Listed, { isPatient }: { isPatient: boolean }): Promise<TypesUpdate> {
    const { session } = this
    session.wantListed(listed)
    const timeout = (): Promise<void> => sleep(PAGE_PATIENCE_MS, undefined, { ref: false })
    await Promise.race([session.read(), ...(isPatient ? [] : [timeout()])])
    return session.updateSince(0)
  }

  changed(path: string): void {
    const { session } = this
    const file = realPath(path)
    const isInput = session.inputs.has(file)
    // Until something has asked for types, the compiler is not started.
    if (!session.changed(file) || !this.servers.size || !session.isStarted) return
    if (isInput) this.invalidate()
    const { version } = session
    void session.read({ inBackground: true }).then(() => {
      // A new file may be one that an import has been missing.
      const { files, documents } = session.updateSince(version)
      if (!isInput && files.length + documents.length > 0) this.invalidate()
    })
  }

  private readForPages(): void {
    const read = (): Promise<void> => this.session.read({ inBackground: true })
    clearTimeout(this.batchTimer)
    this.batchTimer = setTimeout(async () => {
      await read()
      this.warmUpTimer ??= setTimeout(() => {
        this.session.warmUp()
        void read()
      }, WARM_UP_MS).unref()
    }, BATCH_MS).unref()
  }

  private publish(): void {
    const since = this.sentVersion
    const update = this.session.updateSince(since)
    this.sentVersion = update.version
    for (const { environments } of this.servers.keys())
      environments.client.hot.send({
        type: 'custom',
        event: EVENTS.update,
        data: { ...update, since },
      })
    this.tell(update.problems)
    this.watch()
  }

  /** Whoever loads the types from now on waits for the current ones. */
  private invalidate(): void {
    for (const [server, environments] of this.servers) {
      for (const { moduleGraph } of environments) {
        for (const [id, module] of moduleGraph.idToModuleMap) {
          if (!id.startsWith(`\0${TYPES_ID}`)) continue
          if (module.transformResult) moduleGraph.invalidateModule(module)
          dropFromNuxtCache(server, id)
        }
      }
    }
  }

  /** Prints each problem as it begins, and a line when the last has ended. */
  private tell(problems: TypesProblem[]): void {
    const before = this.toldCauses
    this.toldCauses = problems.map(({ cause }) => cause)
    if (before.join() !== this.toldCauses.join()) this.invalidate()
    for (const { cause, files } of problems) {
      if (before.includes(cause)) continue
      const more = files.length - MAX_SHOWN_FILES
      const shown = [
        ...files.slice(0, MAX_SHOWN_FILES),
        ...(more > 0 ? [`${more} more files`] : []),
      ]
      const where = shown.length ? ` in ${inWords(shown, 'and')}` : ''
      this.print('warn', `Not all types are checked${where}. ${cause}`)
    }
    if (before.length && !problems.length) this.print('info', 'All types are checked again.')
  }

  private print(level: 'warn' | 'info', text: string): void {
    this.state.config.logger[level](`[storeguard] ${printable(text)}`)
  }

  /**
   * Vite watches only its root, and a framework has it leave out the folder of its generated types.
   * We poll the rest, since a watcher loses a file that is replaced, as by `git checkout`.
   */
  private watch(): void {
    const watchers = [...this.servers.keys()].filter(({ config }) => config.server.watch !== null)
    const roots = watchers.map(({ config }) => realPath(config.root))
    const isWatched = (file: string): boolean =>
      roots.some((root) => !/(^|\/)\./.test(posix.relative(root, file)))
    for (const file of watchers.length ? this.session.inputs : []) {
      if (this.polled.has(file) || isWatched(file)) continue
      const listener = (): void => this.changed(file)
      this.polled.set(file, listener)
      watchFile(file, { interval: POLL_MS, persistent: false }, listener)
      // It may have changed since the compiler read it.
      this.session.lookAgain(file)
    }
  }
}
