import { existsSync } from 'node:fs'
import { normalizePath, type Plugin, type ResolvedConfig, type ViteDevServer } from 'vite'
import type { Analysis } from './analysis.js'
import { linkStores, payloadOf, runtimeModule } from './generate.js'
import type { Findings } from './inferrer.js'
import { isInstalled, mayHaveTypes } from './project/sources.js'
import { InferrerThread } from './thread.js'
import type { InferredDocument } from './types/documents.js'

export interface InferenceOptions {
  /** In a `'precompile'` build, the documents come from `collect` and are not loaded at run time. */
  production?: 'strip' | 'precompile' | 'keep'
}

export interface Inference {
  plugin: Plugin
  /** All documents of the app. Call it after `configResolved`. */
  collect(): Promise<InferredDocument[]>
}

const RUNTIME = 'virtual:storeguard-inferred'
const RESOLVED = `\0${RUNTIME}`

/** Guards every store by its own TypeScript types. */
export function createInference({ production }: InferenceOptions = {}): Inference {
  let config: ResolvedConfig
  let server: ViteDevServer | undefined
  let thread: InferrerThread | undefined
  /** Absent once something has happened that the thread has not analysed. */
  let latest: Promise<Findings | undefined> | undefined
  let published: { analysis?: Analysis; payload: string; version: number } = {
    payload: '',
    version: 0,
  }
  /** A store that is found late imports the runtime under an id of its own, which nothing has cached. */
  const lateIds = new Map<string, string>()
  const told = new Set<string>()
  const watched = new Set<string>()

  const isPrecompiled = (): boolean => config.command === 'build' && production === 'precompile'

  function warn(message: string): void {
    if (!told.has(message)) config.logger.warn(`[storeguard] ${message}`)
    told.add(message)
  }

  const inferrer = (): InferrerThread => (thread ??= new InferrerThread(config.root, warn))

  /** The findings of now, published. Nothing if there is no compiler. */
  function current(): Promise<Findings | undefined> {
    return (latest ??= inferrer()
      .ask('findings')
      .then((findings) => (findings && publish(findings), findings)))
  }

  async function stop(): Promise<void> {
    const stopping = thread?.stop()
    thread = latest = undefined
    await stopping
  }

  /** Brings the runtime module up to date, in the page too. */
  function publish({ analysis, inputs }: Findings): void {
    const before = published
    const payload = payloadOf(analysis, isPrecompiled())
    // On a server, the guard outlives a restart of Vite, so a mere count would not do.
    const version = Math.max(before.version + 1, server ? Date.now() : 0)
    published = { analysis, payload, version }
    if (!server) return
    for (const file of inputs) {
      if (!file.startsWith(`${config.root}/`) && !watched.has(file)) server.watcher.add(file)
      watched.add(file)
    }
    const keysOf = (of: Analysis | undefined, file: string): string =>
      JSON.stringify([...(of?.keys.get(file) ?? [])])
    const relinked = [...analysis.keys.keys()].filter(
      (file) => keysOf(analysis, file) !== keysOf(before.analysis, file),
    )
    for (const environment of Object.values(server.environments)) {
      const { moduleGraph } = environment
      for (const file of relinked) {
        for (const module of moduleGraph.getModulesByFile(file) ?? [])
          if (module.transformResult) moduleGraph.invalidateModule(module)
      }
      if (payload === before.payload) continue
      for (const id of [RUNTIME, ...lateIds.values()]) {
        const module = moduleGraph.getModuleById(`\0${id}`)
        if (!module || !before.analysis) continue
        moduleGraph.invalidateModule(module)
        void environment.reloadModule(module)
      }
    }
  }

  const plugin: Plugin = {
    name: 'storeguard:infer',
    enforce: 'pre',
    configResolved: (resolved) => void (config = resolved),
    configureServer(started) {
      server = started
      // The compiler can do its work while Vite starts and the developer opens the browser.
      if (started.httpServer) void current()
    },
    closeBundle() {
      return server || !this.meta.watchMode ? stop() : undefined
    },
    closeWatcher: stop,
    resolveId: (id) => (id.startsWith(RUNTIME) ? `\0${id}` : undefined),

    async load(id) {
      const findings = id.startsWith(RESOLVED) && (await current())
      if (!findings) return undefined
      if (!server) for (const file of findings.inputs) this.addWatchFile(file)
      const mode = { precompiled: isPrecompiled(), live: Boolean(server) }
      const code = runtimeModule(published.payload, published.version, mode)
      // Without a map of its own, Vite would make one for every word of the payload.
      return { code, map: { mappings: '' } }
    },

    async transform(code, id) {
      if (!code.includes('defineStore')) return undefined
      const [file = '', query = ''] = id.split('?')
      const isPart = /(^|&)(vue|raw|url|worker|sharedworker)(&|=|$)/.test(query)
      if (isPart || !mayHaveTypes(file) || isInstalled(file) || !existsSync(file)) return undefined
      const found = await inferrer().ask('callsIn', file, code)
      if (!found?.length) return undefined

      if (!(await current())?.analysis.keys.has(file) && !lateIds.has(file)) {
        if (isPrecompiled()) {
          warn(
            `The stores in ${file} are not guarded by their types: a precompiled build knows only the files of the tsconfig. Add this one to its "include", or its project to "references".`,
          )
          return undefined
        }
        lateIds.set(file, `${RUNTIME}-${lateIds.size + 1}`)
        void inferrer().ask('add', file)
        latest = undefined
      }
      const keys = (await current())?.analysis.keys.get(file)
      const calls = found.flatMap((call) => {
        const key = keys?.get(call.name)
        return key ? [{ ...call, key }] : []
      })
      if (!calls.length) return undefined
      const text = linkStores(code, calls, lateIds.get(file) ?? RUNTIME)
      return { code: text.toString(), map: text.generateMap({ hires: 'boundary', source: file }) }
    },

    async watchChange(id, { event }) {
      if (!(await thread?.ask('changed', normalizePath(id), event))) return
      latest = undefined
      if (server) await current()
    },
  }

  async function collect(): Promise<InferredDocument[]> {
    return (await current())?.analysis.documents ?? []
  }

  return { plugin, collect }
}
