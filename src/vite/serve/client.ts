import type { Plugin } from 'vite'
import { isInstalled } from '../own-package.js'
import { SETUP_ID, type SetupStep } from '../setup/module.js'
import type { PluginState } from '../state.js'
import { createPrinter } from './terminal.js'

/** A module apart from the set-up, which runs again on each hot update, while this must run once. */
const CLIENT_ID = 'virtual:storeguard/client'
const VIOLATION_EVENT = 'storeguard:violation'

const MOUNT_OVERLAY = `if (typeof document !== 'undefined') {
  import('storeguard/devtools').then((devtools) => devtools.mountOverlay())
}`

function clientCode({ config: { root, base }, settings }: PluginState): string {
  return `import 'storeguard'
globalThis.__STOREGUARD_DEV__ = ${JSON.stringify({ root, base })}
globalThis.__STOREGUARD__?.onViolation(({ message, stack }) => {
  import.meta.hot?.send('${VIOLATION_EVENT}', { message, stack })
})
${settings.overlay && isInstalled('vue', root) ? MOUNT_OVERLAY : ''}`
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
    load: { filter: { id: /virtual:storeguard\/client$/ }, handler: () => clientCode(state) },
    transformIndexHtml() {
      if (!state.isServing) return []
      const src = `${state.config.base}@id/__x00__${SETUP_ID}`
      return [{ tag: 'script', attrs: { type: 'module', src }, injectTo: 'head-prepend' }]
    },
    configureServer({ environments: { client } }) {
      client.hot.on(VIOLATION_EVENT, createPrinter(client))
    },
  }
}
