import type { Plugin } from 'vite'
import { isAppScript, isScript, withImports } from '../scripts.js'
import { SETUP_ID, type SetupStep } from './module.js'

export const IMPORTS_STOREGUARD =
  /\b(from|import)\s*\(?\s*["'`]storeguard(\/(?!vite|nuxt)\w+)?["'`]/
/** Names that an auto-importer may yet turn into an import of ours. */
const USES_OUR_NAMES =
  /\b(_t|guardPlugin|createGuardedPinia|definePort|is|check|standard|fromType)[.(]/
const AUTO_IMPORTER = /auto-import|unimport|imports-transform/

/**
 * In a build, this runs after every auto-importer and sees the imports that they add. The dev server
 * has rewritten imports by that time, so there it runs earlier and goes by the names in the code.
 */
function importPlugin(steps: SetupStep[], command: 'serve' | 'build'): Plugin {
  const name = `storeguard:import-setup:${command}`
  let autoImporterFollows = false
  return {
    name,
    apply: command,
    enforce: 'post',
    configResolved({ plugins }) {
      const later = plugins.slice(plugins.findIndex((plugin) => plugin.name === name))
      autoImporterFollows =
        command === 'serve' && later.some((plugin) => AUTO_IMPORTER.test(plugin.name))
    },
    transform: {
      order: command === 'build' ? 'post' : null,
      handler(code, id) {
        if (!isScript(id)) return undefined
        const usesStoreguard =
          IMPORTS_STOREGUARD.test(code) ||
          (autoImporterFollows && isAppScript(id) && USES_OUR_NAMES.test(code))
        const needsSetup = usesStoreguard && steps.some((step) => step.isNeeded())
        return needsSetup ? withImports(code, [SETUP_ID]) : undefined
      },
    },
  }
}

/** Makes the set-up module run before any code that can reach `_t`, whatever the app's entry is. */
export function setupImportPlugins(steps: SetupStep[]): Plugin[] {
  return [importPlugin(steps, 'serve'), importPlugin(steps, 'build')]
}
