// Starts the run-time part of `replies` and `origins`. An app that uses them may never import
// Storeguard, and its HTTP clients keep `fetch` as they load, so the set-up has to come first.
import { isAbsolute, resolve } from 'node:path'
import type { Plugin } from 'vite'
import type { WatchOptions } from '../../replies/watch.js'
import { isVitest30 } from '../peers.js'
import { isAppScript, withImports } from '../scripts.js'
import { hasScriptTag } from '../serve/client.js'
import { SETUP_ID, type SetupRequest, type SetupStep } from '../setup/module.js'
import type { PluginState } from '../state.js'
import { devProxies } from './proxies.js'

const VITEST_SETUP_ID = 'virtual:storeguard/vitest-replies'
const SCRIPT = /\.([cm]?[jt]sx?|vue)$/
/** A first line that no stack can point at, so an import before it needs no source map. */
const IDLE_FIRST_LINE = /^(import\b[^;\n]*;?|\/\/.*|\/\*\*?|)\r?\n/

/** The part of Vitest's plugin API that is used here. */
interface VitestPlugin extends Plugin {
  configureVitest(context: { project: { config: VitestConfig } }): void
}

interface VitestConfig {
  setupFiles: string[]
  experimental?: { viteModuleRunner?: boolean }
}

const NEEDS_MODULE_RUNNER = `Under "viteModuleRunner: false" Vitest runs no Vite plugin, so only hand-written guards apply: no inferred types, replies, schema files or ignore file. Remove that option to have them.`

function isOn(state: PluginState): boolean {
  const { replies, origins } = state.settings
  const isWanted = replies || origins || state.strictnessOf('requests')
  return state.config.command === 'serve' && Boolean(isWanted)
}

function isOnInServer({ settings }: PluginState): boolean {
  return Boolean(settings.replies) || settings.requests === true
}

function watchCode(state: PluginState, host: WatchOptions['host']): string {
  const { config, settings } = state
  const requests = state.strictnessOf('requests')
  const options: WatchOptions = {
    replies: Boolean(settings.replies),
    requests: host === 'browser' ? requests : requests === true,
    // A server's history would hold the replies of all its users, and could name one to another.
    origins: settings.origins && host !== 'server',
    host,
    proxies: host === 'browser' ? devProxies(config) : [],
  }
  return `import { watchIncomingData } from 'storeguard/replies'
const watchData = () => watchIncomingData(_t, ${JSON.stringify(options)})
watchData()`
}

/** Has the set-up module patch `fetch` and its kin while serving. */
export function watchDataStep(state: PluginState): SetupStep {
  return {
    isNeeded: () => isOn(state) && state.isServing,
    code({ consumer }: SetupRequest) {
      if (consumer === 'client') return watchCode(state, 'browser')
      return isOnInServer(state) ? watchCode(state, 'server') : ''
    },
  }
}

/**
 * Patches `fetch` again before each test. MSW replaces it in a `beforeAll`, and passes no mocked
 * request on to the patched one.
 */
function vitestSetupCode(state: PluginState): string {
  return `import '${SETUP_ID}'
import { _t } from 'storeguard'
import { beforeEach } from 'vitest'
${watchCode(state, 'test')}
beforeEach(watchData)`
}

/** Gets the set-up to run first where there is no HTML to add it to: in tests, SSR and backends. */
export function watchDataPlugin(state: PluginState): Plugin {
  const plugin: VitestPlugin = {
    name: 'storeguard:watch-data',
    apply: 'serve',
    enforce: 'post',
    config(config) {
      const { replies, origins } = state.settings
      if (!(replies || origins) || !isVitest30(resolve(config.root ?? '.'))) return
      // What this hook returns would go after the app's own setup files.
      const test = ((config as { test?: { setupFiles?: string | string[] } }).test ??= {})
      test.setupFiles = [VITEST_SETUP_ID, test.setupFiles ?? []].flat()
    },
    configureVitest({ project: { config } }) {
      if (config.experimental?.viteModuleRunner === false) state.warn(NEEDS_MODULE_RUNNER)
      else if (isOn(state)) config.setupFiles.unshift(VITEST_SETUP_ID)
    },
    resolveId: {
      order: 'pre',
      filter: { id: /virtual:storeguard\/vitest-replies$/ },
      handler: () => `\0${VITEST_SETUP_ID}`,
    },
    load: {
      filter: { id: /virtual:storeguard\/vitest-replies$/ },
      handler: () => vitestSetupCode(state),
    },
    // Which module is the entry cannot be known, so each of the app's imports the set-up.
    transform: {
      filter: { id: SCRIPT },
      handler(code, id) {
        if (!isOn(state) || !state.isServing || !isAbsolute(id) || !isAppScript(id))
          return undefined
        const isNeeded =
          this.environment.config.consumer === 'server'
            ? isOnInServer(state)
            : !hasScriptTag(this.environment.getTopLevelConfig())
        if (!isNeeded) return undefined
        if (!IDLE_FIRST_LINE.test(code)) return withImports(code, [SETUP_ID])
        return { code: `import '${SETUP_ID}';${code}`, map: null }
      },
    },
  }
  return plugin
}
