import type { DevEnvironment, ErrorPayload, Plugin, ViteDevServer } from 'vite'
import { messageOf } from '../../schema/schema-error.js'
import type { Project } from '../project.js'
import { folderOf } from '../schemas/find-files.js'
import { SCHEMA_EXTENSION } from '../schemas/schema-file.js'
import type { Problem } from '../schemas/schema-set.js'
import { LOADED_EVENT, SETUP } from '../setup.js'

/** An editor empties a file before it writes it, and a checkout changes many at once. */
const SETTLE_MS = 60

function toPayload(problems: Problem[]): ErrorPayload {
  const { path, position } = problems[0]!
  const message = problems.map((problem) => problem.message).join('\n')
  const loc = position && { file: path, ...position }
  return { type: 'error', err: { message, stack: '', plugin: 'storeguard', id: path, loc } }
}

async function reloadSetup(environment: DevEnvironment): Promise<void> {
  const module = environment.moduleGraph.getModuleById(`\0${SETUP}`)
  if (!module) return
  environment.moduleGraph.invalidateModule(module)
  await environment.reloadModule(module)
}

function watchOutsideRoot({ watcher }: ViteDevServer, project: Project): void {
  const { root } = project.config
  const folders = project.settings.schemas
    .filter((pattern) => pattern[0] !== '!')
    .map((pattern) => folderOf(pattern, root))
  const paths = [...folders, ...project.schemas.files.keys()]
  // Watching a folder above the root would take in the whole workspace.
  const isApart = (path: string): boolean =>
    !`${path}/`.startsWith(`${root}/`) && !root.startsWith(`${path}/`)
  watcher.add(paths.filter(isApart))
}

/** A framework may run two servers on one plugin, so each keeps its own state. */
function follow(server: ViteDevServer, project: Project, onChange: () => void): void {
  let timer: NodeJS.Timeout | undefined
  let served = project.schemas

  async function update(): Promise<void> {
    project.refresh()
    if (project.schemas === served) return
    served = project.schemas
    watchOutsideRoot(server, project)
    onChange()
    await Promise.all(Object.values(server.environments).map(reloadSetup))
    // Nuxt renders from a cache of its own, which it clears by what the watcher reports.
    if (server.config.plugins.some(({ name }) => name === 'nuxt:vite-node-server')) {
      server.watcher.emit('all', 'change', `\0${SETUP}`)
    }
  }

  watchOutsideRoot(server, project)
  server.watcher.on('all', (_event, path) => {
    if (!SCHEMA_EXTENSION.test(path)) return
    // Vitest runs its tests again as soon as it hears of the change.
    if (project.isVitest) project.refresh()
    clearTimeout(timer)
    timer = setTimeout(() => {
      update().catch((error: unknown) => project.warn(messageOf(error)))
    }, SETTLE_MS).unref()
  })
  // Each hot update closes Vite's overlay, so the page asks again once it has loaded the files.
  server.environments.client.hot.on(LOADED_EVENT, (_data, client) => {
    const { problems } = project.schemas
    if (problems.length) client.send(toPayload(problems))
  })
}

/** Makes an edited, added or removed schema file take effect, and shows a broken one in the page. */
export function watchPlugin(project: Project, onChange: () => void): Plugin {
  return {
    name: 'storeguard:watch',
    apply: 'serve',
    configureServer(server) {
      if (project.settings.schemas.length) follow(server, project, onChange)
    },
  }
}
