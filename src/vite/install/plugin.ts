import MagicString from 'magic-string'
import type { Plugin } from 'vite'
import { calledExport } from '../../syntax/trace-value.js'
import { transformResult, wrapCallee } from '../analysis/edit-code.js'
import { parseModule, type ParsedModule } from '../../syntax/parse-module.js'
import { parserOf, type Node } from '../../syntax/nodes.js'
import { canUse } from '../peers.js'
import { isScript, PINIA_ITSELF } from '../scripts.js'
import type { PluginState } from '../state.js'
import { INSTALL_CODE, INSTALL_ID } from './runtime-code.js'

/** What the edited module calls the runtime. */
const LOCAL_NAME = '__storeguard_install'

/** Which of Pinia's two factories a node calls, if any. */
function factoryOf(module: ParsedModule, node: Node): string | undefined {
  const { path, specifier } = calledExport(module, node) ?? {}
  const name = path?.join('.')
  // From any module, since that may re-export it. The runtime leaves alone whatever is no Pinia.
  if (name === 'createPinia') return name
  const mayBeFromTesting = specifier === undefined || specifier === '@pinia/testing'
  return name === 'createTestingPinia' && mayBeFromTesting ? name : undefined
}

/**
 * The `install` option. Pinia has no list of plugins for all its instances, so each call that makes
 * one is edited: `createPinia()` becomes `__storeguard_install.createPinia(createPinia)()`.
 */
export function installPlugin(state: PluginState): Plugin {
  function isOn(): boolean {
    const { settings, production, config } = state
    if (!settings.install || production === 'strip') return false
    return canUse('vue', config.root) && canUse('pinia', config.root)
  }

  return {
    name: 'storeguard:install',
    enforce: 'post',
    resolveId: {
      order: 'pre',
      filter: { id: /^virtual:storeguard\/install$/ },
      handler: () => `\0${INSTALL_ID}`,
    },
    load: { filter: { id: /virtual:storeguard\/install$/ }, handler: () => INSTALL_CODE },
    transform: {
      filter: { code: /\bcreate(Testing)?Pinia\b/, id: { exclude: PINIA_ITSELF } },
      handler(code, id) {
        if (!isScript(id) || !isOn()) return undefined
        const module = parseModule(code, parserOf(this))
        const edited = new MagicString(code)
        for (const node of module.expressions) {
          const factory = factoryOf(module, node)
          if (factory) wrapCallee(edited, node, `${LOCAL_NAME}.${factory}(`, ')')
        }
        if (!edited.hasChanged()) return undefined
        // It goes first, so that the set-up runs before the app's other imports do.
        edited.prepend(`import * as ${LOCAL_NAME} from '${INSTALL_ID}';`)
        return transformResult(edited)
      },
    },
  }
}
