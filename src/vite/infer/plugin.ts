import { existsSync } from 'node:fs'
import { normalizePath, type Environment, type Plugin } from 'vite'
import { contractKey, isInstalled, mayHaveTypes } from '../../infer/files.js'
import type { InferrerOptions } from '../../infer/process/messages.js'
import { InferenceSession } from '../../infer/session.js'
import type { InferredDocument } from '../../infer/types/definitions.js'
import { DIST } from '../own-package.js'
import type { PluginState } from '../state.js'
import { linkCode } from './link-code.js'
import { TypesPublisher } from './publisher.js'
import { RUNTIME_ID, runtimeModule } from './runtime-module.js'

export interface Inference {
  plugin: Plugin
  /** For a worker's bundle, which shares the app's analysis. */
  workerPlugin(): Plugin
  /** The documents that a `'precompile'` build generates validators for. */
  collect(): Promise<InferredDocument[]>
}

/** Guards stores and replies by their own TypeScript types. */
export function createInference(state: PluginState): Inference {
  let publisher: TypesPublisher | undefined

  /** All environments and dev servers share one, and so one compiler. */
  function getPublisher(): TypesPublisher {
    if (!publisher) {
      const warn = (message: string): void => state.warn(message)
      const entry = `${DIST}/inferrer.js`
      const session = new InferenceSession({ inferrer: inferrerOptions(state), entry, warn })
      publisher = new TypesPublisher(session, state.root)
    }
    return publisher
  }

  /** A browser can be sent its types later. A server's request, a test or a build has to wait. */
  function isBrowser({ config }: Environment): boolean {
    return state.isServing && config.consumer === 'client' && !config.dev.moduleRunnerTransform
  }

  /** Makes sure that the file will have types, and gives the id of the module with them. */
  async function runtimeFor(file: string, environment: Environment): Promise<string | undefined> {
    const publisher = getPublisher()
    const { session, lateIds } = publisher
    if (isBrowser(environment)) {
      if (session.require(file)) void publisher.current()
      return RUNTIME_ID
    }
    const { readFiles } = await session.current()
    if (!readFiles.includes(file) && state.production === 'precompile') {
      if (!session.hasFailed) {
        state.warn(
          `The stores and replies in ${file} are not guarded by their types: a precompiled build knows only the files of the tsconfig. Add this one to its "include", or its project to "references".`,
        )
      }
      return undefined
    }
    // The runtime module may have run already, so a late file imports it under a new id.
    if (session.require(file)) lateIds.set(file, `${RUNTIME_ID}-${lateIds.size + 1}`)
    await publisher.current()
    return lateIds.get(file) ?? RUNTIME_ID
  }

  const plugin: Plugin = {
    name: 'storeguard:infer',
    enforce: 'pre',
    configureServer(server) {
      if (publisher?.isClosed) publisher = undefined
      getPublisher().addServer(server)
      if (state.isServing) getPublisher().start({ eagerly: Boolean(server.httpServer) })
    },
    resolveId: (id) => (id.startsWith(RUNTIME_ID) ? `\0${id}` : undefined),

    async load(id) {
      if (!id.startsWith(`\0${RUNTIME_ID}`)) return undefined
      const publisher = getPublisher()
      const saved = isBrowser(this.environment) ? publisher.saved : undefined
      const { json, version } = saved ?? (await publisher.current())
      const live = state.config.command === 'serve'
      if (!live) for (const file of publisher.session.latest?.inputs ?? []) this.addWatchFile(file)
      const precompiled = state.production === 'precompile'
      const code = runtimeModule({
        json: precompiled ? JSON.stringify({ ...JSON.parse(json), documents: [] }) : json,
        version,
        precompiled,
        live,
        replies: Boolean(state.settings.replies),
      })
      // Without a map of its own, Vite would make one for every word of the types.
      return { code, map: { mappings: '' } }
    },

    async transform(code, id) {
      const file = state.production !== 'strip' && sourceFileOf(id)
      if (!file) return undefined
      const { session } = getPublisher()
      const positions = await session.findPositions(file, code)
      if (!positions?.stores.length && !positions?.replies.length) return undefined
      const runtimeId = await runtimeFor(file, this.environment)
      if (!runtimeId) return undefined

      function keyOf(name: string): string | undefined {
        const key = contractKey(state.root, file as string, name)
        // Under a dev server, an edit to another file may yet give it a type.
        const isLive = state.config.command === 'serve'
        return isLive || session.latest?.guardedKeys.includes(key) ? key : undefined
      }
      const text = linkCode(code, positions, { keyOf, runtimeId })
      if (!text.hasChanged()) return undefined
      return { code: text.toString(), map: text.generateMap({ hires: 'boundary', source: file }) }
    },

    buildStart() {
      // A watching build hears only of files that it has read, and not of new ones.
      if (state.config.command === 'build' && this.meta.watchMode) publisher?.session.rescan()
    },
    async buildEnd() {
      if (state.config.command === 'serve') await publisher?.removeServerOf(this.environment)
      else if (!this.meta.watchMode) await publisher?.session.rest()
    },
    closeWatcher: () => publisher?.session.rest(),

    watchChange(id, { event }) {
      publisher?.changed(normalizePath(id), event)
    },
  }

  async function collect(): Promise<InferredDocument[]> {
    const { json } = await getPublisher().session.current()
    return JSON.parse(json).documents
  }

  function workerPlugin(): Plugin {
    const { name, enforce, resolveId, load, transform } = plugin
    return { name, enforce, resolveId, load, transform }
  }

  return { plugin, workerPlugin, collect }
}

function inferrerOptions({ root, config, settings, isServing }: PluginState): InferrerOptions {
  const { infer, replies } = settings
  const { include, exclude = [] } = typeof replies === 'object' ? replies : {}
  const globs = {
    include: include === undefined ? undefined : [include].flat(),
    exclude: [exclude].flat(),
  }
  return {
    root,
    stores: infer,
    replies: replies ? globs : undefined,
    production: config.command === 'build',
    cacheFile: isServing ? `${config.cacheDir}/storeguard/inferred.json` : undefined,
  }
}

/** The app's file behind a module's id, if the module is that file's own code. */
function sourceFileOf(id: string): string | undefined {
  const [file = '', query = ''] = id.split('?')
  const isDerived = /(^|&)(vue|raw|url|worker|sharedworker)(&|=|$)/.test(query)
  return !isDerived && mayHaveTypes(file) && !isInstalled(file) && existsSync(file)
    ? file
    : undefined
}
