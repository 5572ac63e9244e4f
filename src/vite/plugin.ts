import type { Plugin } from 'vite'
import { writeDeclarations } from './dts/write.js'
import { createInference, type Inference } from './infer/index.js'
import { oneCopy } from './one-copy.js'
import {
  productionIn,
  readOptions,
  type Production,
  type Settings,
  type StoreguardOptions,
} from './options.js'
import { precompilePlugin, type Collect } from './precompile/plugin.js'
import { auditPlugin } from './production/audit.js'
import { dropTypesPlugin } from './production/drop-types.js'
import { swapPlugins } from './production/swap.js'
import { Project } from './project.js'
import { LinkedTypes } from './schemas/linked-types.js'
import type { SchemaSet } from './schemas/schema-set.js'
import { clientPlugin } from './serve/client.js'
import { watchPlugin } from './serve/watch.js'
import { setupPlugins } from './setup.js'

/** What the app's bundle and each worker's bundle need alike. */
function bundlePlugins(project: Project, collect?: Collect): Plugin[] {
  return [
    ...swapPlugins(project),
    ...setupPlugins(project),
    precompilePlugin(project, collect),
    dropTypesPlugin(project),
    auditPlugin(project),
  ]
}

/** One for a precompiled build and one for a full runtime, of which Vite applies one at most. */
function createInferences(settings: Settings): Inference[] {
  const productions: Production[] = settings.infer ? ['precompile', 'keep'] : []
  return productions.map((production) => {
    const inference = createInference({ production })
    inference.plugin.apply = (_config, environment) =>
      productionIn(environment, settings) === production
    return inference
  })
}

/**
 * Loads schema files into `_t`, writes their types, shows violations while serving, and strips or
 * precompiles the guards in a production build.
 *
 * @example
 * export default defineConfig({ plugins: [vue(), storeguard({ schemas: ['openapi.yaml'] })] })
 */
export function storeguard(options: StoreguardOptions = {}): Plugin[] {
  const settings = readOptions(options)
  const project = new Project(settings)
  const inferences = createInferences(settings)
  const collect = inferences[0]?.collect
  let reviewed: SchemaSet | undefined

  /** Tells what is wrong with the schemas, and writes their types. */
  function review(): void {
    const { schemas } = project
    if (!settings.schemas.length || schemas === reviewed || schemas.problems.length) return
    reviewed = schemas
    const types = new LinkedTypes(schemas.sources)
    project.warnOfAll(types.complaints(project.config.root))
    writeDeclarations(project, types)
  }

  const main: Plugin = {
    name: 'storeguard',
    enforce: 'pre',
    config(config, environment) {
      project.production = productionIn(environment, settings)
      const plugins = (): Plugin[] => [
        ...inferences.map((inference) => inference.workerPlugin()),
        ...bundlePlugins(project, collect),
      ]
      return { ...oneCopy(config), worker: { plugins } }
    },
    configResolved(config) {
      project.config = config
    },
    buildStart() {
      project.refresh()
      if (project.config.command === 'build') {
        for (const path of project.schemas.files.keys()) this.addWatchFile(path)
        project.assertReadable()
      }
      review()
    },
  }

  return [
    main,
    ...inferences.map(({ plugin }) => plugin),
    ...bundlePlugins(project, collect),
    watchPlugin(project, review),
    clientPlugin(project),
  ]
}
