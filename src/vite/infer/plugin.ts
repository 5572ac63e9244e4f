// Puts taps into the app's code, and gets the inferred types to them. There are two ways for that:
// - A page of a dev server is sent its types later, by `publisher.ts`.
// - All other code waits, by importing a module that has the types of the whole app: a test, a
//   server's request, a build, and a page's modules that use Storeguard themselves.
import { existsSync } from 'node:fs'
import { normalizePath, type Environment, type Plugin } from 'vite'
import { hashOf, isInstalled, readText, realPath, relativePath } from '../../infer/files.js'
import { createPlaceFinder, type PlaceFinder, type Places } from '../../infer/places/find.js'
import { isStrictPlace } from '../../infer/places/replies.js'
import type { InferrerOptions } from '../../infer/process/messages.js'
import { WAIT_PATH, type FileTypes, type TypesUpdate } from '../../inferred/messages.js'
import { findTemplateTags } from '../../syntax/template-tags.js'
import { appError } from '../messages.js'
import type { Strictness } from '../options.js'
import { DIST } from '../own-package.js'
import { isAppScript, isScript, TYPES_ID, withImports } from '../scripts.js'
import { hasScriptTag } from '../serve/client.js'
import { IMPORTS_STOREGUARD } from '../setup/imports.js'
import { SETUP_ID, type SetupStep } from '../setup/module.js'
import { ignoredFieldsIn } from '../ignore/ignore-file.js'
import type { PluginState } from '../state.js'
import { addTaps, templateTap } from './edit.js'
import { KEEP_TYPES, TAPS_ID, tapsModule, typesModule } from './modules.js'
import { TypesPublisher } from './publisher.js'

const DEFAULT_TIMEOUT_SECONDS = 60

export interface Inference {
  plugins: Plugin[]
  /** For a worker's bundle, which shares the app's types. */
  workerPlugins(): Plugin[]
  /** Starts the taps of a page before any of its code runs. */
  setupStep: SetupStep
  /** The documents that a `'precompile'` build generates validators for. */
  collect(): Promise<{ uri: string; document: object }[]>
}

/** What follows from Vite's config. */
interface Project {
  options: InferrerOptions
  findPlaces: PlaceFinder
  /** As in the ids of its taps. */
  app: string
}

export function createInference(state: PluginState): Inference {
  const infersTypes = Boolean(
    state.settings.infer ||
    state.settings.replies ||
    state.settings.requests ||
    state.settings.props,
  )
  let knownProject: Project | undefined
  let knownPublisher: TypesPublisher | undefined
  /** The version of the types of the tsconfigs' files, when they were first asked for. */
  let listedVersion: number | undefined
  /** The files that no tsconfig lists, such as tests. They are read when they are first loaded. */
  const unlisted = new Set<string>()

  const project = (): Project => (knownProject ??= projectOf(state))

  /** All environments and dev servers share one, and so one compiler. */
  function publisher(): TypesPublisher {
    const seconds = Number(process.env.STOREGUARD_TYPES_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS
    const options = { inferrer: project().options, entry: `${DIST}/inferrer.js` }
    return (knownPublisher ??= new TypesPublisher(state, { ...options, timeoutMs: seconds * 1000 }))
  }

  function isPage({ config }: Environment): boolean {
    const isBrowser = config.consumer === 'client' && !config.dev.moduleRunnerTransform
    return state.isServing && isBrowser && !state.isBundledDev
  }

  /** Taps that report only what came from outside need origins, which a server does not keep. */
  function hasAllTaps(environment: Environment): boolean {
    return Boolean(state.settings.replies) && (isPage(environment) || state.isVitest)
  }

  /** An advisory check runs only in a page. */
  function requestsIn(environment: Environment): Strictness {
    const strictness = state.strictnessOf('requests')
    return (strictness === true || isPage(environment)) && strictness
  }

  /** A server's render is not checked, since the page gives its components the same props again. */
  function propsIn(environment: Environment): Strictness {
    return (isPage(environment) || state.isVitest) && state.strictnessOf('props')
  }

  /** A test or a build must not pass for want of types. Where no compiler can run, it has been told. */
  async function readAll(environment?: Environment): Promise<TypesUpdate> {
    const isPatient = !environment || !isPage(environment)
    const update = await publisher().readAll(state.isVitest ? 'all' : 'strict', { isPatient })
    const { outage } = publisher().session
    if (outage?.hasRun && !state.isServing)
      throw appError(`Types cannot be checked. ${outage.cause}`)
    listedVersion ??= update.version
    return update
  }

  /** The module with the types of the whole app may have run already, so these need one of their own. */
  async function readUnlisted(file: string): Promise<TypesUpdate | undefined> {
    const { session } = publisher()
    await readAll()
    if (!session.typesOf(file)) unlisted.add(file)
    session.want(file)
    await readAll()
    return unlisted.has(file) ? session.updateSince(listedVersion ?? 0) : undefined
  }

  /** A build has taps only where there is a type. */
  async function withTypes(file: string, places: Places): Promise<Places | undefined> {
    const { session } = publisher()
    await readAll()
    if (!session.typesOf(file) && state.production === 'precompile') {
      if (session.outage) return undefined
      state.warn(
        `The stores and replies in ${file} are not guarded by their types: a precompiled build knows only the files of the tsconfig. Add this one to its "include", or its project to "references".`,
      )
      return undefined
    }
    await readUnlisted(file)
    const types: FileTypes | undefined = JSON.parse(session.typesOf(file) ?? 'null') ?? undefined
    const stores = places.stores.filter(({ name }) => types?.stores[name])
    return { ...places, stores, replies: places.replies.filter(({ name }) => types?.replies[name]) }
  }

  const edit: Plugin = {
    name: 'storeguard:infer',
    enforce: 'pre',
    configureServer(server) {
      if (!infersTypes) return undefined
      if (knownPublisher?.isClosed) knownPublisher = listedVersion = undefined
      publisher().addServer(server)
      return () => publisher().addWaitEndpoint(server)
    },
    resolveId: {
      filter: { id: /^virtual:storeguard\/(taps|types)/ },
      handler: (id) => ({ id: `\0${id}`, moduleSideEffects: true }),
    },

    load: {
      filter: { id: /virtual:storeguard\/(taps|types)/ },
      async handler(id) {
        const isLive = state.config.command === 'serve'
        if (id === `\0${TAPS_ID}`) {
          const { base } = this.environment.config
          const waitPath = infersTypes && isPage(this.environment) ? base + WAIT_PATH : undefined
          const kinds = hasAllTaps(this.environment) ? 'all' : 'strict'
          const replies = state.settings.replies ? kinds : undefined
          const requests = requestsIn(this.environment)
          const props = propsIn(this.environment)
          return tapsModule({ app: project().app, isLive, replies, requests, props, waitPath })
        }
        const { session } = publisher()
        // A file is asked for here, and not in `transform`, which a cache may skip.
        const file = fileInId(id)
        const update = await (file ? readUnlisted(file) : readAll(this.environment))
        if (!update) return `import '${TYPES_ID}'`
        if (!isLive)
          for (const input of session.inputs) if (existsSync(input)) this.addWatchFile(input)
        if (state.production === 'precompile') update.documents = []
        // Without a map of its own, Vite would make one for every word of the types.
        return {
          code: typesModule(update, { imports: [file ? TYPES_ID : SETUP_ID] }),
          map: { mappings: '' },
        }
      },
    },

    async transform(code, id) {
      const isLive = state.config.command === 'serve'
      const file = state.production !== 'strip' && (infersTypes || isLive) && sourceFileOf(id)
      const { findPlaces, options, app } = project()
      let places = file ? findPlaces(file, code) : undefined
      if (!file || !places) return undefined
      if (!hasAllTaps(this.environment))
        places = { ...places, replies: places.replies.filter(isStrictPlace) }
      if (!requestsIn(this.environment)) places = { ...places, requests: [] }
      if (!propsIn(this.environment)) places = { ...places, components: [] }
      const hasTypes =
        places.components.length > 0 ||
        places.requests.length > 0 ||
        places.replies.length > 0 ||
        (options.stores && places.lang !== 'js' && places.stores.length > 0)
      if (!isLive) places = hasTypes ? await withTypes(file, places) : undefined
      else if (hasTypes && isPage(this.environment)) publisher().wantForPage(file)
      if (!places) return undefined

      const path = relativePath(options.root, file)
      const text = addTaps(code, places, { app, file: path, infersStores: options.stores })
      if (!text.hasChanged()) return undefined
      const source = id.split('?')[0]
      return { code: text.toString(), map: text.generateMap({ hires: 'boundary', source }) }
    },

    buildStart() {
      // A watching build hears only of files that it has read, and not of new ones.
      if (state.config.command === 'build' && this.meta.watchMode) knownPublisher?.session.rescan()
    },
    async buildEnd() {
      if (state.config.command === 'serve') knownPublisher?.removeServerOf(this.environment)
      else if (!this.meta.watchMode) await knownPublisher?.session.rest()
    },
    closeWatcher: () => knownPublisher?.session.rest(),
    watchChange: (id) => knownPublisher?.changed(normalizePath(id)),
  }

  /** The modules that must have run before a module's own code. */
  function importsFor(code: string, id: string, environment: Environment): string[] {
    const roles = [
      ...code.matchAll(
        /["'`](store|props|template|definition|arguments|reply|call|value)\|(\w+)\|/g,
      ),
    ]
      .filter(([, , app]) => app === project().app)
      .map(([, role]) => role)
    const usesStoreguard = infersTypes && isAppScript(id) && IMPORTS_STOREGUARD.test(code)
    if (isPage(environment)) {
      if (usesStoreguard) return [TYPES_ID]
      // No other file gets an import, since it may be loaded as a worklet or a service worker.
      const isWorker = infersTypes && id.includes('worker_file&type=module')
      const lacksSetup = roles.length > 0 && !hasScriptTag(environment.getTopLevelConfig())
      return isWorker || lacksSetup ? [SETUP_ID] : []
    }
    const file =
      roles.some((role) => role !== 'definition' && role !== 'template') &&
      sourceFileOf(id.split('?')[0] ?? '')
    if (file)
      return [state.config.command === 'build' && !unlisted.has(file) ? TYPES_ID : idForFile(file)]
    return roles.length ? [TAPS_ID] : []
  }

  /** It runs once TypeScript and components have become plain modules. */
  const link: Plugin = {
    name: 'storeguard:link-types',
    enforce: 'post',
    transform: {
      filter: { code: /storeguard/ },
      handler(code, id) {
        if (state.production === 'strip' || !isScript(id) || id.includes(TYPES_ID)) return undefined
        const ids = importsFor(code, id, this.environment)
        const { command, consumer } = this.environment.config
        const hasTypes = ids.some((each) => each.startsWith(TYPES_ID))
        const keep = hasTypes && command === 'build' && consumer === 'server' ? KEEP_TYPES : ''
        return ids.length ? withImports(code + keep, ids) : undefined
      },
    },
  }

  /** Tells the checks of props at which lines a template has its components. */
  const templates: Plugin = {
    name: 'storeguard:template-tags',
    enforce: 'post',
    transform: {
      filter: { id: /\.vue$/ },
      handler(code, id) {
        const file = propsIn(this.environment) && sourceFileOf(id)
        if (!file || id.includes('?')) return undefined
        const { options, app } = project()
        const tags = findTemplateTags(options.root, readText(file) ?? '')
        const template = { id, file: relativePath(options.root, file), tags }
        return tags.length ? { code: code + templateTap(app, template), map: null } : undefined
      },
    },
  }

  return {
    plugins: [edit, templates, link],
    workerPlugins() {
      const { name, enforce, resolveId, load, transform } = edit
      return [{ name, enforce, resolveId, load, transform }, link]
    },
    setupStep: {
      isNeeded: () => state.isServing,
      code: ({ consumer }) => (consumer === 'client' ? `import '${TAPS_ID}'` : ''),
    },
    async collect() {
      const { infer, replies } = state.settings
      const { documents } = infer || replies ? await readAll() : { documents: [] }
      return documents.flatMap(({ key, json }) =>
        json ? { uri: key, document: JSON.parse(json) } : [],
      )
    },
  }
}

/** The path is in hex, so that no other plugin takes it for a file's name or a query. */
function idForFile(file: string): string {
  return `${TYPES_ID}/${Buffer.from(file).toString('hex')}`
}

function fileInId(id: string): string | undefined {
  const [, hex] = id.split(`${TYPES_ID}/`)
  return hex && Buffer.from(hex, 'hex').toString()
}

function projectOf(state: PluginState): Project {
  const { root: given, config, settings } = state
  const requests = state.strictnessOf('requests')
  const root = realPath(given)
  const { infer, replies } = settings
  const { include, exclude = [] } = typeof replies === 'object' ? replies : {}
  const globs = {
    include: include === undefined ? undefined : [include].flat(),
    exclude: [exclude].flat(),
  }
  const production = config.command === 'build'
  const options = {
    root,
    stores: infer,
    replies: replies ? globs : undefined,
    requests: requests ? { ...globs, isStrict: requests === true } : undefined,
    props: state.strictnessOf('props'),
    production,
    ignoredFields: production ? ignoredFieldsIn(given) : undefined,
    cacheFile: production ? undefined : `${config.cacheDir}/storeguard/types`,
  }
  // A build must come out the same in any folder.
  const name = production ? /"name":.*/.exec(readText(`${root}/package.json`) ?? '')?.[0] : root
  const app = hashOf(name ?? '').slice(0, 6)
  return { options, findPlaces: createPlaceFinder(root, options), app }
}

/** The app's file behind a module's id, if the module is that file's own code. */
function sourceFileOf(id: string): string | undefined {
  const [file = '', query = ''] = id.split('?')
  // A component's `<script src>` is a file of its own, though its id has the component's query.
  const isBlock = /(^|&)vue(&|$)/.test(query) && !/(^|&)src\b/.test(query)
  const isDerived = isBlock || /(^|&)(raw|url|worker|sharedworker)(&|=|$)/.test(query)
  const isSource = /\.([cm]?[jt]sx?|vue)$/.test(file) && !isInstalled(file)
  return isSource && !isDerived && existsSync(file) ? realPath(file) : undefined
}
