import type { Plugin } from 'vite'
import { isInstalled } from '../own-package.js'
import type { Project } from '../project.js'
import { CLIENT, SETUP } from '../setup.js'
import { createPrinter } from './terminal.js'

const VIOLATION_EVENT = 'storeguard:violation'

const MOUNT_OVERLAY = `if (typeof document !== 'undefined') {
  import('storeguard/devtools').then((devtools) => devtools.mountOverlay())
}`

function clientCode({ config: { root, base }, settings }: Project): string {
  return `import 'storeguard'
globalThis.__STOREGUARD_DEV__ = ${JSON.stringify({ root, base })}
globalThis.__STOREGUARD__?.onViolation(({ message, stack }) => {
  import.meta.hot?.send('${VIOLATION_EVENT}', { message, stack })
})
${settings.overlay && isInstalled('vue', root) ? MOUNT_OVERLAY : ''}`
}

/** The page's side while serving: the overlay, and violations on their way to the terminal. */
export function clientPlugin(project: Project): Plugin {
  return {
    name: 'storeguard:client',
    apply: 'serve',
    enforce: 'pre',
    resolveId: { filter: { id: /^virtual:storeguard\/client$/ }, handler: () => `\0${CLIENT}` },
    load: { filter: { id: /virtual:storeguard\/client$/ }, handler: () => clientCode(project) },
    transformIndexHtml() {
      if (!project.isServing) return []
      const src = `${project.config.base}@id/__x00__${SETUP}`
      return [{ tag: 'script', attrs: { type: 'module', src }, injectTo: 'head-prepend' }]
    },
    configureServer({ environments: { client } }) {
      client.hot.on(VIOLATION_EVENT, createPrinter(client))
    },
  }
}
