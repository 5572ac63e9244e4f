import type { Plugin } from 'vite'
import type { PluginState } from '../state.js'
import { LinkedTypes } from './linked-types.js'
import type { SchemaLoader } from './schema-loader.js'
import type { SchemaSet } from './schema-set.js'
import { watchSchemas } from './watch.js'

/**
 * Reads the schema files at the start and after each edit, and warns of mistakes in their schemas.
 * `onLinked` is given the types of each new version in which every file can be read.
 */
export function schemasPlugin(
  state: PluginState,
  schemas: SchemaLoader,
  onLinked: (types: LinkedTypes) => void,
): Plugin {
  const hasSchemas = state.settings.schemas.length > 0
  let linked: SchemaSet | undefined

  function link(): void {
    const { current } = schemas
    if (!hasSchemas || current === linked || current.problems.length) return
    linked = current
    const types = new LinkedTypes(current.documents)
    state.warnOfAll(types.warnings(state.root))
    onLinked(types)
  }

  return {
    name: 'storeguard:schemas',
    enforce: 'pre',
    buildStart() {
      schemas.refresh()
      if (state.config.command === 'build') {
        schemas.watchFiles(this)
        schemas.assertReadable()
      }
      link()
    },
    configureServer(server) {
      if (hasSchemas) watchSchemas(server, { state, schemas, onChange: link })
    },
  }
}
