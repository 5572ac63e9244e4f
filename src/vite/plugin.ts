import type { Plugin } from 'vite'
import { oneCopy } from './one-copy.js'
import { readOptions, type StoreguardOptions } from './options.js'
import { Project } from './project.js'
import { clientPlugin } from './serve/client.js'
import { watchPlugin } from './serve/watch.js'
import { setupPlugins } from './setup.js'

/**
 * Loads schema files into `_t`, writes their types, shows violations while serving, and strips or
 * precompiles the guards in a production build.
 *
 * @example
 * export default defineConfig({ plugins: [vue(), storeguard({ schemas: ['openapi.yaml'] })] })
 */
export function storeguard(options: StoreguardOptions = {}): Plugin[] {
  const project = new Project(readOptions(options))
  const main: Plugin = {
    name: 'storeguard',
    enforce: 'pre',
    config: oneCopy,
    configResolved(config) {
      project.config = config
    },
    buildStart() {
      project.refresh()
    },
  }
  return [main, ...setupPlugins(project), watchPlugin(project, () => {}), clientPlugin(project)]
}
