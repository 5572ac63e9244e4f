import type { Plugin } from 'vite'
import { DIST, isOwnFile } from '../own-package.js'
import { isAppScript, withImports } from '../scripts.js'
import type { PluginState } from '../state.js'

/** Takes the place of the bridge to the panel, and calls the real one if that has been loaded. */
const PLACEHOLDER_ID = 'virtual:storeguard/bridge-placeholder'
/** Loads the real bridge, and hands it to the placeholder. */
const LOADER_ID = 'virtual:storeguard/bridge'

const MODULES: Record<string, string> = {
  [`\0${PLACEHOLDER_ID}`]: `export const loaded = {}
export function announce(context, visible) {
  if (loaded.announce) loaded.announce(context, visible)
  else if (visible && import.meta.env.PROD && typeof document !== 'undefined') {
    console.warn('[storeguard] This build has no bridge to the panel. Write devtools: true in the call itself.')
  }
}`,
  [`\0${LOADER_ID}`]: `import { announce } from ${JSON.stringify(`${DIST}/bridge.js`)}
import { loaded } from '${PLACEHOLDER_ID}'
loaded.announce = announce`,
}

/** A `devtools` property, unless its value is plainly false in production. */
const ASKS_FOR_DEVTOOLS = /\bdevtools["']?\s*([,}]|:(?!\s*(false|import\.meta\.env\.DEV)\s*[,}]))/
const TAKES_GUARD_OPTIONS = /\b(createGuard|configure)\b/

/**
 * Leaves the bridge to the panel out of a precompiled build, unless the app sets the `devtools`
 * option. The core is resolved before all of the app has been seen, so it gets a placeholder, which
 * the module that sets the option fills.
 */
export function bridgePlugins(state: PluginState): Plugin[] {
  const placeholder: Plugin = {
    name: 'storeguard:bridge-placeholder',
    apply: 'build',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^(#bridge|virtual:storeguard\/bridge(-placeholder)?)$/ },
      handler(id, importer = '') {
        if (state.production !== 'precompile') return undefined
        if (id === LOADER_ID) return { id: `\0${id}`, moduleSideEffects: true }
        const isForUs = id === PLACEHOLDER_ID || isOwnFile(importer)
        return isForUs ? { id: `\0${PLACEHOLDER_ID}`, moduleSideEffects: false } : undefined
      },
    },
    load: { filter: { id: /virtual:storeguard\/bridge/ }, handler: (id) => MODULES[id] },
  }
  const loader: Plugin = {
    name: 'storeguard:bridge',
    apply: 'build',
    enforce: 'post',
    transform: {
      filter: { code: 'devtools' },
      handler(code, id) {
        if (state.production !== 'precompile' || !isAppScript(id)) return undefined
        const isWanted = ASKS_FOR_DEVTOOLS.test(code) && TAKES_GUARD_OPTIONS.test(code)
        return isWanted ? withImports(code, [LOADER_ID]) : undefined
      },
    },
  }
  return [placeholder, loader]
}
