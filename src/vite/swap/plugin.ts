import type { Plugin } from 'vite'
import { DIST, entryFile, isEntry, isOwnFile } from '../own-package.js'
import type { PluginState } from '../state.js'

/**
 * Swaps whole modules of ours in a production build: each entry for its stand-in under `'strip'`,
 * and the resolver that compiles types for one that looks them up under `'precompile'`.
 */
export function swapPlugin(state: PluginState): Plugin {
  function replacementFor(id: string, importer: string): string | undefined {
    const { production } = state
    if (production === 'keep') return undefined
    // An entry resolves to a file even where it stays the same. A server build would otherwise
    // leave the package external, and nothing inside it would be swapped.
    if (isEntry(id)) return entryFile(id, { stripped: production === 'strip' })
    const isOurResolver = id === '#resolver' && isOwnFile(importer)
    return isOurResolver && production === 'precompile' ? `${DIST}/precompiled.js` : undefined
  }

  return {
    name: 'storeguard:swap',
    apply: 'build',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^(storeguard(\/\w+)?|#resolver)$/ },
      handler(id, importer = '') {
        const replacement = replacementFor(id, importer)
        return replacement && { id: replacement, moduleSideEffects: false }
      },
    },
  }
}
