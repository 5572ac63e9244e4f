import type { Plugin, PluginOption } from 'vite'

const HMR_PLUGIN = 'pinia:auto-hmr-registration'
const ADDED_LINE = `import { acceptHMRUpdate } from 'pinia'\n`
const ADDED_END = /acceptHMRUpdate\([^\n]+, import\.meta\.hot\)\)\n\}$/

const moveAddedLine: Plugin = {
  name: 'storeguard:store-lines',
  transform(code) {
    if (!code.startsWith(ADDED_LINE) || !ADDED_END.test(code)) return undefined
    return { code: `${code.slice(ADDED_LINE.length)}\n${ADDED_LINE}`, map: null }
  },
}

/**
 * While serving, @pinia/nuxt puts an import above each store and gives no source map for it, so every
 * report would point one line too low. The next plugin moves that import to the end of the file.
 */
export function keepStoreLines(plugins: PluginOption[]): PluginOption[] {
  return plugins.flatMap((plugin) =>
    plugin && 'name' in plugin && plugin.name === HMR_PLUGIN ? [plugin, moveAddedLine] : [plugin],
  )
}
