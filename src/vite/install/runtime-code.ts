import { SETUP_ID } from '../setup/module.js'

export const INSTALL_ID = 'virtual:storeguard/install'

/**
 * Each export takes the function of its name, and gives one that also installs the guard.
 *
 * `pinia._p` is Pinia's list of plugins. `pinia.use()` would hold ours back until an app installs
 * the Pinia, which in most unit tests never happens; @pinia/testing writes to the list for the same
 * reason. Its `plugins` option puts ours where the user's would be, inside the spies.
 */
export const INSTALL_CODE = `import '${SETUP_ID}'
import { guardPlugin } from 'storeguard/pinia'

const guard = guardPlugin()
const isGuardPlugin = (plugin) => Symbol.for('storeguard.plugin') in plugin

function guardUnlessAppDoes(context) {
  if (!context.pinia._p.some(isGuardPlugin)) guard(context)
}

export const createPinia = (create) => (...args) => {
  const pinia = create(...args)
  const plugins = pinia?._p
  if (Array.isArray(plugins) && !plugins.includes(guardUnlessAppDoes)) plugins.push(guardUnlessAppDoes)
  return pinia
}

export const createTestingPinia = (create) => (options = {}) =>
  create({ ...options, plugins: [guardUnlessAppDoes, ...(options.plugins ?? [])] })`
