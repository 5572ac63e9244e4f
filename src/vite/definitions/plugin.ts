import MagicString from 'magic-string'
import type { Plugin } from 'vite'
import { calledExport, transformResult, wrapCallee } from '../analysis/edit-code.js'
import { parseModule } from '../analysis/parse-module.js'
import { parserOf } from '../analysis/syntax.js'
import { isAppScript } from '../scripts.js'

const LOCAL_NAME = '__storeguard_define'

/**
 * Notes a stack under the store's id, which Pinia 2 also takes in the options.
 * src/pinia/definitions.ts reads the map. As a declaration, this can stand at the module's end.
 */
const HELPER = `
function ${LOCAL_NAME}(define, trace) {
  return (...args) => {
    const definitions = (globalThis[Symbol.for('storeguard.definitions')] ??= new Map())
    definitions.set(args[0]?.id ?? args[0], trace)
    return define(...args)
  }
}`

/**
 * Tells the guard where each store is defined, so that a bad initial state can point there. This is
 * for dev servers and tests only.
 */
export function definitionsPlugin(): Plugin {
  return {
    name: 'storeguard:definitions',
    apply: 'serve',
    enforce: 'post',
    transform: {
      filter: { code: /\bdefineStore\b/ },
      handler(code, id) {
        if (!isAppScript(id)) return undefined
        const module = parseModule(code, parserOf(this))
        const edited = new MagicString(code)
        for (const node of module.expressions) {
          if (calledExport(module, node)?.name !== 'defineStore') continue
          wrapCallee(edited, node, `${LOCAL_NAME}(`, ', new globalThis.Error())')
        }
        if (!edited.hasChanged()) return undefined
        edited.append(HELPER)
        return transformResult(edited)
      },
    },
  }
}
