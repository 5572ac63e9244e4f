import type { Plugin } from 'vite'

/**
 * The set-up module: generated code that prepares `_t` before the app uses it. Every module that
 * imports Storeguard is made to import this one too.
 */
export const SETUP_ID = 'virtual:storeguard/setup'
export const RESOLVED_SETUP_ID = `\0${SETUP_ID}`

/**
 * Declares `_t` and its `context` in generated code. It imports the package as the app does, and so
 * gets the same copy.
 */
export const IMPORT_CONTEXT = `import { _t } from 'storeguard'
const context = _t[Symbol.for('storeguard.core')]`

/** What a step is told when the set-up module is generated. */
export interface SetupRequest {
  /** Where the module will run. A web worker counts as `'client'`. */
  consumer: 'client' | 'server'
  /** Has the module generated again when the file changes. */
  addWatchFile(path: string): void
}

/** One thing that the set-up module does, such as loading the schema files. */
export interface SetupStep {
  /** Asked once the config is resolved. If no step is needed, no module imports the set-up. */
  isNeeded(): boolean
  /** Statements and imports, which may use `_t` and `context`. They run again on a hot update. */
  code(request: SetupRequest): string
}

/** Generates the set-up module from the steps that are needed, in their order. */
export function setupModulePlugin(steps: SetupStep[]): Plugin {
  return {
    name: 'storeguard:setup',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^virtual:storeguard\/setup$/ },
      handler: () => ({ id: RESOLVED_SETUP_ID, moduleSideEffects: true }),
    },
    load: {
      filter: { id: /virtual:storeguard\/setup$/ },
      handler() {
        const request: SetupRequest = {
          consumer: this.environment.config.consumer,
          addWatchFile: (path) => this.addWatchFile(path),
        }
        const parts = steps.filter((step) => step.isNeeded()).map((step) => step.code(request))
        // Without a map of its own, Vite would make one for every word of the schemas.
        return { code: [IMPORT_CONTEXT, ...parts].join(';\n'), map: { mappings: '' } }
      },
    },
  }
}
