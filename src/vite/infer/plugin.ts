import { existsSync } from 'node:fs'
import { normalizePath, type Plugin, type ResolvedConfig, type ViteDevServer } from 'vite'
import type { Analysis } from '../../infer/analysis.js'
import { linkStores, payloadOf, runtimeModule } from './generate.js'
import { Inferrer } from '../../infer/inferrer.js'
import { CodeCache } from '../../infer/project/code-cache.js'
import { loadCompiler } from '../../infer/project/compiler.js'
import { isInstalled, mayHaveTypes } from '../../infer/project/sources.js'
import type { InferredDocument } from '../../infer/types/documents.js'

export interface InferenceOptions {
  /** In a `'precompile'` build, the documents come from `collect` and are not loaded at run time. */
  production?: 'strip' | 'precompile' | 'keep'
}

export interface Inference {
  plugin: Plugin
  /** For a worker's bundle, which shares the app's analysis. */
  workerPlugin(): Plugin
  /** All documents of the app. Call it after `configResolved`. */
  collect(): Promise<InferredDocument[]>
}

const RUNTIME = 'virtual:storeguard-inferred'
const RESOLVED = `\0${RUNTIME}`
/** Long enough for Vite to print its address first. */
const WARM_UP_DELAY = 100
/** Long enough for the first page to have been served. Ctrl+C ends Vite without `buildEnd`. */
const SAVE_DELAY = 5000

/** Guards every store by its own TypeScript types. */
export function createInference({ production }: InferenceOptions = {}): Inference {
  let config: ResolvedConfig
  let server: ViteDevServer | undefined
  let cache: CodeCache | undefined
  let loaded: Inferrer | false | undefined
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

  function inferrer(): Inferrer | false {
    if (loaded !== undefined) return loaded
    cache = new CodeCache(`${config.cacheDir}/storeguard/typescript.bytecode`)
    const compiler = loadCompiler(config.root, cache)
    setTimeout(() => cache?.save(), SAVE_DELAY).unref()
    if (typeof compiler === 'string') warn(compiler)
    return (loaded = typeof compiler !== 'string' && new Inferrer(compiler, config.root, warn))
  }

  /** Brings the runtime module up to date, in the page too. */
  function publish({ analysis, inputs }: Inferrer): void {
    if (analysis === published.analysis) return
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
      // The compiler can do its work while the developer is on the way to the browser.
      started.httpServer?.once('listening', () => {
        const warmUp = setTimeout(() => {
          const current = inferrer()
          if (current) publish(current)
        }, WARM_UP_DELAY)
        started.httpServer!.once('close', () => clearTimeout(warmUp))
      })
    },
    resolveId: (id) => (id.startsWith(RUNTIME) ? `\0${id}` : undefined),

    load(id) {
      const current = id.startsWith(RESOLVED) && inferrer()
      if (!current) return undefined
      publish(current)
      if (!server) for (const file of current.inputs) this.addWatchFile(file)
      const mode = { precompiled: isPrecompiled(), live: Boolean(server) }
      const code = runtimeModule(published.payload, published.version, mode)
      // Without a map of its own, Vite would make one for every word of the payload.
      return { code, map: { mappings: '' } }
    },

    transform(code, id) {
      if (!code.includes('defineStore')) return undefined
      const [file = '', query = ''] = id.split('?')
      const isPart = /(^|&)(vue|raw|url|worker|sharedworker)(&|=|$)/.test(query)
      if (isPart || !mayHaveTypes(file) || isInstalled(file) || !existsSync(file)) return undefined
      const current = inferrer()
      const found = current ? current.callsIn(file, code) : []
      if (!current || !found.length) return undefined

      if (!current.analysis.keys.has(file) && !lateIds.has(file)) {
        if (isPrecompiled()) {
          warn(
            `The stores in ${file} are not guarded by their types: a precompiled build knows only the files of the tsconfig. Add this one to its "include", or its project to "references".`,
          )
          return undefined
        }
        lateIds.set(file, `${RUNTIME}-${lateIds.size + 1}`)
        current.add(file)
      }
      publish(current)
      const keys = current.analysis.keys.get(file)
      const calls = found.flatMap((call) => {
        const key = keys?.get(call.name)
        return key ? [{ ...call, key }] : []
      })
      if (!calls.length) return undefined
      const text = linkStores(code, calls, lateIds.get(file) ?? RUNTIME)
      return { code: text.toString(), map: text.generateMap({ hires: 'boundary', source: file }) }
    },

    // A watching build hears only of files that it has read, and not of new ones.
    buildStart() {
      if (loaded && !server && this.meta.watchMode) loaded.rescan()
    },
    buildEnd: () => cache?.save(),

    watchChange(id, { event }) {
      if (loaded && loaded.changed(normalizePath(id), event) && server) publish(loaded)
    },
  }

  async function collect(): Promise<InferredDocument[]> {
    const current = inferrer()
    return current ? current.analysis.documents : []
  }

  function workerPlugin(): Plugin {
    const { name, enforce, apply, resolveId, load, transform } = plugin
    return { name, enforce, apply, resolveId, load, transform }
  }

  return { plugin, workerPlugin, collect }
}
