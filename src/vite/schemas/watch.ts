import type { ErrorPayload, ViteDevServer } from 'vite'
import { messageOf } from '../../schema/schema-error.js'
import { reloadSetup } from '../setup/reload.js'
import type { PluginState } from '../state.js'
import type { FileProblem } from './file-error.js'
import { folderOf } from './find-files.js'
import { SCHEMA_EXTENSION } from './schema-file.js'
import type { SchemaLoader } from './schema-loader.js'
import { SCHEMAS_LOADED_EVENT } from './setup-step.js'

/** An editor empties a file before it writes it, and a checkout changes many at once. */
const SETTLE_MS = 60

interface WatchOptions {
  state: PluginState
  schemas: SchemaLoader
  onChange(): void
}

/** What Vite's error overlay shows. It has room for one position. */
function overlayError(problems: FileProblem[]): ErrorPayload | undefined {
  const [first] = problems
  if (!first) return undefined
  const message = problems.map((problem) => problem.message).join('\n')
  const loc = first.position && { file: first.path, ...first.position }
  return { type: 'error', err: { message, stack: '', plugin: 'storeguard', id: first.path, loc } }
}

/** Vite watches only its root. */
function watchOutsideRoot({ watcher }: ViteDevServer, { state, schemas }: WatchOptions): void {
  const { root } = state.config
  const folders = state.settings.schemas
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => folderOf(pattern, state.root))
  const isInRoot = (path: string): boolean => `${path}/`.startsWith(`${root}/`)
  // Watching a folder above the root would take in the whole workspace.
  const isAboveRoot = (path: string): boolean => root.startsWith(`${path}/`)
  const paths = [...folders, ...schemas.current.files.keys()]
  watcher.add(paths.filter((path) => !isInRoot(path) && !isAboveRoot(path)))
}

/**
 * Makes an edited, added or removed schema file take effect, and shows a broken one in the page.
 */
export function watchSchemas(server: ViteDevServer, options: WatchOptions): void {
  const { state, schemas, onChange } = options
  let timer: NodeJS.Timeout | undefined
  // A framework may run two servers on one plugin, so each remembers what it has served.
  let served = schemas.current

  async function update(): Promise<void> {
    if (schemas.refresh() === served) return
    served = schemas.current
    watchOutsideRoot(server, options)
    onChange()
    await reloadSetup(server)
  }

  watchOutsideRoot(server, options)
  server.watcher.on('all', (_event, path) => {
    if (!SCHEMA_EXTENSION.test(path)) return
    // Vitest runs its tests again as soon as it hears of the change.
    if (state.isVitest) schemas.refresh()
    clearTimeout(timer)
    timer = setTimeout(() => {
      update().catch((error: unknown) => state.warn(messageOf(error)))
    }, SETTLE_MS).unref()
  })
  // Each hot update closes Vite's overlay, so the error is sent after the page has loaded the
  // files.
  server.environments.client.hot.on(SCHEMAS_LOADED_EVENT, (_data, client) => {
    const error = overlayError(schemas.current.problems)
    if (error) client.send(error)
  })
}
