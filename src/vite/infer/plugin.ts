import { existsSync } from 'node:fs'
import { normalizePath, type Environment, type Plugin } from 'vite'
import { contractKey, isInstalled, mayHaveTypes } from '../../infer/files.js'
import { InferenceSession } from '../../infer/session.js'
import type { InferredDocument } from '../../infer/types/definitions.js'
import { DIST } from '../own-package.js'
import type { PluginState } from '../state.js'
import { linkStores } from './link-stores.js'
import { TypesPublisher } from './publisher.js'
import { RUNTIME_ID, runtimeModule } from './runtime-module.js'

export interface Inference {
  plugin: Plugin
  /** For a worker's bundle, which shares the app's analysis. */
  workerPlugin(): Plugin
  /** The documents that a `'precompile'` build generates validators for. */
  collect(): Promise<InferredDocument[]>
}

/** Guards every store by its own TypeScript types. */
export function createInference(state: PluginState): Inference {
  let ofBuild: TypesPublisher | undefined
  /** A restarting dev server begins before the old one has closed, and both have this plugin. */
  const ofServer = new WeakMap<Environment, TypesPublisher>()
  const warn = (message: string): void => state.warn(message)

  function createSession(): InferenceSession {
    const { root } = state
    const { command } = state.config
    const entry = `${DIST}/inferrer.js`
    return new InferenceSession({ root, entry, production: command === 'build', warn })
  }

  function publisherOf(environment?: Environment): TypesPublisher {
    const serving = environment && ofServer.get(environment)
    if (serving) return serving
    ofBuild ??= new TypesPublisher(createSession())
    return ofBuild
  }

  /** Makes sure that the file's stores will have types, and gives the id of the module with them. */
  async function runtimeFor(file: string, environment: Environment): Promise<string | undefined> {
    const publisher = publisherOf(environment)
    const { session, lateIds } = publisher
    if (state.isServing && isBrowser(environment)) {
      if (session.require(file)) void publisher.current()
      return RUNTIME_ID
    }
    const { storeFiles } = await session.current()
    if (!storeFiles.includes(file) && state.production === 'precompile') {
      if (!session.hasFailed) {
        warn(
          `The stores in ${file} are not guarded by their types: a precompiled build knows only the files of the tsconfig. Add this one to its "include", or its project to "references".`,
        )
      }
      return undefined
    }
    // The runtime module may have run already, so a late store imports it under a new id.
    if (session.require(file)) lateIds.set(file, `${RUNTIME_ID}-${lateIds.size + 1}`)
    await publisher.current()
    return lateIds.get(file) ?? RUNTIME_ID
  }

  const plugin: Plugin = {
    name: 'storeguard:infer',
    enforce: 'pre',
    configureServer(server) {
      const publisher = new TypesPublisher(createSession(), server)
      for (const environment of Object.values(server.environments))
        ofServer.set(environment, publisher)
      // The compiler works while Vite starts and the browser opens.
      if (server.httpServer && state.isServing) void publisher.current()
    },
    resolveId: (id) => (id.startsWith(RUNTIME_ID) ? `\0${id}` : undefined),

    async load(id) {
      if (!id.startsWith(`\0${RUNTIME_ID}`)) return undefined
      const publisher = publisherOf(this.environment)
      const { json, version } = await publisher.current()
      const live = Boolean(publisher.server)
      if (!live) for (const file of publisher.session.latest?.inputs ?? []) this.addWatchFile(file)
      const precompiled = state.production === 'precompile'
      const shipped = precompiled ? JSON.stringify({ ...JSON.parse(json), documents: [] }) : json
      // Without a map of its own, Vite would make one for every word of the types.
      const map = { mappings: '' } as const
      return { code: runtimeModule({ json: shipped, version, precompiled, live }), map }
    },

    async transform(code, id) {
      const file = code.includes('defineStore') && state.production !== 'strip' && sourceFileOf(id)
      if (!file) return undefined
      const { session, server } = publisherOf(this.environment)
      const found = await session.findStores(file, code)
      const runtimeId = found.length > 0 && (await runtimeFor(file, this.environment))
      if (!runtimeId) return undefined

      const stores = found
        .map((store) => ({ ...store, key: contractKey(state.root, file, store.name) }))
        .filter(({ key }) => server || session.latest?.guardedKeys.includes(key))
      if (!stores.length) return undefined
      const text = linkStores(code, stores, runtimeId)
      return { code: text.toString(), map: text.generateMap({ hires: 'boundary', source: file }) }
    },

    buildStart() {
      // A watching build hears only of files that it has read, and not of new ones.
      if (state.config.command === 'build' && this.meta.watchMode) ofBuild?.session.rescan()
    },
    async buildEnd() {
      const serving = ofServer.get(this.environment)
      if (serving) await serving.session.close()
      else if (!this.meta.watchMode) await ofBuild?.session.rest()
    },
    closeWatcher: () => ofBuild?.session.rest(),

    watchChange(id, { event }) {
      ofServer.get(this.environment)?.changed(normalizePath(id), event)
    },
  }

  async function collect(): Promise<InferredDocument[]> {
    const { json } = await publisherOf().session.current()
    return JSON.parse(json).documents
  }

  function workerPlugin(): Plugin {
    const { name, enforce, resolveId, load, transform } = plugin
    return { name, enforce, resolveId, load, transform }
  }

  return { plugin, workerPlugin, collect }
}

/** A browser can be sent its types later. A server's request, a test or a build has to wait for them. */
function isBrowser({ config }: Environment): boolean {
  return config.consumer === 'client' && !config.dev.moduleRunnerTransform
}

/** The app's file behind a module's id, if the module is that file's own code. */
function sourceFileOf(id: string): string | undefined {
  const [file = '', query = ''] = id.split('?')
  const isDerived = /(^|&)(vue|raw|url|worker|sharedworker)(&|=|$)/.test(query)
  return !isDerived && mayHaveTypes(file) && !isInstalled(file) && existsSync(file)
    ? file
    : undefined
}
