import type { Plugin } from 'vite'
import { auditPlugin } from './audit/plugin.js'
import { writeDeclarations } from './dts/write.js'
import { createInference } from './infer/index.js'
import { oneCopyConfig } from './one-copy.js'
import { readOptions, type StoreguardOptions } from './options.js'
import { loadPrecompiledStep, precompilePlugin } from './precompile/plugin.js'
import { schemasPlugin } from './schemas/plugin.js'
import { SchemaLoader } from './schemas/schema-loader.js'
import { loadSchemasStep } from './schemas/setup-step.js'
import { clientPlugin, loadClientStep } from './serve/client.js'
import { setupImportPlugins } from './setup/imports.js'
import { setupModulePlugin, type SetupStep } from './setup/module.js'
import { PluginState } from './state.js'
import { stripTypesPlugin } from './strip/plugin.js'
import { bridgePlugins } from './swap/bridge.js'
import { swapPlugin } from './swap/plugin.js'

/**
 * Loads schema files into `_t`, writes their types, shows violations while serving, and strips or
 * precompiles the guards in a production build.
 *
 * @example
 * export default defineConfig({ plugins: [vue(), storeguard({ schemas: ['openapi.yaml'] })] })
 */
export function storeguard(options: StoreguardOptions = {}): Plugin[] {
  const settings = readOptions(options)
  const state = new PluginState(settings)
  const schemas = new SchemaLoader(state)
  const inference = settings.infer ? createInference(state) : undefined
  const collect = inference?.collect

  /** What runs in the app before its own code. */
  const setupSteps: SetupStep[] = [
    loadClientStep(state),
    loadSchemasStep(state, schemas),
    loadPrecompiledStep(state),
  ]

  /** Vite bundles each web worker apart from the app, and wants new plugins for each. */
  const bundlePlugins = (): Plugin[] => [
    swapPlugin(state),
    ...bridgePlugins(state),
    setupModulePlugin(setupSteps),
    ...setupImportPlugins(setupSteps),
    precompilePlugin(state, schemas, collect),
    stripTypesPlugin(state),
    auditPlugin(state),
  ]
  const workerPlugins = (): Plugin[] => [
    ...(inference ? [inference.workerPlugin()] : []),
    ...bundlePlugins(),
  ]

  return [
    // This one comes first, since the others read the config from `state`.
    {
      name: 'storeguard',
      enforce: 'pre',
      config: (config) => ({ ...oneCopyConfig(config), worker: { plugins: workerPlugins } }),
      configResolved: (config) => state.setConfig(config),
    },
    schemasPlugin(state, schemas, (types) => writeDeclarations(state, types)),
    ...(inference ? [inference.plugin] : []),
    ...bundlePlugins(),
    clientPlugin(state),
  ]
}
