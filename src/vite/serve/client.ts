import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { HtmlTagDescriptor, Plugin, ResolvedConfig } from 'vite'
import { canUse } from '../peers.js'
import { SETUP_ID, type SetupStep } from '../setup/module.js'
import { isBundledDev, type PluginState } from '../state.js'
import { printPageViolations, VIOLATION_EVENT } from './terminal.js'

/** A module apart from the set-up, which runs again on each hot update, while this must run once. */
const CLIENT_ID = 'virtual:storeguard/client'

const MOUNT_OVERLAY = `if (typeof document !== 'undefined') {
  import('storeguard/devtools').then((devtools) => devtools.mountOverlay())
}`

/**
 * `__STOREGUARD_DEV__` tells the panel where to ask for the editor. Where a backend serves the page,
 * Vite is at another origin. The terminal is sent no echo, which has a `cause`, and nothing that Vue
 * has warned of or a Nuxt server has printed there already.
 */
function clientCode({ root, base }: ResolvedConfig, state: PluginState): string {
  const { settings } = state
  const projectRoot = state.root === root ? undefined : state.root
  return `import 'storeguard'
const viteOrigin = new URL(import.meta.url).origin
globalThis.__STOREGUARD_DEV__ = {
  root: ${JSON.stringify(root)},
  projectRoot: ${JSON.stringify(projectRoot)},
  base: (viteOrigin === globalThis.location?.origin ? '' : viteOrigin) + ${JSON.stringify(base)},
}
globalThis.__STOREGUARD__?.onViolation((violation) => {
  const { message, origin, declaredAt, stack, cause, warnedByVue } = violation
  if (cause || warnedByVue || globalThis[Symbol.for('storeguard.isKnownToServer')]?.(violation)) return
  import.meta.hot?.send('${VIOLATION_EVENT}', { message, origin, declaredAt, stack })
})
${settings.overlay && canUse('vue', root) ? MOUNT_OVERLAY : ''}`
}

/** Whether the page gets the set-up from a script tag, which `clientPlugin` puts before the app's. */
export function hasScriptTag(config: ResolvedConfig): boolean {
  const servesHtml = config.appType !== 'custom' && !isBundledDev(config)
  return servesHtml && existsSync(join(config.root, 'index.html'))
}

/** Loads the client module in the page and its workers, also where Vite serves no HTML. */
export function loadClientStep(state: PluginState): SetupStep {
  return {
    isNeeded: () => state.isServing,
    code: ({ consumer }) => (consumer === 'client' ? `import '${CLIENT_ID}'` : ''),
  }
}

/** The page's side while serving: the overlay, and violations on their way to the terminal. */
export function clientPlugin(state: PluginState): Plugin {
  return {
    name: 'storeguard:client',
    apply: 'serve',
    enforce: 'pre',
    resolveId: { filter: { id: /^virtual:storeguard\/client$/ }, handler: () => `\0${CLIENT_ID}` },
    load: {
      filter: { id: /virtual:storeguard\/client$/ },
      handler() {
        // Not `state.config`: Nuxt runs a second Vite for its server, with the same plugins.
        return clientCode(this.environment.getTopLevelConfig(), state)
      },
    },
    transformIndexHtml(): HtmlTagDescriptor[] {
      // In a bundle the set-up has no URL. The modules that use Storeguard import it all the same.
      if (!state.isServing || state.isBundledDev) return []
      const src = `${state.config.base}@id/__x00__${SETUP_ID}`
      return [{ tag: 'script', attrs: { type: 'module', src }, injectTo: 'head-prepend' }]
    },
    configureServer(server) {
      printPageViolations(server.environments.client, state.root)
      if (state.isServing && state.isBundledDev) {
        state.warn(
          'Under experimental.bundledDev, guards work but reports point into the bundle, and an edited type or schema needs a restart. Turn it off to have both.',
        )
      }
    },
  }
}
