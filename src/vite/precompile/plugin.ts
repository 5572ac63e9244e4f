import type { Plugin } from 'vite'
import { parserOf, type Parse } from '../../syntax/nodes.js'
import { toJsonText } from '../schemas/json.js'
import { isBareName } from '../schemas/linked-types.js'
import type { SchemaLoader } from '../schemas/schema-loader.js'
import { isAppScript, withImports } from '../scripts.js'
import type { SetupStep } from '../setup/module.js'
import type { PluginState } from '../state.js'
import { AppTypes } from './app-types.js'
import { sizeReport } from './size-report.js'
import { tableCode } from './table-code.js'

/** Gives the schema documents that inference has made of the app's TypeScript types. */
type CollectInferred = () => Promise<{ uri: string; document: object }[]>

/** The validators of all named types. */
const NAMED_TYPES_ID = 'virtual:storeguard/validators'
/**
 * The validator of one schema with no name, such as `api.yaml#/paths/…/schema`. Its address follows
 * in hex, so that no other plugin takes it for a file's name or a query.
 */
const ADDRESS_PREFIX = 'virtual:storeguard/address/'

const idForAddress = (address: string): string =>
  ADDRESS_PREFIX + Buffer.from(address).toString('hex')

function addressInId(id: string): string | undefined {
  const [, hex] = id.split(ADDRESS_PREFIX)
  return hex && Buffer.from(hex, 'hex').toString()
}

/** Gives `_t` the validators of the named types. */
export function loadPrecompiledStep(state: PluginState): SetupStep {
  const { schemas, infer, replies } = state.settings
  const hasTypes = schemas.length > 0 || infer || Boolean(replies)
  return {
    isNeeded: () => state.production === 'precompile' && hasTypes,
    code: () => `import '${NAMED_TYPES_ID}'`,
  }
}

/** Generates validators for the schema files and the inferred types, as virtual modules. */
export function precompilePlugin(
  state: PluginState,
  schemas: SchemaLoader,
  collectInferred: CollectInferred,
): Plugin {
  let cachedTypes: Promise<AppTypes> | undefined
  const allTypeTexts = new Map<string, string>()

  async function linkAppTypes(): Promise<AppTypes> {
    const inferred = (await collectInferred()).map(({ uri, document }) => ({
      json: toJsonText(document),
      options: { uri, inferred: true },
    }))
    return new AppTypes([...schemas.current.documents, ...inferred])
  }

  function appTypes(): Promise<AppTypes> {
    cachedTypes ??= linkAppTypes()
    return cachedTypes
  }

  /** The module for one address, or without one, for all named types. */
  async function generate(address: string | undefined, parse: Parse): Promise<string> {
    const { linked, names } = await appTypes()
    const results = linked.link(address ? [address] : names)
    const { code, failures, typeTexts } = tableCode(
      results,
      address ? [] : linked.resolver.list(),
      parse,
    )
    for (const [name, text] of typeTexts) allTypeTexts.set(name, text)
    // A bare name can only add that it is ambiguous, which is no mistake until it is used.
    const linkErrors = [...results].flatMap(([name, result]) =>
      typeof result === 'string' && !isBareName(name)
        ? `${name} cannot be precompiled. ${linked.withFileAndLine(result, state.root)}`
        : [],
    )
    state.warnOfAll([...linkErrors, ...failures])
    return results.size ? code : ''
  }

  return {
    name: 'storeguard:precompile',
    enforce: 'post',
    apply: 'build',
    buildStart() {
      cachedTypes = undefined
      allTypeTexts.clear()
    },
    resolveId: {
      order: 'pre',
      filter: { id: /^virtual:storeguard\/(validators$|address\/)/ },
      handler: (id) => ({ id: `\0${id}`, moduleSideEffects: true }),
    },
    load: {
      filter: { id: /virtual:storeguard\/(validators$|address\/)/ },
      async handler(id) {
        // A worker's bundle is made again only for the files that it has asked for itself.
        schemas.watchFiles(this)
        return { code: await generate(addressInId(id), parserOf(this)), map: { mappings: '' } }
      },
    },
    async generateBundle(_options, bundle) {
      const { consumer, build, isWorker } = this.environment.config
      const isPage = consumer === 'client' && !isWorker
      if (state.production === 'strip' || !isPage || !build.reportCompressedSize) return
      // A mere figure is not worth a failed build.
      const lines = await sizeReport(this, bundle, allTypeTexts).catch(() => [])
      for (const line of lines) state.config.logger.info(`[storeguard] ${line}`)
    },
    transform: {
      order: 'post',
      async handler(code, id) {
        if (state.production !== 'precompile' || !isAppScript(id)) return undefined
        const addresses = (await appTypes()).unnamedAddressesIn(code)
        return addresses.length ? withImports(code, addresses.map(idForAddress)) : undefined
      },
    },
  }
}
