import type { SetupStep } from '../setup/module.js'
import type { PluginState } from '../state.js'
import type { SchemaLoader } from './schema-loader.js'
import type { DocumentToLoad } from './schema-set.js'

/** The page sends this each time that it has loaded the schema files. */
export const SCHEMAS_LOADED_EVENT = 'storeguard:loaded'

function loadCode(documents: DocumentToLoad[]): string {
  // In an object literal, a key named `__proto__` would set the prototype.
  const loads = documents.map(
    ({ json, options }) =>
      `context.resolver.load(JSON.parse(${JSON.stringify(json)}), ${JSON.stringify(options)})`,
  )
  return loads.join('\n')
}

/**
 * Replaces the files that an earlier run has loaded. Their list is kept on the context and not in
 * `import.meta.hot.data`, because a server may run this module again without any hot update.
 */
function reloadCode(documents: DocumentToLoad[]): string {
  return `const loadedFiles = Symbol.for('storeguard.files')
for (const uri of context[loadedFiles] ?? []) context.resolver.unload(uri)
context[loadedFiles] = ${JSON.stringify(documents.map(({ options }) => options.uri))}
${loadCode(documents)}
if (import.meta.hot) {
  import.meta.hot.accept()
  import.meta.hot.send('${SCHEMAS_LOADED_EVENT}')
}`
}

/** Loads the schema files into `_t`, wherever the runtime has its compiler. */
export function loadSchemasStep(state: PluginState, schemas: SchemaLoader): SetupStep {
  return {
    // While serving, it also unloads the files that a restart has taken out of the options.
    isNeeded: () =>
      state.isServing || (state.production === 'keep' && state.settings.schemas.length > 0),
    code(request) {
      if (state.isServing) return reloadCode(schemas.current.documents)
      schemas.watchFiles(request)
      schemas.assertReadable()
      return loadCode(schemas.current.documents)
    },
  }
}
