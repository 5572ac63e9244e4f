import MagicString from 'magic-string'
import type { Plugin } from 'vite'
import { parseModule, type ParsedModule } from '../analysis/parse-module.js'
import { parserOf, type Node } from '../analysis/syntax.js'
import { importBehind } from '../analysis/trace-value.js'
import { canUse } from '../peers.js'
import { isScript } from '../scripts.js'
import type { PluginState } from '../state.js'
import { INSTALL_CODE, INSTALL_ID } from './runtime-code.js'

const FACTORIES = ['createPinia', 'createTestingPinia']
const PINIA_ITSELF = /\/node_modules\/(pinia|@pinia\/testing)\//
/** What the edited module calls the runtime. */
const LOCAL_NAME = '__storeguard_install'

/** Which of Pinia's two factories a node calls, if any. */
function factoryOf(module: ParsedModule, { type, callee }: Node): string | undefined {
  if (type !== 'CallExpression') return undefined
  // A bare name that nothing declares will be supplied by an auto-importer.
  if (FACTORIES.includes(callee.name) && !module.bindings.has(callee)) return callee.name
  const imported = importBehind(module, callee)
  const name = imported?.path.join('.')
  // From any module, since that may re-export it. The runtime leaves alone whatever is no Pinia.
  if (name === 'createPinia') return name
  return name === 'createTestingPinia' && imported?.specifier === '@pinia/testing'
    ? name
    : undefined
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
          if (!factory) continue
          edited.appendRight(node.callee.start, `${LOCAL_NAME}.${factory}(`)
          edited.appendLeft(node.callee.end, ')')
        }
        if (!edited.hasChanged()) return undefined
        // It goes first, so that the set-up runs before the app's other imports do.
        edited.prepend(`import * as ${LOCAL_NAME} from '${INSTALL_ID}';`)
        return {
          code: edited.toString(),
          map: edited.generateMap({ hires: 'boundary' }).toString(),
        }
      },
    },
  }
}
