import MagicString from 'magic-string'
import type { Plugin } from 'vite'
import { transformResult } from '../analysis/edit-code.js'
import { parseModule } from '../../syntax/parse-module.js'
import { parserOf } from '../../syntax/nodes.js'
import { isScript, PINIA_ITSELF } from '../scripts.js'
import type { PluginState } from '../state.js'
import { typeEdits, type Edit } from './type-edits.js'

/** Of edits that lie inside one another, the outermost is made. */
function applyEdits(code: string, edits: Edit[]): MagicString {
  const edited = new MagicString(code)
  let editedUpTo = 0
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < editedUpTo) continue
    edited.overwrite(start, end, text)
    editedUpTo = end
  }
  return edited
}

/**
 * Takes the types out of the app's own code in a stripped build. The stand-ins ignore them, but a
 * bundler cannot know that, and would ship them with the libraries that they import.
 */
export function stripTypesPlugin(state: PluginState): Plugin {
  return {
    name: 'storeguard:strip-types',
    apply: 'build',
    enforce: 'post',
    transform: {
      order: 'post',
      filter: { code: /storeguard|defineStore/, id: { exclude: PINIA_ITSELF } },
      handler(code, id) {
        if (state.production !== 'strip' || !isScript(id)) return undefined
        const edits = typeEdits(parseModule(code, parserOf(this)))
        return edits.length ? transformResult(applyEdits(code, edits)) : undefined
      },
    },
  }
}
