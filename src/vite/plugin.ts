import { resolve } from 'node:path'
import type { Plugin } from 'vite'
import { auditPlugin } from './audit/plugin.js'
import { writeDeclarations } from './dts/write.js'
import { fixesPlugin } from './fixes/plugin.js'
import { ignoreFilePlugin, loadIgnoreFileStep } from './ignore/plugin.js'
import { createInference } from './infer/plugin.js'
import { installPlugin } from './install/plugin.js'
import { oneCopyConfig } from './one-copy.js'
import { readOptions, type StoreguardOptions } from './options.js'
import { assertViteVersion, oldPeerWarnings } from './peers.js'
import { loadPrecompiledStep, precompilePlugin } from './precompile/plugin.js'
import { watchDataPlugin, watchDataStep } from './replies/watch.js'
import { schemasPlugin } from './schemas/plugin.js'
import { SchemaLoader } from './schemas/schema-loader.js'
import { loadSchemasStep } from './schemas/setup-step.js'
import { clientPlugin, loadClientStep } from './serve/client.js'
import { mapServerFramesStep, stackProbePlugin } from './server-frames/plugin.js'
import { setupImportPlugins } from './setup/imports.js'
import { setupModulePlugin, type SetupStep } from './setup/module.js'
import { PluginState } from './state.js'
import { stripTypesPlugin } from './strip/plugin.js'
import { bridgePlugins } from './swap/bridge.js'
import { swapPlugin } from './swap/plugin.js'

/**
 * Checks stores and replies against the app's TypeScript types and schema files, shows violations
 * while serving, and strips or precompiles the guards in a production build.
 *
 * @example
 * export default defineConfig({ plugins: [vue(), storeguard({ auto: true })] })
 */
export function storeguard(options: StoreguardOptions = {}): Plugin[] {
  return createPlugins(new PluginState(readOptions(options)))
}

/** Puts the plugin together. The Nuxt module starts here too. */
export function createPlugins(state: PluginState): Plugin[] {
  const schemas = new SchemaLoader(state)
  const inference = createInference(state)

  /** What runs in the app before its own code. */
  const setupSteps: SetupStep[] = [
    loadClientStep(state),
    mapServerFramesStep(state),
    loadIgnoreFileStep(state),
    loadSchemasStep(state, schemas),
    loadPrecompiledStep(state),
    inference.setupStep,
    watchDataStep(state),
  ]

  /** Vite bundles each web worker apart from the app, and wants new plugins for each. */
  const bundlePlugins = (): Plugin[] => [
    swapPlugin(state),
    ...bridgePlugins(state),
    setupModulePlugin(setupSteps),
    ...setupImportPlugins(setupSteps),
    installPlugin(state),
    precompilePlugin(state, schemas, inference.collect),
    stripTypesPlugin(state),
    auditPlugin(state),
  ]
  const workerPlugins = (): Plugin[] => [...inference.workerPlugins(), ...bundlePlugins()]

  return [
    // This one comes first, since the others read the config from `state`.
    {
      name: 'storeguard',
      enforce: 'pre',
      config(config) {
        assertViteVersion(resolve(config.root ?? '.'))
        return { ...oneCopyConfig(config), worker: { plugins: workerPlugins } }
      },
      configResolved(config) {
        state.setConfig(config)
        if (state.production !== 'strip') state.warnOfAll(oldPeerWarnings(config.root))
      },
    },
    schemasPlugin(state, schemas, (types) => writeDeclarations(state, types)),
    ...inference.plugins,
    ...bundlePlugins(),
    ignoreFilePlugin(state),
    fixesPlugin(state),
    clientPlugin(state),
    stackProbePlugin(),
    watchDataPlugin(state),
  ]
}
