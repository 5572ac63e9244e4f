import type { DevEnvironment, ViteDevServer } from 'vite'
import { RESOLVED_SETUP_ID } from './module.js'

async function reloadIn(environment: DevEnvironment): Promise<void> {
  const module = environment.moduleGraph.getModuleById(RESOLVED_SETUP_ID)
  if (!module) return
  environment.moduleGraph.invalidateModule(module)
  await environment.reloadModule(module)
}

/** Generates the set-up module anew and runs it again, in the page and on the server. */
export async function reloadSetup(server: ViteDevServer): Promise<void> {
  await Promise.all(Object.values(server.environments).map(reloadIn))
  dropFromNuxtCache(server, RESOLVED_SETUP_ID)
}

/** Nuxt renders from a cache of its own, which it clears by what the watcher reports. */
export function dropFromNuxtCache({ config, watcher }: ViteDevServer, id: string): void {
  if (config.plugins.some(({ name }) => name === 'nuxt:vite-node-server'))
    watcher.emit('all', 'change', id)
}
